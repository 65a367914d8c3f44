"""A run as files to keep: `page` plays it, and `curves`, `weights` and `script` hold its numbers.

Each format carries its own version. Only `page` imports Bokeh.
"""
