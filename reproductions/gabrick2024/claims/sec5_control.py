"""Secs. V and VI on Fig. 12: the planes of σ, and which attractor a campaign selects."""

from collections.abc import Callable
from dataclasses import replace

import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    contradicted,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import control, run_lengths
from reproductions.gabrick2024.experiments import control_account as account
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, STARTS
from reproductions.gabrick2024.experiments.control import INFERRED_TRANSIENT, LONG_TRANSIENT
from reproductions.gabrick2024.experiments.outbreaks import BISTABLE
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.experiments.run_lengths import SHORT_RUNS
from reproductions.gabrick2024.model import CAMPAIGN
from sircore import largest_exponent

_SEARCH = run_lengths.transient_search.settings["standard"]
_GRID = replace(_SEARCH.coarse, starts=64)
_SIGMA = "σ (the share of the starts that reach the cycle called period 1)"
_OUR_BOUND = exact("our bound for the paper's words")
_NEARLY_ALL = account.PURPLE
_plane = shared(control.sigma_plane)


def _sigma(run: Run, *, beta1: float, years: int = INFERRED_TRANSIENT) -> xr.DataArray:
    """Over a coarse plane, after a transient of so many years."""
    return _plane(run, beta1=beta1, grid=_GRID.after(years))["sigma"]


def _greatest_at_resonance(run: Run, years: int) -> xr.DataArray:
    """σ in panel (b)."""
    return run_lengths.greatest_resonant_sigma(run, beta1=0.18, grid=_GRID.after(years))


def _share_of_cells(run: Run, share: Callable[..., xr.DataArray], *, beta1: float) -> Measured:
    sigma = _sigma(run, beta1=beta1)
    varied, constant = account.campaigns(sigma), sigma.isel(xi=0)
    detail = (
        f"σ has the median {varied.median():.2f} and the mean {varied.mean():.2f} over the "
        f"campaigns, against {constant.mean():.2f} under constant vaccination."
    )
    return Measured(share(sigma), detail=detail)


def _purple_structures(run: Run) -> Measured:
    """The one statement that the inferred transient fails, so it cannot be judged under it."""
    elsewhere = _sigma(run, beta1=0.18, years=LONG_TRANSIENT).max()
    return Measured(
        readings={
            f"after {years} years": _greatest_at_resonance(run, years)
            for years in (LONG_TRANSIENT, INFERRED_TRANSIENT)
        },
        detail="The structures are there, at T_v = 36 and 18 months, in resonance with the "
        "three-year cycle. But the starts take longer to reach it than the short runs that the "
        "paper's account of Fig. 12(c) points to. "
        f"Away from resonances σ is at most {elsewhere:.2f}.",
    )


def _greatest_sigma(run: Run) -> Measured:
    late = account.campaigns(_sigma(run, beta1=run_lengths.UNSETTLED, years=LONG_TRANSIENT))
    detail = (
        f"After {LONG_TRANSIENT} years σ reaches {late.max():.2f}, and exceeds "
        f"{printed.SIGMA_CYAN} under {(late > printed.SIGMA_CYAN).mean():.0%} of the campaigns. "
        "These turn chaos into a transient, which ends on the four-year cycle."
    )
    every_start = replace(_SEARCH, leader_starts=len(STARTS))
    return Measured(run_lengths.greatest_sigma(run, every_start, INFERRED_TRANSIENT), detail=detail)


def _bistable_sigma(run: Run, years: int) -> xr.DataArray:
    """Where chaos and a cycle coexist: panels (b) and (c), along "beta1"."""
    return xr.concat([_sigma(run, beta1=beta1, years=years) for beta1 in BISTABLE], "beta1")


@shared
def _chaotic_share(run: Run) -> xr.DataArray:
    """Of the starts in each cell of those panels, those with a positive Lyapunov exponent.

    That needs no test of period 1, which the paper does not give.
    """
    sigma, panels = _bistable_sigma(run, INFERRED_TRANSIENT), []
    cells = {name: sigma[name].values for name in account.CELLS}
    for beta1 in BISTABLE:
        flow, section = _GRID.times.setup(run, CAMPAIGN, beta1, **cells)
        exponent = largest_exponent(flow, _GRID.start_states, **section)
        panels.append((exponent > CHAOTIC).mean("start"))
    return xr.concat(panels, "beta1")


def _selects_the_cycle(run: Run) -> Measured:
    planes = [_sigma(run, beta1=beta1, years=LONG_TRANSIENT) for beta1 in SEASONALITIES]
    off = [account.campaigns(sigma).max() for sigma in planes]
    resonant = _greatest_at_resonance(run, LONG_TRANSIENT)
    detail = (
        "At β₁ = 0.18 it takes a campaign in resonance with the cycle; the others give at most "
        f"{off[1]:.2f}. At 0.18 and 0.36 the last starts take centuries to leave chaos."
    )
    return Measured([off[0], max(off[1], resonant), off[2]], detail=detail)


