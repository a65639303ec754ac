"""What the claims share: bounds, causes, and a measurement after two transients."""

from collections.abc import Callable

import xarray as xr

from reproductions.audit import Measured, Run, above, exact, fixed_parameter
from reproductions.steklain2021.experiments.long_run import long_run
from reproductions.steklain2021.experiments.transients import is_chaotic

MORE_THAN_HALF = above(0.5, strict=True)
MOST_CASES = exact("a statement about most cases: more than half")
TREND = exact("a trend read from a coloured plane must hold over more than half of it")
SMALLER = exact("we take the loss of a tenth as the least that a figure could show")
# As a share of the highest peak in a panel, and so of its colour scale.
VISIBLE_CHANGE = 0.01

INVERTED, TRANSIENTS = "SALI marks the stable region", "long chaotic transients"
CAUSES = {
    INVERTED: (
        "SALI was devised for systems that conserve volume, and this one contracts it. Under the "
        "inferred setting, orbits that converge on one stable cycle come to differ only in r, "
        "which decays slowest, so their differences line up and SALI collapses. Chaotic orbits "
        "part, and their differences point anywhere. The marked cells and the chaotic ones hardly "
        "overlap (fig01_lyapunov). Vaccination slows the convergence, so what it shrinks in Fig. 2 "
        "is the marked part of the stable region."
    ),
    TRANSIENTS: (
        "Under strong seasons, epidemics at almost any R₀ and p are chaotic for centuries. Only "
        "where R₀ (1 − p) is high does the chaos last; the rest settle over thousands of years "
        "(fig02_transients). The paper does not say which span of time it means."
    ),
}


def after_each_transient(
    run: Run,
    *,
    value: Callable[[xr.Dataset], float | None],
    remark: Callable[[xr.Dataset], str],
    closing: str = "",
) -> Measured:
    """Measure the planes along p, with "chaotic", after the shortest transient and the longest."""
    found, readings, remarks = long_run(run), {}, []
    for stage in (0, -1):
        planes = found.assign(chaotic=is_chaotic(found)).isel(transient=stage)
        years = f"{planes['transient'].item() * fixed_parameter(found, 'omega'):,.0f} years"
        readings[f"after {years}"] = value(planes)
        remarks.append(f"After {years}, {remark(planes)}.")
    return Measured(readings=readings, detail=" ".join([*remarks, closing]).strip())
