"""Check the traced equations against the function itself, on numbers at many points."""

import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.tables import lookups_in
from sircore.symbolic.tracing import bytecode
from sircore.symbolic.tracing.equations import entries
from sircore.symbolic.tracing.evaluation import Evaluation, NoBranch
from sircore.symbolic.tracing.signature import Signature
from sircore.symbolic.tracing.surroundings import SYMBOLIC_TOOLS, Surroundings, numbers_in

# Relative to the terms of an equation. Wide enough for a coefficient in single precision.
_TOLERANCE = 2e-7
_GENERIC_POINTS = 6  # one for each range of states in `_generic`
# Bounds on the cost: whole times from 0, the model's constants, and combinations of ties at a
# point. The tests pass with a tenth or ten times of each, but miss branches without the first two.
_FIRST_STEPS, _MOST_CONSTANTS, _MOST_TIES = 8, 60, 32
# A probe for each entry of a matrix would cost its size squared. A prime count of groups spreads
# each over the rows and columns, so that no sum is left without terms.
_LONGEST_ALONE, _GROUPS = 32, 7
# A missed branch's gap changes by under the second share when the probe moves by about the first.
_NEARBY, _SAME_GAP = 1e-5, 0.05  # the tests pass with both ten times larger or smaller
_LARGEST_CONSTANT = 1e15  # below 2^53, so that the time one step later is another number
_LARGEST_INT = 1e6  # larger times stay floats, or a model's `2**n` would fill the memory


class _Probe(NamedTuple):
    values: list[float]  # of all arguments
    special: frozenset[int] = frozenset()  # the positions whose exact value matters


def call_on_numbers(function: Callable[..., Any], signature: Signature, seed: int) -> None:
    """Call the model once on numbers, for its side effects on its surroundings."""
    _plain(function, signature, _generic(signature, seed % _GENERIC_POINTS).values)


def require_agreement(
    function: Callable[..., Any],
    signature: Signature,
    equations: Sequence[sympy.Expr],
    surroundings: Surroundings,
) -> None:
    comparison = _Comparison(function, signature, equations, surroundings)
    for probe in _probes(signature, equations, surroundings):
        if (found := comparison.disagreement(probe)) is None:
            continue
        if not probe.special and SYMBOLIC_TOOLS & surroundings.names:
            return  # the function is algebra on symbols, and has no meaning on numbers
        position, plain, traced = found
        shown = sorted(probe.special) or range(1 + len(signature.state))
        values = [f"{signature.symbols[k]} = {probe.values[k]:.6g}" for k in shown]
        where = ", ".join(values[:_LONGEST_ALONE] + ["..."] * (len(values) > _LONGEST_ALONE))
        raise InputError(
            f"at {where} the model gives {plain:.9g} for {signature.state[position]} but its "
            f"traced equation gives {traced:.9g}, so a branch was missed; write it with `if` or "
            "np.where on the arguments' values, not with isinstance, `is`, try or a lookup"
        )


def _generic(signature: Signature, seed: int) -> _Probe:
    """A random probe: parameters near their defaults, and a mostly small and positive state."""
    draw = random.Random(seed).uniform
    low, high = ((0.1, 0.9), (0.01, 0.2), (-2, 2), (1, 30), (-30, -1), (-1, 1))[seed]
    state = [draw(low, high) for _ in signature.state]
    parameters = [(x or 0.5) * draw(0.8, 1.2) for x in signature.defaults.values()]
    return _Probe([draw(0, 10**seed), *state, *parameters])


def _probes(
    signature: Signature, equations: Sequence[sympy.Expr], surroundings: Surroundings
) -> Iterator[_Probe]:
    points = [_generic(signature, seed) for seed in range(_GENERIC_POINTS)]
    # Most subscripts only pick an entry. One that has left a choice in the equations is a branch.
    subscripts = any(map(bytecode.is_subscript, surroundings.steps))
    branches = (
        bytecode.may_branch(surroundings.steps)
        or bool(bytecode.LOOKUP_METHODS & surroundings.names)
        or (subscripts and _has_choice(sympy.Tuple(*equations)))
    )
    yield from points if branches else points[::2]
    first = 1 + len(signature.state)
    defaults = {k: x for k, x in enumerate(signature.defaults.values(), first) if x is not None}

    def at(special: dict[int, float], seed: int = 0) -> _Probe:
        values = [special.get(k, x) for k, x in enumerate(points[seed].values)]
        return _Probe(values, frozenset(special))

    if branches or subscripts:
        yield from (at({0: n}, n % _GENERIC_POINTS) for n in range(_FIRST_STEPS))
    if not branches:
        return
    groups = _groups(signature)
    times = {0, *(defaults[group[0]] for group in groups if group[0] in defaults)}
    yield from (at(defaults | {0: _whole_if_possible(x)}) for x in times)
    constants = _constants(surroundings, signature)
    for constant in constants:
        yield from (at({0: _whole_if_possible(constant + step)}) for step in (0, 1))
    # Each argument takes each constant. Sharing the points among them keeps the cost down.
    others, size = range(1, len(signature.symbols)), len(constants)
    for shift in range(size):
        yield at({k: float(constants[(k + shift) % size]) for k in others})
    yield from (at(dict.fromkeys(group, 0.0)) for group in groups)


def _has_choice(equations: sympy.Tuple) -> bool:
    """Whether there is a Piecewise, other than that of `int` in the index of a table."""
    indices = sympy.Tuple(*lookups_in(*equations))
    return bool(equations.atoms(sympy.Piecewise) - indices.atoms(sympy.Piecewise))


