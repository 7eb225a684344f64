"""The Scenario page's widgets."""
