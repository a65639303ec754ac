"""The paper's formulas, its numerical examples, and the dynamics that it describes."""

from reproductions.selvam_praveen.claims import analysis, dynamics, examples, proposition

CLAIMS = [*analysis.CLAIMS, *proposition.CLAIMS, *examples.CLAIMS, *dynamics.CLAIMS]
