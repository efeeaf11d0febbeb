"""Simulating the runs of one curve. docs/method.md explains the shortcuts and the estimators."""
