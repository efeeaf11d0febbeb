"""The M/M/k/k+N queue: what can be calculated about it without simulating."""
