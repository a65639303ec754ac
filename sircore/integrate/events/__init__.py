"""Compiled loops that locate the maxima and zero crossings of a quantity along orbits."""
