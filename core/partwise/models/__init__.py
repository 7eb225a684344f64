"""Base forecasts: each model forecasts the headline, every group and every component."""

from partwise.models.registry import MODELS
