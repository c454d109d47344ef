"""Lessons on data simulated from a known truth, with the real estimators."""
