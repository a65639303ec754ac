"""Formulas and numbers as text: how they are read, compared, and set in MathML, LaTeX or prose."""
