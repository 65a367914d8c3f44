"""Pieces that several plots are built from. None is a plot by itself."""
