"""Section 3: period doubling, period halving and a tangent bifurcation, by continuation."""

import functools
from collections.abc import Callable

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    above,
    contradicted,
    exact,
    shared,
    undetermined,
)
from reproductions.li2010.claims import measures
from reproductions.li2010.claims.causes import OTHER_DYNAMICS, UNSTATED_STARTS
from reproductions.li2010.experiments.branches import (
    TANGENT,
    branches,
    case_of,
    points_of,
    width_of,
)
from reproductions.li2010.experiments.windows import CARRIED, FRESH
from reproductions.li2010.model import QUASI_PERIODIC, READING_STEP

VISIBLE = exact(measures.DIAGRAM_STEP)
FEATURES = Series(
    title="Cascades and the tangent bifurcation",
    where="Section 3, Fig. 1(b)",
    statement=(
        "Each is said to be seen in the diagram along a. Compared: the width in a of the widest "
        "one that orbits reach, under two ways to start them. A supercritical flip is one whose "
        "doubled cycle is stable."
    ),
)


@shared
def branch_data(run: Run) -> xr.Dataset:
    return branches(run)


def widths(run: Run, *, change: str, describe: Callable[[xr.Dataset], str]) -> Measured:
    data, found, columns = branch_data(run), {}, {}
    for method in (FRESH, CARRIED):
        case = case_of(change, method)
        found[method] = width_of(data, case)
        text = describe(points_of(data, case)) if found[method] else "none"
        columns[f"The widest, with {method}"] = text
    if not any(found.values()):
        measures.require_bounded_orbits(run)
    return Measured(readings=found, columns=columns)


def cascade_in_words(points: xr.Dataset) -> str:
    a, periods = points["critical_a"].values, points["critical_period"].values
    # The longest period's own bifurcation only bounds the stretch.
    flips = a[periods < periods.max()]
    return (
        f"periods {', '.join(map(str, periods))}, joined by supercritical "
        f"flips at a = {', '.join(f'{x:.6f}' for x in flips)}"
    )


def tangent_in_words(points: xr.Dataset) -> str:
    fold = points.isel(bifurcation=points["critical_kind"] == "fold").isel(bifurcation=0)
    return (
        f"period {fold['critical_period'].item()}, which some orbits reach, born "
        f"with a saddle at a = {fold['critical_a'].item():.6f}"
    )


CLAIMS = [
    Claim(
        name="period-doubling",
        where="Section 3, Fig. 1(b)",
        statement=(
            "Cascades of period doubling can be seen in the diagram along a. Compared: the stretch "
            "of a that the doubled periods of the widest cascade fill. The paper does not say how "
            "its orbits start."
        ),
        printed=InWords("wide enough to be seen", test=above(READING_STEP)),
        tolerance=VISIBLE,
        measure=functools.partial(widths, change="doubling", describe=cascade_in_words),
        expected=undetermined(0.0016083, 0.0044575, within=2e-7),
        cause=UNSTATED_STARTS,
        series=FEATURES,
        row={"Feature": "a cascade of doublings", "Width of": "its doubled periods"},
    ),
    Claim(
        name="period-halving",
        where="Section 3, Fig. 1(b)",
        statement=(
            "Cascades of period halving can be seen in the diagram along a. Compared: the stretch "
            "of a that the periods of the widest cascade fill before its last halving."
        ),
        printed=InWords("wide enough to be seen", test=above(READING_STEP)),
        tolerance=VISIBLE,
        measure=functools.partial(widths, change="halving", describe=cascade_in_words),
        expected=contradicted(3.45e-5, 0, within=2e-7, miss="substantive"),
        cause=OTHER_DYNAMICS,
        series=FEATURES,
        row={"Feature": "a cascade of halvings", "Width of": "its periods before the last halving"},
    ),
    Claim(
        name="tangent-bifurcation",
        where="Section 3, Fig. 1(b)",
        statement=(
            f"The diagram shows a tangent bifurcation between a = {QUASI_PERIODIC[0]} and "
            f"{QUASI_PERIODIC[1]}. Compared: the stretch of a in which a cycle that is born at a "
            "fold there stays stable, for the widest such window that orbits reach."
        ),
        printed=InWords("wide enough to be seen", test=above(READING_STEP)),
        tolerance=VISIBLE,
        measure=functools.partial(widths, change=TANGENT, describe=tangent_in_words),
        expected=undetermined(0.003373, 0, within=2e-6),
        cause=UNSTATED_STARTS,
        series=FEATURES,
        row={
            "Feature": f"a tangent bifurcation between a = {QUASI_PERIODIC[0]} and "
            f"{QUASI_PERIODIC[1]}",
            "Width of": "the stable cycle born there",
        },
    ),
]
