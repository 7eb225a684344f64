"""Drivers: what was known of them at an origin, and how they pass through to components."""
