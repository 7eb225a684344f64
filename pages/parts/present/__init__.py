"""The Present page's widgets."""
