"""Hosts the dashboard under `panel serve`: who is let in, their sessions, and the tuning."""
