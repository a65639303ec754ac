"""Formulas: their one parser, their algebra, and their form in MathML, LaTeX and prose."""
