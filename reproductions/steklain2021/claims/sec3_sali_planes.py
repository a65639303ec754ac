"""Sec. III: what the text says the SALI planes look like, whatever SALI may mean.

No reading gives the whole of the described Fig. 1, so none can contradict a part of it alone.
"""

import xarray as xr

from reproductions.audit import Claim, InWords, Measured, Run, above, below, exact, undetermined
from reproductions.steklain2021.claims.common import MORE_THAN_HALF
from reproductions.steklain2021.experiments.alignment import (
    CHOSEN_LENGTH,
    CHOSEN_TANGENTS,
    TANGENTS,
    WEDGE_TANGENTS,
    called_chaotic,
)
from reproductions.steklain2021.experiments.death_rate import PER_YEAR, death_rates
from reproductions.steklain2021.experiments.search import (
    TAPERED,
    VISIBLE_RATIO,
    has_islands,
    readings,
    yearly_readings,
)

# As printed, these give both a main region at high R0 and islands for the text to be describing.
_PLANAR = ("(s, i)", "(s, i) oblique", "(s, ln i)")
_NO_MATCH = "No reading gives the whole of the described Fig. 1."
_TOUCHING = (
    "An island that touches the main region counts as part of it, so where they nearly touch the "
    "value depends on the grid."
)


def _shapes(
    run: Run,
    *,
    tangents: tuple[str, ...] = tuple(TANGENTS),
    lengths: tuple[int, ...] = (CHOSEN_LENGTH,),
) -> dict[str, xr.Dataset]:
    """The measures of each reading's planes, along p."""
    found = {}
    for rate in death_rates(run):
        # Per year, the other tangents mark nearly all of the plane, or nothing at low delta.
        search, names = (
            (yearly_readings(run), (WEDGE_TANGENTS,))
            if rate == PER_YEAR
            else (readings(run), tangents)
        )
        for name in names:
            for length in lengths:
                when = f", t = {length:,}" if len(lengths) > 1 else ""
                found[f"{rate}, {name}{when}"] = search.sel(tangents=name, length=length)
    return found


def _chosen_planes(run: Run) -> xr.Dataset:
    """The planes of our Figs. 1 and 2."""
    return readings(run).sel(tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH)


def _remark_on_wedge(run: Run, sentence: str) -> str:
    """A sentence on the reading per year, filled with its measures at p = 0."""
    if PER_YEAR not in death_rates(run):
        return ""
    planes = yearly_readings(run).sel(length=CHOSEN_LENGTH, p=0)
    wedge = planes.sel(tangents=WEDGE_TANGENTS)
    return " " + sentence.format(
        tangents=WEDGE_TANGENTS,
        main=wedge["main"].item(),
        rest=wedge["island_area"].item(),
        planar=planes["share"].sel(tangents=list(_PLANAR)).min().item(),
    )


def _main_region(run: Run) -> Measured:
    chosen = _chosen_planes(run).sel(p=0)
    unforced = called_chaotic(chosen["log_sali"].sel(delta=0)).mean().item()
    return Measured(
        readings={name: shape["main"][0] for name, shape in _shapes(run).items()},
        detail=(
            f"In our Fig. 1 it begins near R₀ = {chosen['edge'].item():.0f}, and SALI also "
            f"collapses on {unforced:.0%} of the line δ = 0, where chaos is impossible: the "
            "system then has two variables and no seasons."
        )
        + _remark_on_wedge(
            run,
            "With μ per year the text excludes all tangent vectors but those in {tangents}: the "
            "others mark at least {planar:.0%} of the plane, or no region at low δ.",
        ),
    )


def _main_shape(run: Run) -> Measured:
    return Measured(
        readings={name: shape["taper"][0] for name, shape in _shapes(run).items()},
        detail=_NO_MATCH
        + _remark_on_wedge(
            run,
            "As printed, the edge is upright. With μ per year and tangent vectors in {tangents}, "
            "the described wedge appears, on {main:.0%} of the plane. But SALI then marks another "
            "{rest:.0%} above it, where the text reports only small islands, so this is probably "
            "not what the authors ran.",
        ),
    )


def _islands(run: Run) -> Measured:
    shapes = _shapes(run, tangents=(CHOSEN_TANGENTS,), lengths=(CHOSEN_LENGTH, 1000))
    chosen = _chosen_planes(run).sel(p=0)
    return Measured(
        readings={name: has_islands(shape)[0] for name, shape in shapes.items()},
        detail=(
            f"With the reading of our Fig. 1, the search's coarser grid shows "
            f"{chosen['islands'].item()} of them, on {chosen['island_area'].item():.0%} of the "
            "plane."
        )
        + _remark_on_wedge(
            run, "With μ per year, what lies outside covers {rest:.0%} and is not small."
        ),
    )


