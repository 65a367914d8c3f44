"""The page as a static site: what the dashboard says is recorded, and scripts/site/ replays it.

A link holds all that is on screen, so a site is a list of links, each with its recording.
"""
