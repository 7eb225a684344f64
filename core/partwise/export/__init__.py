"""Slides, and the files that carry a forecast into a meeting."""
