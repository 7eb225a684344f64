"""From settings and judgement to a coherent forecast and its fan."""
