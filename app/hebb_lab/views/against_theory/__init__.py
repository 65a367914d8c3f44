"""How far the network is from theory's optimum."""
