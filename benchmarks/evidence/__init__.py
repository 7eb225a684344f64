"""Measures what docs/evidence.md reports, and writes that page."""
