"""The weak chaos that the paper calls homeochaos, without and with seasons: Sections 2.1 and 3."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    contradicted,
    exact,
    shared,
    undetermined,
)
from reproductions.rashidinia2018.algebra import neimark_sacker_step
from reproductions.rashidinia2018.claims.measures import (
    LONG_RUN,
    POSITIVE,
    bounded,
    number_text,
    window_edge,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import StepScan, exponent_from_start
from reproductions.rashidinia2018.experiments.parameters import corrected_params
from reproductions.rashidinia2018.experiments.periodic_window import H_GRID
from reproductions.rashidinia2018.model import RATE_INFERENCE, SHORT_RUN
from reproductions.rashidinia2018.printed import (
    EXAMPLE_EPSILON,
    FORCED_HOMEOCHAOS,
    GREATEST_EPSILON,
    H_RANGE,
    HOMEOCHAOS,
    M_RANGE,
    last_digit,
)

# An exponent that is 0 shows as a few units divided by the length of the run; this is above that.
RESOLVED = 20 / LONG_RUN
RUN_LENGTHS = (1_000, 10_000, 100_000)

SOME_WEAK_CHAOS = InWords("a small positive exponent in this interval", test=POSITIVE)
ANY_STEP = exact("one such step h would be enough")


@shared
def _exponents(
    run: Run, ends: tuple[float, float], *, steps: int = LONG_RUN, **given: float
) -> xr.DataArray:
    scan = StepScan(points=256, transient=20_000, duration=steps)
    return bounded(scan.exponent(corrected_params(run, h=scan.grid(ends), **given)))


def without_seasons(run: Run) -> Measured:
    short, long = _exponents(run, HOMEOCHAOS, steps=1_000), _exponents(run, HOMEOCHAOS)
    return with_both_alphas(
        run,
        lambda run: (_exponents(run, HOMEOCHAOS) > RESOLVED).mean(),
        detail="Once corrected, the greatest exponent there is "
        f"{number_text(short.max(), digits=2)} over 1,000 steps and "
        f"{number_text(long.max(), digits=2)} over {LONG_RUN:,}.",
    )


def with_seasons(run: Run) -> Measured:
    weak, strong = (
        _exponents(run, FORCED_HOMEOCHAOS, epsilon=epsilon)
        for epsilon in (EXAMPLE_EPSILON, GREATEST_EPSILON)
    )
    earlier = _exponents(run, (HOMEOCHAOS[0], FORCED_HOMEOCHAOS[0]), epsilon=EXAMPLE_EPSILON)
    return Measured(
        readings={
            "the seasons of Fig. 4": (weak > RESOLVED).mean(),
            "the strongest seasons of Fig. 5": (strong > RESOLVED).mean(),
        },
        detail=f"The greatest exponent there is {number_text(weak.max(), digits=2)} with the "
        f"seasons of Fig. 4 and {number_text(strong.max(), digits=2)} with the strongest. The "
        "paper's sentence follows its account of both figures and names no epsilon. Its 3.14 may "
        "be the 3.014 of Section 2.1 with a zero lost. Between those two values, the greatest "
        f"exponent with the seasons of Fig. 4 is {number_text(earlier.max(), digits=2)}.",
    )


@shared
def _seemingly_positive(run: Run, steps: int) -> tuple[float | None, float | None]:
    """The first and last h before M at which a run from the paper's start gives more than 0."""
    h = H_GRID[np.less(H_GRID, M_RANGE[0])]
    exponent = exponent_from_start(corrected_params(run, h=h), transient=0, duration=steps)
    positive = h[bounded(exponent).values > 0]
    return (positive[0], positive[-1]) if positive.size else (None, None)


def apparent_start(run: Run) -> Measured:
    born = neimark_sacker_step(corrected_params(run, h=H_RANGE))
    return Measured(
        readings={f"{steps:,} steps": _seemingly_positive(run, steps)[0] for steps in RUN_LENGTHS},
        detail="The steady state gives way to a regular oscillation at h = "
        f"{number_text(born, digits=6)}.",
    )


def apparent_end(run: Run) -> Measured:
    return Measured(
        readings={f"{steps:,} steps": _seemingly_positive(run, steps)[1] for steps in RUN_LENGTHS},
        detail="The regular oscillation gives way to period 7, in a fold, at h = "
        f"{number_text(window_edge(run, kind='fold'), digits=6)}.",
    )


CLAIMS = [
    Claim(
        name="homeochaos",
        where="Section 2.1",
        statement="For time steps h from 3.014 to 3.182 there is weak chaos (homeochaos). "
        "Compared: the share of that interval where a long run gives an exponent above "
        f"{RESOLVED:.5f}.",
        printed=SOME_WEAK_CHAOS,
        tolerance=ANY_STEP,
        measure=without_seasons,
        expected=contradicted(0, 0, miss="substantive"),
        headline=True,
        under=RATE_INFERENCE,
        cause=SHORT_RUN,
    ),
    Claim(
        name="homeochaos-start",
        where="Section 2.1",
        statement="The small positive exponents begin at h = 3.014. Compared: the first h at which "
        "a finite run, whose length the paper omits, shows one with the corrected alpha.",
        printed=HOMEOCHAOS[0],
        unit="years",
        tolerance=last_digit(HOMEOCHAOS[0]),
        measure=apparent_start,
        expected=undetermined(3.017, 3.014, 3.009, within=0.001),
        under=RATE_INFERENCE,
        served_to_infer=True,
        cause=SHORT_RUN,
    ),
    Claim(
        name="homeochaos-end",
        where="Section 2.1",
        statement="The small positive exponents end at h = 3.182. Compared: the last h below the "
        "range M at which a finite run, whose length the paper omits, shows one with the corrected "
        "alpha.",
        printed=HOMEOCHAOS[1],
        unit="years",
        tolerance=last_digit(HOMEOCHAOS[1]),
        measure=apparent_end,
        expected=undetermined(3.182, 3.18, 3.183, within=0.001),
        under=RATE_INFERENCE,
        served_to_infer=True,
        cause=SHORT_RUN,
    ),
    Claim(
        name="seasonal-homeochaos",
        where="Section 3",
        statement="With seasons there is weak chaos from h = 3.14 to 3.17. Compared: the share of "
        "that interval where a long run with the corrected alpha gives an exponent above "
        f"{RESOLVED:.5f}.",
        printed=SOME_WEAK_CHAOS,
        tolerance=ANY_STEP,
        measure=with_seasons,
        expected=undetermined(0, 0.152, relative=0.15),
        under=RATE_INFERENCE,
    ),
]
