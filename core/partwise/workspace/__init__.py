"""Saved data and scenarios."""
