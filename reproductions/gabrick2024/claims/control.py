"""Sec. V and Fig. 12: the paper's account of the three planes of σ."""

import dataclasses
import functools
from collections.abc import Callable

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments.basins import STARTS
from reproductions.gabrick2024.experiments.control import INFERRED_TRANSIENT, LONG_TRANSIENT
from reproductions.gabrick2024.experiments.transients import (
    SHORT_RUNS,
    UNSETTLED,
    greatest_sigma,
    transient_search,
)
from reproductions.gabrick2024.printed_planes import (
    CYAN,
    MOST,
    ONLY_CYAN,
    PURPLE,
    SIZEABLE,
    below_half,
    campaigns,
    mean_when_fast,
    purple_when_slow,
    red_or_orange,
)

_SEARCH = transient_search.settings["standard"]
PLANE = dataclasses.replace(_SEARCH.coarse, starts=64)
_SIGMA = "σ (the share of the starts that reach the cycle called period 1)"
OUR_BOUND = exact("our bound for the paper's words")


@shared
def shares(run: Run, beta1: float, transient: int) -> xr.Dataset:
    """σ and Δ over a coarse plane."""
    return control.sigma_plane(run, beta1, PLANE.after(transient))


@shared
def greatest_resonant_sigma(run: Run, beta1: float, transient: int) -> xr.DataArray:
    plane = dataclasses.replace(PLANE, rows=11, transient=transient)
    return control.resonant_sigma(run, beta1, plane).max()


def _share_of_cells(
    beta1: float, share: Callable[[xr.DataArray], xr.DataArray], run: Run
) -> Measured:
    sigma = shares(run, beta1, INFERRED_TRANSIENT)["sigma"]
    detail = (
        f"σ has the median {campaigns(sigma).median():.2f} and the mean "
        f"{campaigns(sigma).mean():.2f} over the campaigns, against "
        f"{sigma.isel(xi=0).mean():.2f} under constant vaccination."
    )
    return Measured(share(sigma), detail=detail)


def _purple_structures(run: Run) -> Measured:
    """The one statement that the inferred transient fails, so it cannot be judged under it."""
    elsewhere = shares(run, 0.18, LONG_TRANSIENT)["sigma"].max()
    return Measured(
        readings={
            f"after {years} years": greatest_resonant_sigma(run, 0.18, years)
            for years in (LONG_TRANSIENT, INFERRED_TRANSIENT)
        },
        detail="The structures are there, at T_v = 36 and 18 months, in resonance with the "
        "three-year cycle. But the starts take longer to reach it than the short runs that the "
        "paper's account of Fig. 12(c) points to. "
        f"Away from resonances σ is at most {elsewhere:.2f}.",
    )


def _greatest_sigma(run: Run) -> Measured:
    every_start = dataclasses.replace(_SEARCH, leader_starts=len(STARTS))
    late = campaigns(shares(run, UNSETTLED, LONG_TRANSIENT)["sigma"])
    detail = (
        f"After {LONG_TRANSIENT} years σ reaches {late.max():.2f}, and exceeds {CYAN} under "
        f"{(late > CYAN).mean():.0%} of the campaigns. These turn chaos into a transient, which "
        "ends on the four-year cycle."
    )
    return Measured(greatest_sigma(run, every_start, INFERRED_TRANSIENT), detail=detail)


CLAIMS = [
    Claim(
        name="control-period-1-takes-over",
        where="Sec. V, Fig. 12(a)",
        statement=f"At β₁ = 0.07, {_SIGMA} exceeds 0.95 under a sizeable range of campaigns with a "
        "period T_v above 15.87 months. Compared: the share of such campaigns for which it does.",
        printed=InWords("a significant range", test=SIZEABLE),
        tolerance=OUR_BOUND,
        measure=functools.partial(_share_of_cells, 0.07, purple_when_slow),
        expected=reproduced(0.343, relative=0.1),
        under=SHORT_RUNS,
    ),
    Claim(
        name="control-period-2-remains",
        where="Sec. V, Fig. 12(a)",
        statement="At β₁ = 0.07, under campaigns with a period T_v below 7.93 months, most starts "
        "reach the period-2 attractor. Compared: their share Δ, as the mean over those campaigns.",
        printed=InWords("most starts", test=MOST),
        tolerance=OUR_BOUND,
        measure=lambda run: mean_when_fast(shares(run, 0.07, INFERRED_TRANSIENT)["delta"]),
        expected=reproduced(0.707, relative=0.02),
        under=SHORT_RUNS,
    ),
    Claim(
        name="control-typical-share",
        where="Sec. V, Fig. 12(a)",
        statement=f"At β₁ = 0.07, {_SIGMA} is near 0.2 under most campaigns. Compared: the share "
        "of the campaigns with σ in that class of the paper's colour scale, 0.05 to 0.45.",
        printed=InWords("most of the plane", test=MOST),
        tolerance=OUR_BOUND,
        measure=functools.partial(_share_of_cells, 0.07, red_or_orange),
        expected=reproduced(0.66, relative=0.05),
        under=SHORT_RUNS,
    ),
    *(
        Claim(
            name=name,
            where=f"Sec. V, Fig. 12({panel})",
            statement=f"At β₁ = {beta1}, {_SIGMA} is below 0.5 under most campaigns. Compared: the "
            "share of such campaigns.",
            printed=InWords("most campaigns", test=MOST),
            tolerance=OUR_BOUND,
            measure=functools.partial(_share_of_cells, beta1, below_half),
            expected=reproduced(share, relative=0.04),
            under=SHORT_RUNS,
        )
        for name, beta1, panel, share in [
            ("control-chaos-preferred-0.18", 0.18, "b", 1.0),
            ("control-chaos-preferred-0.36", 0.36, "c", 0.99),
        ]
    ),
    Claim(
        name="control-greatest-share-0.18",
        where="Sec. V, Fig. 12(b)",
        statement=f"At β₁ = 0.18, {_SIGMA} exceeds 0.95 (purple in the paper) in small patches of "
        "campaigns with a period T_v above 15.87 months. Compared: the greatest σ there.",
        printed=InWords("small purple structures", test=PURPLE),
        tolerance=exact("the edge of the paper's purple class"),
        measure=_purple_structures,
        expected=undetermined(1.0, 0.22, within=0.05),
    ),
    Claim(
        name="control-greatest-share-0.36",
        where="Sec. V, Fig. 12(c)",
        statement=f"At β₁ = 0.36, {_SIGMA} reaches the paper's cyan (0.5 to 0.55) and not its "
        "purple (above 0.95). Compared: the greatest σ away from resonances.",
        printed=InWords("cyan, but no purple", test=ONLY_CYAN),
        tolerance=exact("the edges of the paper's cyan class"),
        measure=_greatest_sigma,
        expected=reproduced(0.53, within=0.02),
        under=SHORT_RUNS,
        served_to_infer=True,
    ),
]