def _chaos_preferred(run: Run) -> Measured:
    late = account.below_half(_bistable_sigma(run, LONG_TRANSIENT))
    detail = (
        f"After {LONG_TRANSIENT} years, fewer than half of the starts have reached the cycle under "
        f"{late[0]:.0%} and {late[1]:.0%} of the campaigns."
    )
    mostly_chaotic = account.campaigns(_chaotic_share(run)) > 0.5
    return Measured(mostly_chaotic.mean(account.CELLS), detail=detail)


def _basin_destroyed(run: Run) -> Measured:
    gone = account.campaigns(_chaotic_share(run)) >= 1 - printed.SIGMA_BLACK
    slow = gone.sel(omega_v=slice(account.SLOW))
    faster = gone.sel(omega_v=slice(account.SLOW, None))
    # The paper says that panel (a) is mostly orange, which holds whatever its axes span.
    typical = account.is_red_or_orange(account.campaigns(_sigma(run, beta1=0.07)))
    early = account.black(_bistable_sigma(run, INFERRED_TRANSIENT)).mean()
    late = account.black(_bistable_sigma(run, LONG_TRANSIENT)).mean()
    detail = (
        f"Chaos takes the basin under {slow.mean():.0%} of the campaigns with a period above 15.87 "
        f"months, {faster.mean():.0%} of the faster ones, and {gone.where(typical).mean():.0%} of "
        "those that are red or orange in Fig. 12(a), which by the paper's account are the "
        "majority. The share σ of the starts that reach the cycle is at most "
        f"{printed.SIGMA_BLACK} under {early:.0%} of the campaigns, and under {late:.0%} after "
        f"{LONG_TRANSIENT} years. Elsewhere the cycle lives on as regular outbreaks of varying "
        "height, which a strict test for repeating values would count as lost."
    )
    return Measured(gone.mean(), detail=detail)


def _growth(share: xr.DataArray) -> xr.DataArray:
    """Under each campaign, as a multiple of the share under constant vaccination."""
    return account.campaigns(share) / share.isel(xi=0).mean("omega_v")


def _chaos_gained(run: Run) -> Measured:
    growth = _growth(_chaotic_share(run))
    late = _growth(1 - _bistable_sigma(run, LONG_TRANSIENT)).mean(account.CELLS) - 1
    return Measured(
        readings={
            "under some campaigns": growth.max(account.CELLS),
            "on average over the campaigns": growth.mean(account.CELLS),
        },
        detail=f"After {LONG_TRANSIENT} years, the share of the starts that miss the cycle has "
        f"changed on average by {late[0]:+.0%} at β₁ = 0.18 and by {late[1]:+.0%} at 0.36.",
    )


def preference_claim(name: str, *, beta1: float, panel: str, expected: Expected) -> Claim:
    return Claim(
        name=name, where=f"Sec. V, Fig. 12({panel})", under=SHORT_RUNS,
        statement=f"At β₁ = {beta1}, {_SIGMA} is below 0.5 under most campaigns. Compared: the "
        "share of such campaigns.",
        printed=InWords("most campaigns", test=account.MAJORITY), tolerance=_OUR_BOUND,
        measure=lambda run: _share_of_cells(run, account.below_half, beta1=beta1),
        expected=expected,
    )  # fmt: skip


