"""Dynamic grouping (Cobb 2018, chapter 3): trees of components, and forecasts from their levels."""
