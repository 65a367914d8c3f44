"""What is read off a run: errors, the neurons' states, pictures, and the outcome in words."""