def _groups(signature: Signature) -> list[range]:
    """The positions of the arguments after time: each alone, but a long array's in a few groups."""
    groups, begin = [], 1
    for name in (*signature.variable_names, *signature.parameter_names):
        size = signature.layout.size([name])
        count = size if size <= _LONGEST_ALONE else _GROUPS
        groups += [range(begin + k, begin + size, count) for k in range(count)]
        begin += size
    return groups


def _constants(surroundings: Surroundings, signature: Signature) -> list[float]:
    """The numbers that the model's code holds or names, which a branch may compare with."""
    sources = [bytecode.constants(code) for code in surroundings.codes]
    for name, value in surroundings.values():
        # A large matrix or an array parameter holds coefficients, which one entry stands for.
        is_array = isinstance(value, np.ndarray) and value.ndim > 1 and value.size > _LONGEST_ALONE
        if is_array or name in signature.layout.dims.keys() & signature.parameter_names:
            value = list(itertools.islice(numbers_in(value), 1))
        sources.append(value)
    # In turns, so that one long table does not crowd out the rest.
    turns = itertools.chain(*itertools.zip_longest(*map(numbers_in, sources), fillvalue=0))
    found = dict.fromkeys(float(x) for x in (0, *turns) if abs(x) < _LARGEST_CONSTANT)
    return list(found)[:_MOST_CONSTANTS]


def _whole_if_possible(x: float) -> float:
    """A small whole number as an int, as a map's step is."""
    return int(x) if x == int(x) and abs(x) <= _LARGEST_INT else x


def _plain(
    function: Callable[..., Any], signature: Signature, values: Sequence[Any]
) -> list[float] | None:
    """The function on numbers; None outside its domain, or if it takes only symbols."""
    try:
        with np.errstate(all="ignore"):
            results = [complex(x) for x in entries(signature.call(function, values), signature)]
    except Exception:
        return None
    return [x.real if x.imag == 0 else math.nan for x in results]


def _overflows(at: Evaluation, equation: sympy.Expr) -> bool:
    try:
        at.value(equation)
    except (NoBranch, ArithmeticError, ValueError) as error:
        return isinstance(error, OverflowError)
    return False


class _Comparison:
    def __init__(
        self,
        function: Callable[..., Any],
        signature: Signature,
        equations: Sequence[sympy.Expr],
        surroundings: Surroundings,
    ) -> None:
        self._function, self._signature, self._equations = function, signature, equations
        self._catches = bytecode.catches(surroundings.steps)
        self._inverts = bytecode.inverts(surroundings.steps)

    def disagreement(self, probe: _Probe) -> tuple[int, float, float] | None:
        """An equation's position and both values, if rounding cannot explain their gap."""
        for position, (plain, traced) in self._gaps(probe.values).items():
            if all(self._persists(probe, position, plain - traced, k) for k in range(1, 5)):
                return position, plain, traced
        return None

    def _persists(self, probe: _Probe, position: int, gap: float, count: int) -> bool:
        """Whether much the same gap is found nearby, as a missed branch leaves and rounding not."""
        values = [
            x if k in probe.special else x * (1 + _NEARBY * count * math.sin(k + count))
            for k, x in enumerate(probe.values)
        ]
        plain, traced = self._gaps(values).get(position, (0, 0))
        return math.isnan(traced) or abs(plain - traced - gap) < _SAME_GAP * abs(gap)

    def _gaps(self, values: Sequence[float]) -> dict[int, tuple[float, float]]:
        point = dict(zip(self._signature.symbols, map(float, values), strict=True))
        evaluation, gaps = Evaluation(point), {}
        # SymPy would not overflow there, but work out exp(exp(1e9)) for hours.
        if any(_overflows(evaluation, equation) for equation in self._equations):
            return {}
        # `~(x > 0)` means "not" on NumPy's numbers alone.
        arguments = [np.array(x)[()] if self._inverts else x for x in values]
        results = _plain(self._function, self._signature, arguments)
        if results is None or len(results) != len(self._equations):
            return {}
        for position, (equation, plain) in enumerate(zip(self._equations, results, strict=True)):
            traced = self._other_value(evaluation, equation, plain)
            if traced is not None and not self._tie_explains(point, equation, plain):
                gaps[position] = plain, traced
        return gaps

    def _other_value(self, at: Evaluation, equation: sympy.Expr, plain: float) -> float | None:
        """The equation's value, if that is surely not `plain`."""
        if not math.isfinite(plain):
            return None
        try:
            traced, scale = at.value(equation)
        except NoBranch:
            return math.nan
        except OverflowError:
            return None
        except (ZeroDivisionError, ValueError):
            # The function may have caught this very error, or have passed through an infinity.
            return math.nan if self._catches else None
        return traced if abs(traced - plain) > _TOLERANCE * scale + 1e-300 else None

    def _tie_explains(self, point: dict[Any, float], equation: sympy.Expr, plain: float) -> bool:
        """Whether the values agree once some jumps, which the point lies on, fall the other way."""
        choices = [frozenset[sympy.Basic]()]
        for flipped in choices:
            evaluation = Evaluation(point, flipped)
            if self._other_value(evaluation, equation, plain) is None or len(choices) > _MOST_TIES:
                return True
            choices += [more for tie in evaluation.ties if (more := flipped | {tie}) not in choices]
        return False
