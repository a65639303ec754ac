"""What the paper says of its equations, checked by algebra on the model's own, for any mu."""

import functools
from collections.abc import Callable
from typing import Any

import sympy

from reproductions.audit import (
    Claim,
    Formula,
    InWords,
    Measured,
    Run,
    corrected,
    digits,
    exact,
    reproduced,
)
from reproductions.steklain2021.model import SIRV

s, i, r, v = SIRV.state
R0, delta, p, mu, omega = SIRV.parameters


def _with(values: dict[Any, Any]) -> list[Any]:
    return [equation.subs(values) for equation in SIRV.equations]


def _differing(ours: list[Any], theirs: list[Any]) -> int:
    return sum(sympy.simplify(a - b) != 0 for a, b in zip(ours, theirs, strict=True))


def _classic_rescaled() -> list[Any]:
    """Eqs. 1-3 for the shares of N, with time in units of 1/gamma and R0 for beta/gamma."""
    beta, gamma, N = sympy.symbols("beta gamma N", positive=True)
    S, I = N * s, N * i
    classic = [-beta * I * S / N, beta * I * S / N - gamma * I, gamma * I]
    return [sympy.expand((rate / (N * gamma)).subs(beta, R0 * gamma)) for rate in classic]


def _without_vaccination() -> list[Any]:
    return _with({p: 0, v: 0})


def _formulas(derive: Callable[[], list[Any]], *printed: str) -> list[Formula]:
    """The equations of s, i and r."""

    def equation(row: int) -> Any:
        return derive()[row]

    return [
        Formula(of=f"d{name}/dt", printed=text, derive=functools.partial(equation, row))
        for row, (name, text) in enumerate(zip("sir", printed, strict=True))
    ]


def _rescaled(run: Run) -> int:
    return _differing(_with({mu: 0, delta: 0})[:3], _classic_rescaled())


def _unvaccinated(run: Run) -> int:
    force = R0 * (1 + delta * sympy.sin(2 * sympy.pi * omega * SIRV.time))
    seasonal = [-force * i * s - mu * s + mu, force * i * s - i - mu * i, i - mu * r, 0]
    return _differing(_without_vaccination(), seasonal)


def _population_change(run: Run) -> Measured:
    change = sympy.Add(*SIRV.equations)
    factor = sympy.pretty(sympy.simplify(change / (1 - s - i - r - v)), use_unicode=True)
    return Measured(
        str(sympy.simplify(change.subs(v, 1 - s - i - r))),
        detail=f"The four rates add up to {factor} (1 − s − i − r − v).",
    )


def _omega(run: Run) -> Measured:
    """With no births or deaths and nobody to infect, i decays at one over the mean period."""
    [wave] = SIRV.equations[1].atoms(sympy.sin)
    season = 2 * sympy.pi / wave.args[0].diff(SIRV.time)
    infectious = -i / SIRV.equations[1].subs({s: 0, mu: 0})
    period = float((infectious / season).subs(omega, run.params(SIRV)["omega"]))
    return Measured(
        1 / period,
        corrected=("ω as a duration", period),
        detail=(
            f"An infection lasts {period:g} seasons, or {365.25 * period:.1f} days if a season is "
            "a year: ω is that time itself. This is a slip of wording, which may be the "
            "transcription's."
        ),
    )


_ALGEBRA = exact("an algebraic identity")

CLAIMS = [
    Claim(
        name="rescaled-equations",
        where="Eqs. 1-6",
        statement="Measuring time in units of 1/γ turns Eqs. 1-3 into Eqs. 4-6, with R₀ = β/γ. "
        "Compared: the number of equations that differ.",
        printed=InWords("the equations are the same", test=0),
        tolerance=_ALGEBRA,
        measure=_rescaled,
        expected=reproduced(),
        formulas=_formulas(_classic_rescaled, "-R0*i*s", "R0*i*s - i", "i"),
    ),
    Claim(
        name="unvaccinated-limit",
        where="Eqs. 7-13",
        statement="At p = 0 the vaccination model is the seasonal model of Eqs. 7-9. Compared: the "
        "number of equations that differ.",
        printed=InWords("the equations are the same", test=0),
        tolerance=_ALGEBRA,
        measure=_unvaccinated,
        expected=reproduced(),
        formulas=_formulas(
            _without_vaccination,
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
        tolerance=_ALGEBRA,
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
        expected=corrected(50.0, 0.02, within=1e-9),
    ),
]
