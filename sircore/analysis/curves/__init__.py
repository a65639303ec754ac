"""How `torus_periods` counts the curves of a section."""
