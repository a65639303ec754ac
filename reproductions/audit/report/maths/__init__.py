"""Formulas, typeset in the order in which they are written."""
