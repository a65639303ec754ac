"""Measures of chaos: Lyapunov exponents, SALI and topological entropy."""
