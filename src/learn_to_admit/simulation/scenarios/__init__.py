"""Simulating the jobs that a user's function draws. docs/scenarios.md is the manual."""
