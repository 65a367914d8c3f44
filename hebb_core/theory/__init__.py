"""What the mathematics says that a run should come to, before it is simulated."""
