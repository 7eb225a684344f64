"""The Grouping page's widgets."""
