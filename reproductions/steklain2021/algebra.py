"""What follows from Eqs. 1-13 by algebra on the model's own equations, for any mu."""

from typing import Any

import sympy

from reproductions.steklain2021.model import SIRV

s, i, r, v = SIRV.state
R0, delta, p, mu, omega = SIRV.parameters


def _equations_with(values: dict[Any, Any]) -> list[Any]:
    return [equation.subs(values) for equation in SIRV.equations]


def without_births_or_seasons() -> list[Any]:
    """The equations of s, i and r."""
    return _equations_with({mu: 0, delta: 0})[:3]


def without_vaccination() -> list[Any]:
    return _equations_with({p: 0, v: 0})


def classic_rescaled() -> list[Any]:
    """Eqs. 1-3 for the shares of N, with time in units of 1/gamma and R0 for beta/gamma."""
    beta, gamma, N = sympy.symbols("beta gamma N", positive=True)
    S, I = N * s, N * i
    classic = [-beta * I * S / N, beta * I * S / N - gamma * I, gamma * I]
    return [sympy.expand((rate / (N * gamma)).subs(beta, R0 * gamma)) for rate in classic]


def seasonal_model() -> list[Any]:
    """Eqs. 7-9, in which v does not change."""
    force = R0 * (1 + delta * sympy.sin(2 * sympy.pi * omega * SIRV.time))
    return [-force * i * s - mu * s + mu, force * i * s - i - mu * i, i - mu * r, 0]


def count_differing(ours: list[Any], theirs: list[Any]) -> int:
    return sum(sympy.simplify(a - b) != 0 for a, b in zip(ours, theirs, strict=True))


def population_change() -> sympy.Expr:
    """The rate of change of s + i + r + v where that sum is 1."""
    return sympy.simplify(sympy.Add(*SIRV.equations).subs(v, 1 - s - i - r))


def population_restoring_rate() -> sympy.Expr:
    """The rate of change of that sum, over its distance from 1."""
    return sympy.simplify(sympy.Add(*SIRV.equations) / (1 - s - i - r - v))


def infectious_period_in_seasons() -> sympy.Expr:
    """The mean infectious period in seasons, from the decay of i with s = 0 and mu = 0."""
    [wave] = SIRV.equations[1].atoms(sympy.sin)
    season = 2 * sympy.pi / wave.args[0].diff(SIRV.time)
    infectious = -i / SIRV.equations[1].subs({s: 0, mu: 0})
    return infectious / season
