"""Section 3: period doubling, period halving and a tangent bifurcation, by continuation."""

import functools

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    contradicted,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.li2010.experiments.branches import TANGENT, branches, case_of
from reproductions.li2010.experiments.windows import CARRIED, FRESH
from reproductions.li2010.model import QUASI_PERIODIC, READING_STEP

VISIBLE = exact("the step to which the paper reads its diagram, 1/465")


@shared
def branch_data(run: Run) -> xr.Dataset:
    return branches(run)


def points_of(run: Run, case: str) -> xr.Dataset:
    """The bifurcations of one case, as a grows."""
    data = branch_data(run)
    return data.isel(bifurcation=data["critical_case"] == case).sortby("critical_a")


def cascade_widths(run: Run, *, change: str) -> Measured:
    widths, sentences = {}, []
    for method in (FRESH, CARRIED):
        points = points_of(run, case_of(change, method))
        a, periods = points["critical_a"].values, points["critical_period"].values
        if len(a) < 2:
            widths[method], text = 0.0, "there is none"
        else:
            # The longest period's own bifurcation only bounds the stretch.
            flips = a[periods < periods.max()]
            widths[method] = float(np.ptp(a))
            text = (
                f"the widest has the periods {', '.join(map(str, periods))}, joined by "
                f"supercritical flips at a = {', '.join(f'{x:.6f}' for x in flips)}"
            )
        sentences.append(f"With {method}, {text}.")
    return Measured(readings=widths, detail=" ".join(sentences))


def tangent_bifurcation(run: Run) -> Measured:
    fold = points_of(run, TANGENT)
    if not fold.sizes["bifurcation"]:
        return Measured(False)
    return Measured(
        True,
        detail=(
            f"A stable cycle of period {fold['critical_period'].item()} and a saddle are born "
            f"together at a = {fold['critical_a'].item():.6f}. Just below that, orbits from the "
            f"same point are chaotic, with an exponent of {fold['exponent_before_fold']:.2f} "
            "per step."
        ),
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
        measure=functools.partial(cascade_widths, change="doubling"),
        expected=undetermined(0.0016083, 0.0044575, within=2e-7),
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
        measure=functools.partial(cascade_widths, change="halving"),
        expected=contradicted(3.45e-5, 0, within=2e-7, miss="substantive"),
    ),
    Claim(
        name="tangent-bifurcation",
        where="Section 3, Fig. 1(b)",
        statement=(
            f"A tangent bifurcation occurs between a = {QUASI_PERIODIC[0]} and "
            f"{QUASI_PERIODIC[1]}. Compared: whether a fold there gives birth to a stable and an "
            "unstable cycle, with chaos on its other side."
        ),
        printed=True,
        tolerance=exact(),
        measure=tangent_bifurcation,
        expected=reproduced(),
    ),
]
