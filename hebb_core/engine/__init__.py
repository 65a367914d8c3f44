"""Carries runs out in short steps, and keeps their frames."""
