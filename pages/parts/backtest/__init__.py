"""The Backtest page's widgets."""
