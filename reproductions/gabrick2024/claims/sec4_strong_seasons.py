"""Sec. IV on constant vaccination under strong seasons, at the right of Fig. 7."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    exact,
    reproduced,
    undetermined,
    unflagged,
)
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.model import SEIRS, START, STEP, TRANSIENT, Params
from sircore import axis, lyapunov


def _strong() -> xr.DataArray:
    """No constant, since the first DataArray takes a fifth of a second to load Dask."""
    return axis("beta1", np.linspace(0.901, 1, 100))


def _is_chaotic(params: Params) -> xr.DataArray:
    found = lyapunov(SEIRS.with_step(STEP), START, transient=TRANSIENT, duration=500, params=params)
    return unflagged(found)["exponents"].isel(index=0, drop=True) > CHAOTIC


def unvaccinated(run: Run) -> Measured:
    readings = {
        "as Fig. 7, with p = 0": {"p": 0.0},
        "as Fig. 7": {},
        "with p = 0, β0 = 200, δ = 0.02": {"p": 0.0, "beta0": 200.0, "delta": 0.02},
    }
    return Measured(
        readings={
            name: _is_chaotic(run.params(SEIRS, beta1=_strong(), v0=0.0, **changes)).mean()
            for name, changes in readings.items()
        },
        detail="The paper cites earlier work, without its parameters. We chose the last reading "
        "only to show that some make it true.",
    )


def periodic_at_this_rate(run: Run) -> Measured:
    params = run.params(SEIRS, beta1=_strong()[::5], v0=axis("v0", np.linspace(0, 0.2, 21)))
    chaotic = _is_chaotic(params)
    periodic = ~chaotic.sel(v0=0.1, method="nearest", drop=True)
    return Measured(
        bool((periodic & chaotic.any("v0")).any()),
        detail=f"At v0 = 0.1, {periodic.mean():.0%} give a cycle; at those, "
        f"{chaotic.where(periodic).mean():.0%} of rates up to 0.2 give chaos.",
    )


CLAIMS = [
    Claim(
        name="strong-seasons-unvaccinated", where="Sec. IV",
        statement="Without vaccination (v0 = 0), β1 above 0.9 gives only chaos. Compared: the "
        "chaotic share.",
        printed=InWords("only chaos", test=above(0.9)),
        tolerance=exact("our bound allows for the narrow periodic windows that all chaos holds"),
        measure=unvaccinated, expected=undetermined(0.14, 0.36, 0.99, within=0.05),
    ),
    Claim(
        name="strong-seasons-periodic", where="Sec. IV, Fig. 7",
        statement="Some β1 above 0.9 give a cycle at v0 = 0.1, and chaos at other rates.",
        printed=True, tolerance=exact(), measure=periodic_at_this_rate, expected=reproduced(),
    ),
]  # fmt: skip
