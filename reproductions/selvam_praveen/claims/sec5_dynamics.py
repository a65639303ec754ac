"""Section 5: the bifurcations along r, and the threshold of eradication."""

from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    exact,
    reproduced,
    unflagged,
)
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.experiments import measures, scans
from reproductions.selvam_praveen.model import CHAOTIC, EXTINCT, REDUCED, START
from sircore import axis, orbit

STEPS = 20_000


def first_bifurcation(run: Run) -> Measured:
    form = unflagged(measures.oscillation_onset(run.params(REDUCED)))
    if not scans.GROWTH_RATES[0] < form["critical"] <= scans.GROWTH_RATES[1]:
        return Measured(None, detail="The nearest bifurcation lies outside the range of Fig. 5.")
    return Measured(
        form["kind"].item(),
        detail=(
            f"It lies at r = {form['critical']:.3f}, with the cubic coefficient "
            f"{form['coefficient']:.3f}; a negative one means that the closed curve attracts."
        ),
    )


def complex_dynamics(run: Run) -> Measured:
    exponents = unflagged(scans.growth_scan(run))["exponent"]
    return Measured(exponents.max(), detail=f"It is reached at r = {exponents.idxmax():.3f}.")


def eradication(run: Run) -> Measured:
    params = run.params(REDUCED, r=axis("r", np.arange(11, 40, 2) / 10))
    beta_at_one = measures.threshold(algebra.beta, params)

    def end(start: tuple[Any, ...], R0: Any) -> xr.Dataset:
        lowered = params | {"beta": R0 * beta_at_one}
        states = unflagged(orbit(REDUCED, start, transient=STEPS, duration=0, params=lowered))
        return states.isel(time=0, drop=True).reset_coords(drop=True)

    established = end(START[:2], 2)
    # Halfway between fiftieths, as nothing settles at R0 = 1 itself.
    R0 = axis("R0", (np.arange(100) + 0.5) / 50)
    dies = end((established["S"], established["I"]), R0)["I"] < EXTINCT
    last_dying, first_lasting = R0.where(dies).max("R0"), R0.where(~dies).min("R0")
    # Where the infection always or never dies, one of the two is NaN and there is no threshold.
    threshold = ((last_dying + first_lasting) / 2).where(last_dying < first_lasting)
    return Measured(
        threshold.notnull().mean(),
        detail=(
            f"To within 0.01 it is R0 = {threshold.sel(r=slice(1, 3)).max():.2f} for r below 3. "
            "Above that the healthy population oscillates, and the threshold reaches "
            f"{threshold.max():.2f}."
        ),
    )


CLAIMS = [
    Claim(
        name="neimark-sacker",
        where="Section 5, Fig. 5",
        statement=(
            "The dynamics bifurcates along r; the one kind that the paper names is Neimark-Sacker. "
            "Compared: how the endemic point loses its stability, with our parameters for Fig. 5."
        ),
        printed=InWords("a bifurcation along r", test="neimark-sacker"),
        tolerance=exact(),
        measure=first_bifurcation,
        expected=reproduced(),
    ),
    Claim(
        name="complex-dynamics",
        where="Abstract, Figs. 5 and 6",
        statement=(
            "The dynamics is complex for some parameters. Compared: the greatest Lyapunov exponent "
            "along r, with our parameters for Fig. 5."
        ),
        printed=InWords("complex dynamics", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC, "well above the numerical error of an exponent of 0"),
        measure=complex_dynamics,
        expected=reproduced(0.039, relative=0.1),
        unit="per step",
    ),
    Claim(
        name="eradication-threshold",
        where="Section 5",
        statement=(
            "The disease is eradicated only below a threshold of R0. We establish an infection at "
            "R0 = 2 and then lower β, with our other parameters for Fig. 5. Compared: the share of "
            "values of r, from 1.1 to 3.9, that have such a threshold."
        ),
        printed=InWords("there is a threshold", test=1.0),
        tolerance=exact("a general statement allows no exception"),
        measure=eradication,
        expected=reproduced(),
    ),
]
