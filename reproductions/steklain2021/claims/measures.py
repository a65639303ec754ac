"""What the claims share: bounds, causes, and a measurement after two transients."""

from collections.abc import Callable

import xarray as xr

from reproductions.audit import Measured, Run, Series, above, exact, fixed_parameter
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
        "SALI was devised for systems without friction, which conserve the volume of a set of "
        "states. This model shrinks that volume. Under the inferred setting, SALI compares the "
        "directions in which two neighbouring orbits differ from a third. Orbits that settle on "
        "one stable cycle come to differ only in the recovered share r, whose differences fade "
        "slowest. So the directions line up, and SALI falls to zero. Chaotic orbits part, and "
        "their differences point anywhere. The marked cells and the chaotic ones thus hardly "
        "overlap (fig01_lyapunov). Vaccination slows the settling, so what it shrinks in Fig. 2 is "
        "the marked part of the stable region."
    ),
    TRANSIENTS: (
        "Under strong seasons, epidemics at almost any R₀ and any vaccinated share p are chaotic "
        "for centuries. Only where R₀ (1 − p) is high does the chaos last; the rest settle over "
        "thousands of years (fig02_transients). The paper does not say which span of time it "
        "means."
    ),
}

TRUE_CHAOS = Series(
    title="Where the chaos is, and what vaccination does to it",
    where="Abstract; Secs. III and IV; Figs. 1 and 2",
    statement="Here chaos means a positive Lyapunov exponent, and areas are those of Fig. 1, over "
    "R₀ and the seasonality δ. The vaccinated share p is 0 unless given. Each claim is measured at "
    "the end of SALI's run, and again after a very long one.",
)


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
