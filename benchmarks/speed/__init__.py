"""Speed and memory, measured by `make bench` and written to docs/performance.md."""
