"""Changes of a system's variables, and the way back to those of the user."""

import copy
import functools
from collections.abc import Sequence

import numpy as np
import sympy

from sircore.symbolic.logarithms import in_logarithms, log_image, per_capita
from sircore.symbolic.terms import Symbols, substituted, weight_values
from sircore.systems.base import Coordinates, System

# For each variable, the total that fixes it: whole weights, or None for one that is a parameter.
Weights = tuple[tuple[int | None, ...], ...]


@functools.lru_cache(maxsize=128)
def without_variables(system: System, weights: Weights, on_boundary: bool = False) -> System:
    """The system in which each variable that has a total is that total less the others.

    Its further parameters are the totals, and then the weights that are None.
    """
    # No argument of a Python function can have these names.
    totals, factors, values = [], list[sympy.Symbol](), dict[sympy.Basic, sympy.Basic]()
    for x, row in zip(system.state, weights, strict=True):
        if any(weight != 0 for weight in row):
            totals.append(value := sympy.Symbol(f"total {x}", real=True))
            for y, weight in zip(system.state, row, strict=True):
                if weight is None:
                    factors.append(weight := sympy.Symbol(f"weight {x} {y}", real=True))
                value -= 0 if y == x else weight * y
            values[x] = value
    kept = [k for k, x in enumerate(system.state) if x not in values]
    reduced = system._rewritten(lambda equation: equation.xreplace(values), totals + factors, kept)
    before = system.coordinates
    reduced.origin = before._replace(
        values=tuple(x.xreplace(values) for x in before.values),
        on_boundary=before.on_boundary or on_boundary,
    )
    return reduced


@functools.lru_cache(maxsize=64)
def in_logs_of(system: System, logged: Symbols, vanishing: Symbols) -> System:
    """The system in which each `logged` symbol is its variable's logarithm."""
    zeros, moving = dict.fromkeys(vanishing, sympy.S.Zero), (*system.state, system.time)

    def changed(equations: tuple[sympy.Expr, ...], *, rates: bool) -> tuple[sympy.Expr, ...]:
        own = per_capita if rates else log_image
        simpler = (substituted(equation, zeros) for equation in equations)
        return tuple(
            own(equation, x, logged, moving) if x in logged else in_logarithms(equation, logged)
            for x, equation in zip(system.state, simpler, strict=True)
        )

    result, before = copy.copy(system), system.coordinates
    result.equations = changed(system.equations, rates=system.structure.continuous)
    result.pulse = system.pulse and changed(system.pulse, rates=False)
    result._describe()
    result.identity += f"logarithms of {logged}"
    result.origin = Coordinates(
        user=before.user,
        values=tuple(in_logarithms(x, logged) for x in before.values),
        on_boundary=before.on_boundary,
        logged=tuple(x.name for x in logged),
        plain=system,
    )
    return result


def lifted(system: System, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """States (cell, ..., variable) in the user's variables. What cancels in a total is 0."""
    user, values = system.coordinates[:2]
    if values == system.state:
        return states
    result = np.empty((*states.shape[:-1], len(values)))
    each = parameters.reshape(len(parameters), *(1,) * (states.ndim - 2), -1)
    arrays = (*np.moveaxis(states, -1, 0), *np.moveaxis(each, -1, 0))
    columns = dict(zip((*system.state, *system.parameters), arrays, strict=True))
    for k, (name, value) in enumerate(zip(user.variables, values, strict=True)):
        used = tuple(sympy.ordered(value.free_symbols))
        table = np.stack([np.broadcast_to(columns[x], states.shape[:-1]).ravel() for x in used], 1)
        found = table if value.is_Symbol else weight_values(used, (value,), table)
        if name in user.angles and name not in system.variables:
            found = found % user.angles[name]
        result[..., k] = found.reshape(states.shape[:-1])
    return result


def lifting_matrix(system: System, states: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """The derivative (cell, user's variable, variable) of `lifted`."""
    found = system.structure.values(_lifting_slopes(system), states, parameters).astype(float)
    return found.reshape(len(states), -1, len(system.state))


@functools.lru_cache(maxsize=64)
def _lifting_slopes(system: System) -> tuple[sympy.Expr, ...]:
    return tuple(value.diff(x) for value in system.coordinates.values for x in system.state)


def rewritten(system: System, expression: sympy.Expr) -> sympy.Expr:
    """An expression in the user's variables, in those of the system."""
    user, values = system.coordinates[:2]
    return expression.xreplace(dict(zip(user.state, values, strict=True)))


def as_logarithms(system: System) -> np.ndarray:
    """Which variables are integrated as their logarithms."""
    return np.array([x in system.coordinates.logged for x in system.variables])


def still_plain(system: System, log: Sequence[str]) -> np.ndarray:
    """Which variables an analysis must take the logarithm of, if the user has named these."""
    logged = system.coordinates.logged
    return np.array([x in log and x not in logged for x in system.variables])


def dropped_counters(system: System) -> np.ndarray:
    """Which of the user's variables are counters that were set aside, and that no total gives."""
    user, values = system.coordinates[:2]
    return np.asarray(user.structure.counters & [not x.has(*system.state) for x in values])


def with_neutral(system: System, spectra: np.ndarray, value: complex) -> np.ndarray:
    """Spectra (cell, index), followed by this value for each variable that was taken out."""
    count = len(system.coordinates.values) - len(system.state)
    return np.hstack([spectra, np.full((len(spectra), count), value, spectra.dtype)])
