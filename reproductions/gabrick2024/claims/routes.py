"""Sec. III on how chaos comes and goes as v0 changes, in each plane."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reproductions.audit import Claim, Measured, Run, exact, reproduced
from reproductions.gabrick2024.claims.planes import DT, setting
from reproductions.gabrick2024.experiments.plane_curves import LINES, RATES_ON_A_LINE, TOPS
from reproductions.gabrick2024.experiments.transitions import transitions
from reproductions.gabrick2024.model import SEIRS

_LISTED = 4


def both_routes(name: str, *, lines: Sequence[float]) -> Callable[[Run], Measured]:
    """Whether one of these values of the parameter has both a doubling and a crisis along v0."""

    def measure(run: Run) -> Measured:
        rates = np.linspace(0, TOPS[name], RATES_ON_A_LINE)
        for value in lines:
            found = transitions(run.params(SEIRS, **{name: value}), rates, DT)
            if found.crises and (flips := found.places("flip")):
                crisis = max(
                    found.crises, key=lambda crisis: abs(crisis.v0 - crisis.coexisting_from)
                )
                return Measured(
                    True,
                    detail=f"At {setting(name, value)} periods double at v0 = "
                    f"{', '.join(f'{v0:.3f}' for v0 in flips[:_LISTED])}. At v0 = {crisis.v0:.3f} "
                    f"chaos gives way to a cycle of {crisis.period} seasons that already "
                    f"coexists with it at v0 = {crisis.coexisting_from:.3f}. So that is a boundary "
                    "crisis, and neither a fold nor a doubling.",
                )
        return Measured(False, detail="No line along v0 met both.")

    return measure


def _statement(place: str) -> str:
    return f"{place}, changing the vaccination rate v0 brings both period doublings and crises."


CLAIMS = [
    Claim(
        name="routes-to-chaos-alpha", where="Sec. III, Fig. 3(a)",
        statement=_statement("At a fixed α"), printed=True, tolerance=exact(),
        measure=both_routes("alpha", lines=LINES["alpha"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-gamma", where="Sec. III, Fig. 3(b)",
        statement=_statement("At a fixed γ"), printed=True, tolerance=exact(),
        measure=both_routes("gamma", lines=LINES["gamma"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-beta0", where="Sec. III, Fig. 5(a)",
        statement=_statement("At a fixed β0"), printed=True, tolerance=exact(),
        measure=both_routes("beta0", lines=LINES["beta0"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-delta", where="Sec. III, Fig. 5(b)",
        statement=_statement("At a fixed δ"), printed=True, tolerance=exact(),
        measure=both_routes("delta", lines=LINES["delta"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-omega", where="Sec. III, Fig. 6(a)",
        statement=_statement("At ω = 2π"), printed=True, tolerance=exact(),
        measure=both_routes("omega", lines=[2 * math.pi]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-beta1", where="Sec. III, Fig. 6(b)",
        statement=_statement("At β1 = 0.5"), printed=True, tolerance=exact(),
        measure=both_routes("beta1", lines=[0.5]), expected=reproduced(),
    ),
]  # fmt: skip
