"""Section 5: the bifurcations along r, and the threshold of eradication."""

import numpy as np

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, above, exact, reproduced
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.experiments import measures, scans
from reproductions.selvam_praveen.model import CHAOTIC, EXTINCT, REDUCED, START
from sircore import axis, orbit

STEPS = 20_000


def first_bifurcation(run: Run) -> Measured:
    form = measures.oscillation_onset(run.params(REDUCED))
    return Measured(
        form["kind"].item(),
        detail=(
            f"It lies at r = {form['critical']:.3f}, with the cubic coefficient "
            f"{form['coefficient']:.3f}; a negative one means that the closed curve attracts."
        ),
    )


def complex_dynamics(run: Run) -> Measured:
    params = run.params(REDUCED, r=axis("r", np.arange(201, 400) / 100))
    exponents = measures.reduced_exponent(params, transient=scans.TRANSIENT, duration=10 * STEPS)
    return Measured(exponents.max(), detail=f"It is reached at r = {exponents.idxmax():.2f}.")


def eradication(run: Run) -> Measured:
    params = run.params(REDUCED, r=axis("r", np.arange(11, 40, 2) / 10))
    # Halfway between tenths, as nothing settles at R0 = 1 itself.
    R0 = axis("R0", (np.arange(20) + 0.5) / 10)
    params["beta"] = R0 * measures.threshold(algebra.beta, params)
    end = orbit(REDUCED, (START[0], 1e-3), transient=STEPS, duration=0, params=params)["I"]
    end = end.isel(time=0, drop=True)
    last_dying = R0.where(abs(end) < EXTINCT).max("R0")
    first_lasting = R0.where(end >= EXTINCT).min("R0")
    threshold = (last_dying + first_lasting) / 2
    return Measured(
        (last_dying < first_lasting).mean(),
        detail=(
            f"To the nearest tenth it is R0 = {threshold.sel(r=slice(1, 3)).max():.1f} for r "
            "below 3. Above that the healthy population oscillates, and the threshold reaches "
            f"{threshold.max():.1f}."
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
        tolerance=Tolerance(CHAOTIC, "well above the exponent's error on an invariant circle"),
        measure=complex_dynamics,
        expected=reproduced(0.037, relative=0.1),
        unit="per step",
    ),
    Claim(
        name="eradication-threshold",
        where="Section 5",
        statement=(
            "The disease is eradicated only below a threshold of R0. Compared: the share of values "
            "of r from 1.1 to 3.9 at which a small infection dies out below some R0 and lasts "
            "above it, as β takes R0 up to 2 with our other parameters for Fig. 5."
        ),
        printed=InWords("there is a threshold", test=1.0),
        tolerance=exact("a general statement allows no exception"),
        measure=eradication,
        expected=reproduced(),
    ),
]
