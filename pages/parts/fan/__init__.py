"""The Fan charts page's widgets."""
