"""What the paper says of its equations, checked by algebra on the model's own, for any mu."""

from typing import Any

import sympy

from reproductions.audit import Claim, Measured, Run, corrected, digits, exact, reproduced
from reproductions.steklain2021.model import SIRV

s, i, r, v = SIRV.state
R0, delta, p, mu, omega = SIRV.parameters


def _with(values: dict[Any, Any]) -> list[Any]:
    return [equation.subs(values) for equation in SIRV.equations]


def _differing(ours: list[Any], theirs: list[Any]) -> int:
    return sum(sympy.simplify(a - b) != 0 for a, b in zip(ours, theirs, strict=True))


def _rescaled(run: Run) -> int:
    beta, gamma, N = sympy.symbols("beta gamma N", positive=True)
    S, I = N * s, N * i
    classic = [-beta * I * S / N, beta * I * S / N - gamma * I, gamma * I]
    ours = _with({mu: 0, delta: 0, R0: beta / gamma})
    return _differing(ours[:3], [rate / (N * gamma) for rate in classic])


def _unvaccinated(run: Run) -> int:
    force = R0 * (1 + delta * sympy.sin(2 * sympy.pi * omega * SIRV.time))
    seasonal = [-force * i * s - mu * s + mu, force * i * s - i - mu * i, i - mu * r, 0]
    return _differing(_with({p: 0, v: 0}), seasonal)


def _population_change(run: Run) -> Measured:
    change = sympy.factor(sum(SIRV.equations))
    return Measured(
        str(sympy.simplify(change.subs(v, 1 - s - i - r))),
        detail=f"The four rates add up to {change}.",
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
        "rescaled-equations",
        "Eqs. 1-6",
        "Measuring time in units of 1/γ turns Eqs. 1-3 into Eqs. 4-6, with R₀ = β/γ. Compared: the "
        "number of equations that differ.",
        0,
        _ALGEBRA,
        _rescaled,
        reproduced(),
    ),
    Claim(
        "unvaccinated-limit",
        "Eqs. 7-13",
        "At p = 0 the vaccination model is the seasonal model of Eqs. 7-9. Compared: the number "
        "of equations that differ.",
        0,
        _ALGEBRA,
        _unvaccinated,
        reproduced(),
    ),
    Claim(
        "constant-population",
        "Sec. II",
        "Births make up for deaths, so the population is constant. Compared: the rate of change "
        "of s + i + r + v where that sum is 1.",
        "0",
        _ALGEBRA,
        _population_change,
        reproduced(),
    ),
    Claim(
        "omega-meaning",
        "Sec. II, after Eq. 9",
        "ω = 0.02 is the inverse of the mean infectious period. Compared: that inverse in the "
        "model, with the season as the unit of time.",
        0.02,
        digits("0.02"),
        _omega,
        corrected(50.0, 0.02, within=1e-9),
    ),
]
