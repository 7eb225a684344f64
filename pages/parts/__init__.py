"""Widgets and workspace state that the pages share."""
