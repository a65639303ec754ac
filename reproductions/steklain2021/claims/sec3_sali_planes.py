"""Sec. III: what the text says the SALI planes look like, whatever SALI may mean.

These six served to infer the setting. Here they are measured on the cells of Figs. 1 and 2.
"""

import math

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    above,
    below,
    exact,
    reproduced,
)
from reproductions.steklain2021.claims.measures import MORE_THAN_HALF, SMALLER
from reproductions.steklain2021.experiments.alignment import is_marked
from reproductions.steklain2021.experiments.features import (
    TAPERED,
    VISIBLE_RATIO,
    has_islands,
    shapes,
)
from reproductions.steklain2021.experiments.grids import percent
from reproductions.steklain2021.experiments.inferred_setting import SETTING
from reproductions.steklain2021.experiments.planes import sali_planes

FEATURES = Series(
    title="What the pictures of SALI look like",
    where="Secs. III and IV; Figs. 1 and 2",
    statement="The text describes where SALI is below 1e-8: in a large main region, and in islands "
    "outside it. These rows test that description, and not whether those epidemics are chaotic.",
)


def _unvaccinated(run: Run) -> xr.Dataset:
    return shapes(sali_planes(run)["log_sali"].isel(p=0))


def _if_present(measure: xr.DataArray) -> float | None:
    """A region's measure, or None if it is absent. A run that failed never gets this far."""
    return None if math.isnan(measure.item()) else measure.item()


def _main_region(run: Run) -> Measured:
    shape = _unvaccinated(run)
    unforced = is_marked(sali_planes(run)["log_sali"].isel(p=0, delta=0)).mean().item()
    return Measured(
        shape["main"],
        detail=(
            f"It begins near R₀ = {shape['edge'].item():.0f}. SALI marks {percent(unforced)} of "
            "the line δ = 0, where chaos is impossible: s and i then form a system of two "
            "variables without seasons."
        ),
    )


def _islands(run: Run) -> Measured:
    shape = _unvaccinated(run)
    return Measured(
        has_islands(shape),
        detail=f"There are {shape['islands'].item()}, on {percent(shape['island_area'].item())} of "
        "the plane. They include pieces of the main region's ragged edge.",
    )


def _left_by_vaccination(run: Run, name: str) -> Measured:
    areas = shapes(sali_planes(run)["log_sali"])[name]
    listing = ", ".join(f"{percent(x.item())} at p = {x['p'].item():g}" for x in areas)
    return Measured(
        areas[-1] / areas[0] if areas[0] else None, detail=f"The share of the plane is {listing}."
    )


CLAIMS = [
    Claim(
        name="sali-main-region",
        where="Sec. III; Fig. 1",
        statement="SALI is below 1e-8 in a large region at high R₀. Compared: the share of the "
        "plane in that region.",
        printed=InWords("a main region at high R₀", test=above(0.1)),
        tolerance=exact("we take a main region to cover at least a tenth of the plane"),
        measure=_main_region,
        expected=reproduced(0.146, within=0.015),
        under=SETTING,
        served_to_infer=True,
        series=FEATURES,
        row={"quantity": "the main region's share of the plane"},
    ),
    Claim(
        name="sali-main-region-shape",
        where="Sec. III; Fig. 1",
        statement="The main region of small SALI lies at low δ, and reaches larger δ as R₀ grows. "
        "Compared: its area above δ = 0.1 divided by that below.",
        printed=InWords("at low δ, reaching larger δ as R₀ grows", test=below(TAPERED)),
        tolerance=exact("we take such a region to be at most half as wide at high δ"),
        measure=lambda run: _if_present(_unvaccinated(run)["taper"]),
        expected=reproduced(0.0, within=0.02),
        under=SETTING,
        served_to_infer=True,
        series=FEATURES,
        row={"quantity": "its area above δ = 0.1, divided by that below"},
    ),
    Claim(
        name="sali-islands",
        where="Sec. III; Fig. 1",
        statement="Several small islands of very small SALI lie outside the main region. "
        "Compared: whether three or more reach 1e-12, and together cover less than that region.",
        printed=InWords("several small islands", test=True),
        tolerance=exact(),
        measure=_islands,
        expected=reproduced(),
        under=SETTING,
        served_to_infer=True,
        series=FEATURES,
        row={
            "quantity": "whether three or more islands reach a SALI of 1e-12, and together cover "
            "less than the main region",
        },
    ),
    Claim(
        name="sali-islands-grow",
        where="Sec. III; Fig. 1",
        statement="The islands of small SALI become larger as R₀ increases. Compared: where their "
        "area is centred, from their least R₀ (0) to their greatest (1).",
        printed=InWords("larger at higher R₀", test=MORE_THAN_HALF),
        tolerance=exact("islands that grow with R₀ have most of their area in the upper half"),
        measure=lambda run: _if_present(_unvaccinated(run)["island_place"]),
        expected=reproduced(0.55, within=0.08),
        under=SETTING,
        served_to_infer=True,
        series=FEATURES,
        row={
            "quantity": "the centre of the islands' area, from their least R₀ (0) to their "
            "greatest (1)",
        },
    ),
    Claim(
        name="sali-main-region-shrinks",
        where="Sec. III; Fig. 2",
        statement="Vaccination shrinks the main region of small SALI. Compared: its area at p = "
        "0.7 divided by that at p = 0.",
        printed=InWords("vaccination shrinks it", test=below(VISIBLE_RATIO)),
        tolerance=SMALLER,
        measure=lambda run: _left_by_vaccination(run, "main"),
        expected=reproduced(0.0, within=0.01),
        under=SETTING,
        served_to_infer=True,
        series=FEATURES,
        row={"quantity": "the main region's area at p = 0.7, divided by that at p = 0"},
    ),
    Claim(
        name="sali-islands-shrink",
        where="Secs. III and IV; Fig. 2",
        statement="Vaccination shrinks the islands of small SALI. Compared: their area at p = 0.7 "
        "divided by that at p = 0.",
        printed=InWords("vaccination shrinks them", test=below(VISIBLE_RATIO)),
        tolerance=SMALLER,
        measure=lambda run: _left_by_vaccination(run, "island_area"),
        expected=reproduced(0.0, within=0.01),
        under=SETTING,
        served_to_infer=True,
        series=FEATURES,
        row={"quantity": "the same for the islands"},
    ),
]
