"""Why it works: what the network's objective asks for."""
