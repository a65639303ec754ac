"""Sec. III on how chaos comes and goes as v0 changes, in each plane."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from reproductions.audit import Claim, Measured, Run, exact, reproduced
from reproductions.gabrick2024.claims.planes import DT, setting
from reproductions.gabrick2024.experiments.planes import CUTS, TOPS
from reproductions.gabrick2024.experiments.transitions import transitions
from reproductions.gabrick2024.model import SEIRS

# Which thin windows a scan meets depends on rounding, so one that finds no crisis is no evidence
# against them. The search goes on to these finer scans before it gives up.
_RATES_IN_A_SCAN = (512, 640, 768, 1024)
_LISTED = 4


def both_routes(name: str, *, lines: Sequence[float]) -> Callable[[Run], Measured]:
    """Whether one of these values of the parameter has both a doubling and a crisis along v0."""

    def measure(run: Run) -> Measured:
        for count, value in itertools.product(_RATES_IN_A_SCAN, lines):
            rates = np.linspace(0, 0.75 * TOPS[name], count)
            found = transitions(run.params(SEIRS, **{name: value}), rates, DT)
            doublings, crises = (
                ", ".join([f"{mark.v0:.3f}" for mark in found if mark.kind == kind][:_LISTED])
                for kind in ("doubling", "crisis")
            )
            if doublings and crises:
                return Measured(
                    True,
                    detail=f"At {setting(name, value)} there are doublings at v0 = "
                    f"{doublings} and boundary crises at v0 = {crises}.",
                )
        return Measured(False, detail="No scan along v0 met both.")

    return measure


def _statement(place: str) -> str:
    return f"{place}, changing v0 brings both period doublings and crises."


CLAIMS = [
    Claim(
        name="routes-to-chaos-alpha", where="Sec. III, Fig. 3(a)",
        statement=_statement("At a fixed α"), printed=True, tolerance=exact(),
        measure=both_routes("alpha", lines=CUTS["alpha"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-gamma", where="Sec. III, Fig. 3(b)",
        statement=_statement("At a fixed γ"), printed=True, tolerance=exact(),
        measure=both_routes("gamma", lines=CUTS["gamma"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-beta0", where="Sec. III, Fig. 5(a)",
        statement=_statement("At a fixed β0"), printed=True, tolerance=exact(),
        measure=both_routes("beta0", lines=CUTS["beta0"]), expected=reproduced(),
    ),
    Claim(
        name="routes-to-chaos-delta", where="Sec. III, Fig. 5(b)",
        statement=_statement("At a fixed δ"), printed=True, tolerance=exact(),
        measure=both_routes("delta", lines=CUTS["delta"]), expected=reproduced(),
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
