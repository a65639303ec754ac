"""The abstract and Sec. VI on Fig. 12: whether a campaign selects an attractor, and which.

A start is chaotic here if its Lyapunov exponent is positive. That needs no test of period 1, which
the paper does not give.
"""

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    contradicted,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024.claims.control import (
    OUR_BOUND,
    PLANE,
    greatest_resonant_sigma,
    shares,
)
from reproductions.gabrick2024.experiments.basins import (
    SEASONALITIES,
    STARTS,
    params_at,
    spread_starts,
)
from reproductions.gabrick2024.experiments.control import INFERRED_TRANSIENT, LONG_TRANSIENT
from reproductions.gabrick2024.experiments.outbreaks import BISTABLE
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.experiments.transients import SHORT_RUNS
from reproductions.gabrick2024.model import CAMPAIGN
from reproductions.gabrick2024.printed_planes import (
    BLACK,
    BLUE,
    MOST,
    SLOW,
    below_half,
    black,
    campaigns,
    is_red_or_orange,
)
from sircore import lyapunov

_NEARLY_ALL = above(BLUE, strict=True)
_CELLS = ["omega_v", "xi"]


def _sigma(run: Run, transient: int) -> xr.DataArray:
    """Where chaos and a cycle coexist: panels (b) and (c), along "beta1"."""
    return xr.concat([shares(run, beta1, transient)["sigma"] for beta1 in BISTABLE], "beta1")


@shared
def _chaotic_share(run: Run) -> xr.DataArray:
    """Of the starts in each cell of those panels, after the inferred transient."""
    cells, panels = _sigma(run, INFERRED_TRANSIENT), []
    for beta1 in BISTABLE:
        params = params_at(run, CAMPAIGN, beta1, **{name: cells[name].values for name in _CELLS})
        flow, section = PLANE.times.flow(CAMPAIGN, params), PLANE.times.section(params)
        exponents = lyapunov(flow, STARTS[spread_starts(PLANE.starts)], **section)["exponents"]
        panels.append((exponents > CHAOTIC).mean(["start", "index"]))
    return xr.concat(panels, "beta1")


def _selects_the_cycle(run: Run) -> Measured:
    off = [campaigns(shares(run, x, LONG_TRANSIENT)["sigma"]).max() for x in SEASONALITIES]
    resonant = greatest_resonant_sigma(run, 0.18, LONG_TRANSIENT)
    detail = (
        "At β₁ = 0.18 it takes a campaign in resonance with the cycle; the others give at most "
        f"{off[1]:.2f}. At 0.18 and 0.36 the last starts take centuries to leave chaos."
    )
    return Measured([off[0], max(off[1], resonant), off[2]], detail=detail)


def _selects_chaos(run: Run) -> xr.DataArray:
    return campaigns(_chaotic_share(run)).max(_CELLS)


def _chaos_preferred(run: Run) -> Measured:
    late = below_half(_sigma(run, LONG_TRANSIENT))
    detail = (
        f"After {LONG_TRANSIENT} years, fewer than half of the starts have reached the cycle under "
        f"{late[0]:.0%} and {late[1]:.0%} of the campaigns."
    )
    return Measured((campaigns(_chaotic_share(run)) > 0.5).mean(_CELLS), detail=detail)


def _destroyed(run: Run) -> Measured:
    gone = campaigns(_chaotic_share(run)) >= 1 - BLACK
    # The paper says that panel (a) is mostly orange, which holds whatever its axes span.
    typical = is_red_or_orange(campaigns(shares(run, 0.07, INFERRED_TRANSIENT)["sigma"]))
    early, late = (black(_sigma(run, x)).mean() for x in (INFERRED_TRANSIENT, LONG_TRANSIENT))
    detail = (
        f"Chaos takes the basin under {gone.sel(omega_v=slice(SLOW)).mean():.0%} of the campaigns "
        f"with a period above 15.87 months, {gone.sel(omega_v=slice(SLOW, None)).mean():.0%} of "
        f"the faster ones, and {gone.where(typical).mean():.0%} of those that are red or orange in "
        "Fig. 12(a), which by the paper's account are the majority. The share σ of the starts that "
        f"reach the cycle is at most {BLACK} under {early:.0%} of the campaigns, and under "
        f"{late:.0%} after {LONG_TRANSIENT} years. Elsewhere the cycle lives on as regular "
        "outbreaks of varying height, which a strict test for repeating values would count as lost."
    )
    return Measured(gone.mean(), detail=detail)


