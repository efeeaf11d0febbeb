"""A policy at work on a real system: the dispatcher, and its saved state."""
