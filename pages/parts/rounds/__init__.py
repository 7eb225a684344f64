"""The Rounds page's sections."""
