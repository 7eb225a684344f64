"""Published values, shocks and views on top of the baseline."""
