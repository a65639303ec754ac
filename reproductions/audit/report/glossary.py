"""The words that a newcomer needs, and which of them a page has yet to explain."""

import functools
import re
from collections.abc import Mapping

TERMS = {
    "attractor": "the motion on which a model settles",
    "basin": "the starting states that lead to one attractor",
    "bifurcation": "a change in the kind of motion as a parameter moves",
    "bistable": "having two attractors, so that the start decides",
    "cascade": "an endless sequence of period doublings, or of halvings",
    "cell": "in a plane, one point of its grid",
    "chaos": "irregular motion in which small differences grow",
    "continuation": "following a cycle as a parameter moves, even where it is unstable",
    "crisis": "the sudden end or change of chaos as a parameter moves",
    "endemic": "with the disease present for good",
    "flip": "the bifurcation at which a period doubles",
    "Floquet exponent": "the rate at which a small disturbance of a cycle grows or decays",
    "fold": "the bifurcation at which a stable and an unstable cycle meet and vanish",
    "Jacobian": "the matrix of a model's derivatives, which decides stability",
    "Lyapunov exponent": "the rate at which nearby orbits part; positive in chaos",
    "multiplier": "the factor by which a small disturbance grows in one step or period",
    "Neimark-Sacker": "a map's Hopf bifurcation, where a steady state gives way to oscillation",
    "orbit": "the course of a model from one start",
    "plane": "a grid over two parameters, coloured by what the model does",
    "quasi-periodic": "regular, but never quite repeating",
    "R₀": "the cases that one case causes where nobody is immune",
    "reading": "one way to take something that the paper omits or leaves unclear",
    "RK4": "the classical Runge-Kutta method of integration",
    "transcritical": "the bifurcation at which two steady states cross and trade stability",
    "transient": "the early part of a run, before it settles",
}


class Glossary:
    """Tracks which terms a page has used, as its text is read in order."""

    def __init__(self) -> None:
        self._waiting = dict(TERMS)
        self._explained: set[str] = set()
        self._just_used: dict[str, str] = {}

    def turn_to(self, terms: Mapping[str, str]) -> None:
        """Use one paper's terms beside the general ones, in place of the last paper's."""
        known = {**TERMS, **terms}
        self._waiting = {term: known[term] for term in known if term not in self._explained}

    def read(self, text: str) -> None:
        used = ((_first_use(term, text), term) for term in self._waiting)
        for _, term in sorted(pair for pair in used if pair[0] >= 0):
            self._just_used[term] = self._waiting.pop(term)
            self._explained.add(term)

    def new_terms(self) -> dict[str, str]:
        """The terms first used since the last call, with their meanings."""
        terms, self._just_used = self._just_used, {}
        return terms


def _first_use(term: str, text: str) -> int:
    """Where a text first has a term, in the singular or the plural; -1 if nowhere."""
    match = _pattern(term).search(text)
    return match.start() if match else -1


@functools.cache
def _pattern(term: str) -> re.Pattern[str]:
    stem = re.escape(term.removesuffix("is")) + "[ie]s" if term.endswith("is") else re.escape(term)
    # Looking back only once the term is found lets the search skip to its first letter.
    return re.compile(rf"{stem}(?<![\w-]{stem})s?(?![\w-])", re.I if term.islower() else 0)
