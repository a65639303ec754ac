"""Sec. II: what the paper says of its equations, checked by algebra."""

import functools
from collections.abc import Callable
from typing import Any

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    Formula,
    InWords,
    Measured,
    Run,
    corrected,
    digits,
    reproduced,
)
from reproductions.steklain2021 import algebra
from reproductions.steklain2021.model import SIRV


def _formulas(derive: Callable[[], list[Any]], *printed: str) -> list[Formula]:
    """The equations of s, i and r."""

    def equation(row: int) -> Any:
        return derive()[row]

    return [
        Formula(of=f"d{name}/dt", printed=text, derive=functools.partial(equation, row))
        for row, (name, text) in enumerate(zip("sir", printed, strict=True))
    ]


def _rescaled(run: Run) -> int:
    return algebra.count_differing(algebra.without_births_or_seasons(), algebra.classic_rescaled())


def _unvaccinated(run: Run) -> int:
    return algebra.count_differing(algebra.without_vaccination(), algebra.seasonal_model())


def _population_change(run: Run) -> Measured:
    factor = sympy.pretty(algebra.population_restoring_rate(), use_unicode=True)
    return Measured(
        str(algebra.population_change()),
        detail=f"The four rates add up to {factor} (1 − s − i − r − v).",
    )


def _omega(run: Run) -> Measured:
    omega = run.params(SIRV)["omega"]
    period = float(algebra.infectious_period_in_seasons().subs(algebra.omega, omega))
    return Measured(
        1 / period,
        corrected=("ω as a duration", period),
        detail=(
            f"An infection lasts {period:g} seasons, or {365.25 * period:.1f} days if a season is "
            "a year: ω is that time itself. This is a slip of wording, which may be the "
            "transcription's."
        ),
    )


CLAIMS = [
    Claim(
        name="rescaled-equations",
        where="Eqs. 1-6",
        statement="Measuring time in units of 1/γ turns Eqs. 1-3 into Eqs. 4-6, with R₀ = β/γ. "
        "Compared: the number of equations that differ.",
        printed=InWords("the equations are the same", test=0),
        tolerance=IDENTITY,
        measure=_rescaled,
        expected=reproduced(),
        formulas=_formulas(algebra.classic_rescaled, "-R0*i*s", "R0*i*s - i", "i"),
    ),
    Claim(
        name="unvaccinated-limit",
        where="Eqs. 7-13",
        statement="At p = 0 the vaccination model is the seasonal model of Eqs. 7-9. Compared: the "
        "number of equations that differ.",
        printed=InWords("the equations are the same", test=0),
        tolerance=IDENTITY,
        measure=_unvaccinated,
        expected=reproduced(),
        formulas=_formulas(
            algebra.without_vaccination,
            "-R0*(1 + delta*sin(2*pi*omega*t))*i*s - mu*s + mu",
            "R0*(1 + delta*sin(2*pi*omega*t))*i*s - i - mu*i",
            "i - mu*r",
        ),
    ),
    Claim(
        name="constant-population",
        where="Sec. II",
        statement="Births make up for deaths, so the population is constant. Compared: the rate of "
        "change of s + i + r + v where that sum is 1.",
        printed=InWords("the population is constant", test="0"),
        tolerance=IDENTITY,
        measure=_population_change,
        expected=reproduced(),
    ),
    Claim(
        name="omega-meaning",
        where="Sec. II, after Eq. 9",
        statement="ω = 0.02 is the inverse of the mean infectious period. Compared: that inverse "
        "in the model, with the season as the unit of time.",
        printed=0.02,
        tolerance=digits("0.02"),
        measure=_omega,
        expected=corrected(as_printed=50.0, value=0.02, within=1e-9),
    ),
]