CLAIMS = [
    Claim(
        name="control-period-1-takes-over", where="Sec. V, Fig. 12(a)", under=SHORT_RUNS,
        statement=f"At β₁ = 0.07, {_SIGMA} exceeds 0.95 under a sizeable range of campaigns with a "
        "period T_v above 15.87 months. Compared: the share of such campaigns for which it does.",
        printed=InWords("a significant range", test=account.SIZEABLE), tolerance=_OUR_BOUND,
        measure=lambda run: _share_of_cells(run, account.purple_when_slow, beta1=0.07),
        expected=reproduced(0.343, relative=0.1),
    ),
    Claim(
        name="control-period-2-remains", where="Sec. V, Fig. 12(a)", under=SHORT_RUNS,
        statement="At β₁ = 0.07, under campaigns with a period T_v below 7.93 months, most starts "
        "reach the period-2 attractor. Compared: their share Δ, as the mean over those campaigns.",
        printed=InWords("most starts", test=account.MAJORITY), tolerance=_OUR_BOUND,
        measure=lambda run: account.mean_when_fast(_plane(run, beta1=0.07, grid=_GRID)["delta"]),
        expected=reproduced(0.707, relative=0.02),
    ),
    Claim(
        name="control-typical-share", where="Sec. V, Fig. 12(a)", under=SHORT_RUNS,
        statement=f"At β₁ = 0.07, {_SIGMA} is near 0.2 under most campaigns. Compared: the share "
        "of the campaigns with σ in that class of the paper's colour scale, 0.05 to 0.45.",
        printed=InWords("most of the plane", test=account.MAJORITY), tolerance=_OUR_BOUND,
        measure=lambda run: _share_of_cells(run, account.red_or_orange, beta1=0.07),
        expected=reproduced(0.66, relative=0.05),
    ),
    preference_claim("control-chaos-preferred-0.18", beta1=0.18, panel="b",
                     expected=reproduced(1.0, relative=0.04)),
    preference_claim("control-chaos-preferred-0.36", beta1=0.36, panel="c",
                     expected=reproduced(0.99, relative=0.04)),
    Claim(
        name="control-greatest-share-0.18", where="Sec. V, Fig. 12(b)",
        statement=f"At β₁ = 0.18, {_SIGMA} exceeds 0.95 (purple in the paper) in small patches of "
        "campaigns with a period T_v above 15.87 months. Compared: the greatest σ there.",
        printed=InWords("small purple structures", test=account.PURPLE),
        tolerance=exact("the edge of the paper's purple class"),
        measure=_purple_structures, expected=undetermined(1.0, 0.22, within=0.05),
    ),
    Claim(
        name="control-greatest-share-0.36",
        where="Sec. V, Fig. 12(c)", under=SHORT_RUNS, served_to_infer=True,
        statement=f"At β₁ = 0.36, {_SIGMA} reaches the paper's cyan (0.5 to 0.55) and not its "
        "purple (above 0.95). Compared: the greatest σ away from resonances.",
        printed=InWords("cyan, but no purple", test=account.CYAN),
        tolerance=exact("the edges of the paper's cyan class"),
        measure=_greatest_sigma, expected=reproduced(0.53, within=0.02),
    ),
    Claim(
        name="control-selects-the-cycle", where="Lead paragraph; Sec. VI",
        statement="A campaign can be chosen that leads nearly every start to the regular "
        "attractor. Compared: the greatest share σ of the starts that reach it in 500 years, at "
        "β₁ = 0.07, 0.18 and 0.36.",
        printed=InWords("either attractor can be selected", test=_NEARLY_ALL),
        tolerance=_OUR_BOUND,
        measure=_selects_the_cycle, expected=reproduced([1.0, 1.0, 1.0], within=0.04),
    ),
    Claim(
        name="control-selects-chaos", where="Lead paragraph; Secs. I and VI", under=SHORT_RUNS,
        statement="A campaign can be chosen that destroys the cycle's basin and leads nearly every "
        "start to chaos. Compared: the greatest chaotic share at β₁ = 0.18 and 0.36.",
        printed=InWords("either attractor can be selected", test=_NEARLY_ALL),
        tolerance=_OUR_BOUND,
        measure=lambda run: account.campaigns(_chaotic_share(run)).max(account.CELLS),
        expected=reproduced([1.0, 1.0], within=0.02),
    ),
    Claim(
        name="control-chaos-stays-preferred", where="Title; Sec. V", under=SHORT_RUNS,
        statement="Under most campaigns, most starts still reach chaos. Compared: the share of "
        "such campaigns at β₁ = 0.18 and 0.36.",
        printed=InWords("the preference for chaos remains", test=account.MAJORITY),
        tolerance=_OUR_BOUND,
        measure=_chaos_preferred, expected=reproduced([1.0, 0.86], within=0.05),
    ),
    Claim(
        name="control-destroys-periodic-basins",
        where="Abstract; Sec. VI", headline=True, under=SHORT_RUNS,
        statement="Where chaos and a cycle coexist, a periodic campaign all but destroys the "
        "cycle's basin. Compared: the share of the campaigns of Fig. 12(b, c) under which at "
        "least 95% of the starts are chaotic.",
        printed=InWords("almost all periodic basins are destroyed", test=account.MAJORITY),
        tolerance=_OUR_BOUND,
        measure=_basin_destroyed, expected=contradicted(0.18, within=0.02, miss="substantive"),
    ),
    Claim(
        name="control-enlarges-chaotic-basin", where="Sec. VI", under=SHORT_RUNS,
        statement="A periodic campaign enlarges the chaotic basin. Compared: the chaotic share of "
        "the starts, as a multiple of that under constant vaccination, at β₁ = 0.18 and 0.36.",
        printed=InWords("the chaotic basin grows", test=above(1, strict=True)),
        tolerance=Tolerance(0.02, "one start among those that are chaotic at ξ = 0"),
        measure=_chaos_gained, expected=undetermined([1.28, 1.31], [1.074, 0.906], relative=0.025),
    ),
]  # fmt: skip
