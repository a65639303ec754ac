"""Sec. IV on constant vaccination under strong seasons, at the right of Fig. 7."""

import numpy as np

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    contradicted,
    exact,
    reproduced,
)
from reproductions.gabrick2024.experiments.planes import CHAOTIC, plain_exponent
from reproductions.gabrick2024.model import SEIRS
from sircore import axis

_STRONG = axis("beta1", np.linspace(0.901, 1, 100))


def unvaccinated(run: Run) -> Measured:
    readings = {
        "v0 = 0 and p = 0": run.params(SEIRS, beta1=_STRONG, v0=0.0, p=0.0),
        "v0 = 0 alone": run.params(SEIRS, beta1=_STRONG, v0=0.0),
    }
    return Measured(
        readings={name: (plain_exponent(x) > CHAOTIC).mean() for name, x in readings.items()},
        detail="This is with the parameters of Fig. 7. The paper cites earlier work, whose "
        "parameters may differ.",
    )


def periodic_at_this_rate(run: Run) -> Measured:
    params = run.params(SEIRS, beta1=_STRONG[::5], v0=axis("v0", np.linspace(0, 0.2, 21)))
    chaotic = plain_exponent(params) > CHAOTIC
    periodic = ~chaotic.sel(v0=0.1, method="nearest", drop=True)
    return Measured(
        bool((periodic & chaotic.any("v0")).any()),
        detail=f"At v0 = 0.1, {periodic.mean():.0%} of that range is periodic. At those β1, "
        f"{chaotic.where(periodic).mean():.0%} of the rates up to v0 = 0.2 give chaos.",
    )


CLAIMS = [
    Claim(
        name="strong-seasons-unvaccinated", where="Sec. IV",
        statement="Without vaccination, β1 above 0.9 gives only chaos. Compared: the chaotic share "
        "of that range.",
        printed=InWords("only chaos", test=above(0.9)),
        tolerance=exact("our bound allows for the narrow periodic windows that all chaos holds"),
        measure=unvaccinated, expected=contradicted(0.14, 0.36, within=0.05, miss="substantive"),
    ),
    Claim(
        name="strong-seasons-periodic", where="Sec. IV, Fig. 7",
        statement="At some β1 above 0.9 the solution is periodic for v0 = 0.1, and chaotic for "
        "other rates.",
        printed=True, tolerance=exact(), measure=periodic_at_this_rate, expected=reproduced(),
    ),
]  # fmt: skip
