"""Where orbits end up: samples, sections, periods, basins and invariant curves."""
