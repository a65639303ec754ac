"""A paper's formulas beside the derived ones, and its model's equations, ready to be typeset."""

import functools
import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from reproductions.audit import cache
from reproductions.audit.model.claims import Formula
from reproductions.audit.model.experiment import spelt
from reproductions.audit.notation.algebra import exact_value
from reproductions.audit.notation.differences import marked
from reproductions.audit.notation.tree import Node, NodeKind, formula_or_words, parse
from sircore import Flow, InputError
from sircore.systems import System

# Of a fraction that is recognised: 2π/365.25 is 8π/1461, and a match by chance is below 1e-7.
_LARGEST_TERM = 2000


@dataclass(frozen=True)
class ComparedFormula:
    """A printed formula and the derived one, with their differences marked if they are unequal."""

    of: Node | str
    printed: Node
    derived: Node
    derived_text: str
    equal: bool


def compare(formulas: Sequence[Formula]) -> list[ComparedFormula]:
    """Set each formula beside the derived one, in its `rewritten` form only if that is right.

    Deriving them takes seconds, so the outcome is cached.
    """

    def derive() -> bytes:
        return json.dumps(list(map(_derived_text, formulas))).encode()

    texts = json.loads(cache.remember([_derived_text, formulas], derive)) if formulas else []
    return list(map(_beside, formulas, texts))


def _beside(formula: Formula, derived: str | None) -> ComparedFormula:
    of, printed = formula_or_words(formula.of), parse(formula.printed)
    if derived is None:
        return ComparedFormula(of, printed, printed, derived_text=formula.printed, equal=True)
    return ComparedFormula(of, *marked(printed, parse(derived)), derived_text=derived, equal=False)


def _derived_text(formula: Formula) -> str | None:
    """What to set beside the printed formula; None if that is right."""
    abbreviations = {spelt(name): parse(text) for name, text in formula.where.items()}
    found = sympy.sympify(formula.derive())
    names = {x: Node(NodeKind.NAME, text=spelt(x.name)) for x in found.free_symbols}
    value = functools.partial(exact_value, abbreviations=abbreviations)
    derived = found.xreplace({x: value(name) for x, name in names.items()})

    def is_right(text: str) -> bool:
        return _are_equal(value(parse(text)), derived)

    if is_right(formula.printed):
        return None
    text = formula.rewritten
    return text if text and is_right(text) else sympy.sstr(found)


def side_by_side(
    texts: Mapping[str, str],
    derive: Callable[[], Any],
    *,
    rewritten: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    substitute: Mapping[Any, Any] | None = None,
) -> list[Formula]:
    """A claim's `formulas`, where one derivation gives them all.

    Parameters
    ----------
    texts : dict of str to str
        The printed right-hand sides, by their left-hand sides.
    derive : callable
        Returns a list or matrix with a SymPy expression for each text, in the same order. It is
        not called until a formula is shown.
    rewritten : dict of str to str, optional
        For the texts that are wrong, the derived form in the paper's order, by left-hand side.
    where : dict of str to str, optional
        The paper's abbreviations. Each formula gets those that its printed text uses.
    substitute : dict, optional
        What to put in place of the symbols that only the derivation uses.

    Returns
    -------
    list of Formula
        One for each text, in order.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import side_by_side
    >>> r = sympy.Symbol("r")
    >>> origin, other = side_by_side(
    ...     {"x0": "0", "x1": "1 + q"},
    ...     lambda: [0, 1 - 1 / r],
    ...     rewritten={"x1": "1 - q"},
    ...     where={"q": "1/r"},
    ... )
    >>> other.printed, other.rewritten, other.derive()
    ('1 + q', '1 - q', 1 - 1/r)
    >>> origin.where, other.where
    ({}, {'q': '1/r'})
    """

    def derived(position: int) -> Any:
        return sympy.sympify(derive()[position]).xreplace(substitute or {})

    def abbreviations_in(text: str) -> dict[str, str]:
        names = re.findall(r"\w+", text)
        return {name: meaning for name, meaning in (where or {}).items() if name in names}

    return [
        Formula(
            of=of,
            printed=text,
            derive=functools.partial(derived, position),
            rewritten=(rewritten or {}).get(of, ""),
            where=abbreviations_in(text),
        )
        for position, (of, text) in enumerate(texts.items())
    ]


def _are_equal(one: Any, other: Any) -> bool:
    """Whether two expressions are equal: by algebra or, as that may miss roots, at three points."""
    if sympy.expand(one - other) == 0:
        return True
    symbols = sorted(one.free_symbols | other.free_symbols, key=str)
    for trial in range(1, 4):
        primes = (sympy.prime(7 * trial + 3 * k) for k in range(len(symbols)))
        point = {x: sympy.log(n).evalf(50) / 3 for x, n in zip(symbols, primes, strict=True)}
        left, right = (complex(side.xreplace(point).evalf(50)) for side in (one, other))
        # The sides are rounded to doubles, and a side that is 0 is left with the 50 digits' error.
        if not abs(left - right) <= 1e-13 * max(abs(left), abs(right)) + 1e-40:
            return False
    return True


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
    powers_of_pi = (0,) if "pi" in map(str, sides.free_symbols) else (0, 1, -1, 2)
    sides = sides.xreplace({x: _as_written(x, powers_of_pi) for x in sides.atoms(sympy.Float)})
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


def _as_written(number: sympy.Float, powers_of_pi: Sequence[int]) -> sympy.Expr:
    """What Python had worked out before the model was traced, such as 2π or 1/365."""
    value = float(number)
    if value.is_integer() and abs(value) <= _LARGEST_TERM:
        return sympy.Integer(int(value))
    if float(f"{value:.12g}") == value:  # a decimal that was typed
        return number
    for power in powers_of_pi:
        ratio = Fraction(value / math.pi**power).limit_denominator(_LARGEST_TERM)
        is_equal = math.isclose(ratio * math.pi**power, value, rel_tol=1e-15)
        if is_equal and abs(ratio.numerator) <= _LARGEST_TERM:
            return sympy.Rational(ratio) * sympy.pi**power
    return number
