"""Weights and samples as pictures, for image data."""
