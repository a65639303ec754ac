"""From a formula's text to SymPy, and from SymPy to text that can stand in a sentence."""

import re
from collections.abc import Iterable
from typing import Any

import sympy

from reproductions.audit.report import superscripts

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "mu": "μ"}


def parse_formula(text: str, symbols: Iterable[sympy.Symbol], **abbreviations: Any) -> Any:
    """The expression that a `Formula`'s text stands for, so that it is written only once."""
    return sympy.sympify(text, locals={x.name: x for x in symbols} | abbreviations)


def formula_in_prose(expression: Any) -> str:
    """A short formula as it is written in prose, such as "−a b (a + 1)/16"."""
    text = sympy.sstr(sympy.sympify(expression).xreplace({sympy.I: sympy.Symbol("i")}))
    text = re.sub(r"\*\*(\d+)", lambda power: superscripts.raised(power[1]), text)
    text = re.sub(r"sqrt\((\w+)\)", r"√\1", text)
    text = re.sub(r"[a-z]+", lambda name: _GREEK.get(name[0], name[0]), text)
    return text.replace("**", "^").replace("*", " ").replace("-", "−")