def _growth(share: xr.DataArray) -> xr.DataArray:
    """Under each campaign, as a multiple of the share under constant vaccination."""
    return campaigns(share) / share.isel(xi=0).mean("omega_v")


def _chaos_gained(run: Run) -> Measured:
    growth = _growth(_chaotic_share(run))
    late = _growth(1 - _sigma(run, LONG_TRANSIENT)).mean(_CELLS) - 1
    return Measured(
        readings={
            "under some campaigns": growth.max(_CELLS),
            "on average over the campaigns": growth.mean(_CELLS),
        },
        detail=f"After {LONG_TRANSIENT} years, the share of the starts that miss the cycle has "
        f"changed on average by {late[0]:+.0%} at β₁ = 0.18 and by {late[1]:+.0%} at 0.36.",
    )


CLAIMS = [
    Claim(
        name="control-selects-the-cycle",
        where="Lead paragraph; Sec. VI",
        statement="A campaign can be chosen that leads nearly every start to the regular "
        "attractor. Compared: the greatest share σ of the starts that reach it in 500 years, at "
        "β₁ = 0.07, 0.18 and 0.36.",
        printed=InWords("either attractor can be selected", test=_NEARLY_ALL),
        tolerance=OUR_BOUND,
        measure=_selects_the_cycle,
        expected=reproduced([1.0, 1.0, 1.0], within=0.04),
    ),
    Claim(
        name="control-selects-chaos",
        where="Lead paragraph; Secs. I and VI",
        statement="A campaign can be chosen that destroys the cycle's basin and leads nearly every "
        "start to chaos. Compared: the greatest chaotic share at β₁ = 0.18 and 0.36.",
        printed=InWords("either attractor can be selected", test=_NEARLY_ALL),
        tolerance=OUR_BOUND,
        measure=_selects_chaos,
        expected=reproduced([1.0, 1.0], within=0.02),
        under=SHORT_RUNS,
    ),
    Claim(
        name="control-chaos-stays-preferred",
        where="Title; Sec. V",
        statement="Under most campaigns, most starts still reach chaos. Compared: the share of "
        "such campaigns at β₁ = 0.18 and 0.36.",
        printed=InWords("the preference for chaos remains", test=MOST),
        tolerance=OUR_BOUND,
        measure=_chaos_preferred,
        expected=reproduced([1.0, 0.86], within=0.05),
        under=SHORT_RUNS,
    ),
    Claim(
        name="control-destroys-periodic-basins",
        where="Abstract; Sec. VI",
        statement="Where chaos and a cycle coexist, a periodic campaign all but destroys the "
        "cycle's basin. Compared: the share of the campaigns of Fig. 12(b, c) under which at "
        "least 95% of the starts are chaotic.",
        printed=InWords("almost all periodic basins are destroyed", test=MOST),
        tolerance=OUR_BOUND,
        measure=_destroyed,
        expected=contradicted(0.18, within=0.02, miss="substantive"),
        headline=True,
        under=SHORT_RUNS,
    ),
    Claim(
        name="control-enlarges-chaotic-basin",
        where="Sec. VI",
        statement="A periodic campaign enlarges the chaotic basin. Compared: the chaotic share of "
        "the starts, as a multiple of that under constant vaccination, at β₁ = 0.18 and 0.36.",
        printed=InWords("the chaotic basin grows", test=above(1, strict=True)),
        tolerance=Tolerance(0.02, "one start among those that are chaotic at ξ = 0"),
        measure=_chaos_gained,
        expected=undetermined([1.28, 1.31], [1.074, 0.906], relative=0.025),
        under=SHORT_RUNS,
    ),
]
