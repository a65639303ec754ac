"""Decide whether an orbit has reached its limit set, and of which kind that is."""
