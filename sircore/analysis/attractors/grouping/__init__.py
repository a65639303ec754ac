"""Group orbits by the attractor that they have reached."""
