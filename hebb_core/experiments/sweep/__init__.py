"""Runs over a grid of settings: as a data frame, and as the dropout map."""
