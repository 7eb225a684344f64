"""From forecasts that disagree to components that add up."""
