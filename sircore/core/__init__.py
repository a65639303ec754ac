"""Errors, statuses, checks of arguments, files and fingerprints."""
