"""Density forecasts: seeded draws of every component, and pools of the headline's."""
