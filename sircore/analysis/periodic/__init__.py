"""Periodic orbits: find them, take their multipliers, and stop runs that reach one."""