def _island_place(run: Run) -> Measured:
    shapes = _shapes(run, tangents=_PLANAR, lengths=(CHOSEN_LENGTH, CHOSEN_LENGTH // 2))
    return Measured(
        readings={name: shape["island_place"][0] for name, shape in shapes.items()},
        detail=_NO_MATCH
        + _remark_on_wedge(
            run,
            "As printed, the large islands come first, but the main region has the wrong shape. "
            "With μ per year it has the right shape, but the islands are one large area with "
            "specks around it, and the run length decides.",
        ),
    )


def _main_change(run: Run) -> Measured:
    areas = {name: shape["main"] for name, shape in _shapes(run).items()}
    return Measured(
        readings={name: main[-1] / main[0].where(main[0] > 0) for name, main in areas.items()},
        detail=(
            f"With tangent vectors in {WEDGE_TANGENTS}, SALI falls with the damping of the stable "
            f"orbit, which vaccination weakens. {_TOUCHING}"
        ),
    )


def _island_change(run: Run) -> Measured:
    areas = {name: shape["island_area"] for name, shape in _shapes(run).items()}
    before, after = _chosen_planes(run)["island_area"].values
    return Measured(
        readings={name: area[-1] - area[0] for name, area in areas.items()},
        detail=(
            f"{_NO_MATCH} In ours the islands go from {before:.0%} to {after:.0%} of the plane, "
            "including the band in which the infection dies out. Vaccination stretches the plane "
            "along R₀, so islands at low R₀ widen, while those at high R₀ leave the figure. "
            f"{_TOUCHING}"
        )
        + _remark_on_wedge(run, "With μ per year, the islands are one large area, not small ones."),
    )


CLAIMS = [
    Claim(
        name="sali-main-region",
        where="Sec. III; Fig. 1",
        statement="SALI is below 1e-8 in a large region at high R₀. Compared: the share of the "
        "plane in that region, for each reading of μ and of the tangent vectors.",
        printed=InWords("a main region", test=above(0.1)),
        tolerance=exact("we take a main region to cover at least a tenth of the plane"),
        measure=_main_region,
        expected=undetermined(0.355, 0.514, 0.418, 0.958, 0.0, 0.194, within=0.02),
    ),
    Claim(
        name="sali-main-region-shape",
        where="Sec. III; Fig. 1",
        statement="The main region of small SALI lies at low δ, and reaches larger δ as R₀ grows. "
        "Compared: its area above δ = 0.1 over that below, for each reading of μ and of the "
        "tangent vectors.",
        printed=InWords("a wedge at low δ", test=below(TAPERED)),
        tolerance=exact("we take a wedge to be at most half as wide at high δ"),
        measure=_main_shape,
        expected=undetermined(1.05, 1.02, 1.05, 1.0, None, 0.14, within=0.05),
    ),
    Claim(
        name="sali-islands",
        where="Sec. III; Fig. 1",
        statement="Several small islands of very small SALI lie outside the main region. "
        "Compared: whether three or more reach 1e-12, and together cover less than that region.",
        printed=InWords("several small islands", test=True),
        tolerance=exact(),
        measure=_islands,
        expected=undetermined(True, True, False, False),
    ),
    Claim(
        name="sali-islands-grow",
        where="Sec. III; Fig. 1",
        statement="The islands of small SALI become larger as R₀ increases. Compared: where their "
        "area is centred, from their least R₀ (0) to their greatest (1), in the readings with a "
        "main region at high R₀.",
        printed=InWords("larger at higher R₀", test=MORE_THAN_HALF),
        tolerance=exact("islands that grow with R₀ have most of their area in the upper half"),
        measure=_island_place,
        expected=undetermined(0.23, 0.34, 0.22, 0.31, 0.20, 0.28, 0.47, 0.61, within=0.05),
    ),
    Claim(
        name="sali-main-region-shrinks",
        where="Sec. III; Fig. 2",
        statement="Vaccination shrinks the main region of small SALI. Compared: its area at "
        "p = 0.7 over that at p = 0.",
        printed=InWords("it becomes smaller", test=below(VISIBLE_RATIO)),
        tolerance=exact("we take the loss of a tenth as the least that the figure could show"),
        measure=_main_change,
        expected=undetermined(0.99, 1.11, 1.01, 0.89, None, 0.0, within=0.03),
    ),
    Claim(
        name="sali-islands-shrink",
        where="Secs. III and IV; Fig. 2",
        statement="Vaccination shrinks the islands of small SALI. Compared: their share of the "
        "plane at p = 0.7, less that at p = 0.",
        printed=InWords("they become smaller", test=below(0, strict=True)),
        tolerance=exact("a direction of change"),
        measure=_island_change,
        expected=undetermined(0.119, 0.096, 0.112, -0.009, 0.044, -0.11, relative=0.2),
    ),
]
