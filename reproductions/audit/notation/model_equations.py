"""A model's equations as trees: those that a paper prints, or else those of its system."""

from dataclasses import dataclass

import sympy

from reproductions.audit.notation.tree import Node, formula_or_words, parse
from sircore import Flow, InputError
from sircore.systems import System


@dataclass(frozen=True)
class Equation:
    """An equation's sides, each of which is left as words if it is no formula."""

    left: Node | str
    right: Node | str


def equation(text: str) -> Equation:
    left, equals, right = text.partition(" = ")
    if not equals:
        raise InputError(f"the equation {text!r} needs two sides, with ' = ' between them")
    return Equation(formula_or_words(left), parse(right))


def equations_of(system: System) -> list[Equation]:
    """A system's equations and pulse. A Piecewise is given a name, and an equation of its own."""
    sides = sympy.Tuple(*system.equations, *(system.pulse or ()))
    sides = sides.xreplace({sympy.Float(1): sympy.S.One})
    pieces = sympy.ordered(sides.atoms(sympy.Piecewise))
    switches = dict(zip(pieces, sympy.numbered_symbols("phi", start=1), strict=False))

    def written(expression: sympy.Basic) -> str:
        return sympy.sstr(expression.xreplace(switches), full_prec=False)

    forms = ["d{}/dt" if isinstance(system, Flow) else "{}[next]"]
    forms += ["{}[pulsed]"] if system.pulse else []
    lefts = [form.format(variable) for form in forms for variable in system.state]
    texts = dict(zip(lefts, map(written, sides), strict=True))
    for piecewise, name in switches.items():
        texts[name.name] = " else ".join(
            written(value) + ("" if when is sympy.true else f" if {written(when)}")
            for value, when in piecewise.args
        )
    return [Equation(*map(formula_or_words, pair)) for pair in texts.items()]
