"""Admission policies: their contract, the ones that we ship, and loading a user's own."""
