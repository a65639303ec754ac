"""Trace a function into SymPy equations; differentiate and evaluate those."""
