"""What a network is: its kind, weights, rule and starting point, and the optimum that it seeks."""
