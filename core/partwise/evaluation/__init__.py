"""Backtests: forecasts from past origins, their scores, and tests of the differences."""
