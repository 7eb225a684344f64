"""What the pages share: the desk, widgets, and ways to show results."""
