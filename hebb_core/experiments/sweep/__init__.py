"""Runs over a grid of two settings, beside theory's boundaries."""
