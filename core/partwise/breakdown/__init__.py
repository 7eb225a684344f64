"""From series and their structure to a clean history with level weights."""
