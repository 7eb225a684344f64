"""From series found in downloads to a checked breakdown, and from next month's to its update."""
