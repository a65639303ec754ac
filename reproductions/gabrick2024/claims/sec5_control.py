"""Secs. V and VI on Fig. 12: the planes of σ, and which attractor a campaign selects."""

import xarray as xr

from reproductions.audit import (
    Between,
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    Tolerance,
    above,
    exact,
    reproduced,
    shared,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments import sigma_statistics as stats
from reproductions.gabrick2024.experiments.basins import BISTABLE
from reproductions.gabrick2024.experiments.sigma_statistics import MAJORITY, PERIOD_TEST

_SIGMA = "σ (the share of the starts that reach period 1)"
_OUR_BOUND = exact("our bound for the paper's words")
_CLASS_EDGE = exact("the paper's colour classes")
_PURPLE = above(printed.SIGMA_BLUE, strict=True)
_CYAN = Between(printed.SIGMA_WHITE, printed.SIGMA_CYAN)
_BY_PERIOD, _BY_CURVES = "outbreaks must repeat", "heights may vary"
_COLOURS = Series(
    title="The colours of Fig. 12",
    where="Sec. V",
    statement="σ and Δ are the shares of the starts that reach periods 1 and 2. Slow campaigns "
    "have periods above 15.87 months, and fast ones below 7.93.",
)
_SELECTION = Series(
    title="Selection by a campaign",
    where="Title; abstract; lead paragraph; Secs. I, V and VI",
    statement="A basin is measured as a share of the starts. Pairs are at β₁ = 0.18 and 0.36.",
)
planes = shared(lambda run: control.sigma_planes(run))


def _plane(run: Run, name: str, *, beta1: float) -> xr.DataArray:
    return planes(run)[name].sel(beta1=beta1)


def _bistable(run: Run, name: str) -> xr.DataArray:
    """Panels (b) and (c), where chaos and a cycle coexist."""
    return planes(run)[name].sel(beta1=[*BISTABLE])


def _without_campaign(share: xr.DataArray) -> xr.DataArray:
    return share.isel(xi=0).mean("omega_v", skipna=False)


def _row(beta1: float, compared: str) -> dict[str, str]:
    return {"β₁": f"{beta1}", "compared": compared}


def _change(sigma: xr.DataArray) -> dict[str, str]:
    means = f"{stats.mean(sigma):.2f} ({_without_campaign(sigma):.2f})"
    return {"mean σ (same starts, no campaign)": means}


def _takes_over(run: Run) -> Measured:
    sigma = stats.slow(_plane(run, "sigma", beta1=0.07))
    return Measured(stats.share_between(sigma, low=printed.SIGMA_BLUE), columns=_change(sigma))


def _period_2_remains(run: Run) -> Measured:
    delta = _plane(run, "delta", beta1=0.07).sel(omega_v=slice(stats.FAST, None))
    detail = (
        f"Without a campaign these starts give {_without_campaign(delta):.2f}, so this does not "
        "show selection."
    )
    return Measured(stats.mean(delta), detail=detail)


def _typical_share(run: Run) -> Measured:
    sigma = _plane(run, "sigma", beta1=0.07)
    return Measured(stats.red_or_orange(sigma), columns=_change(sigma))


def _purple_structures(run: Run) -> Measured:
    sigma, regular = (stats.slow(_plane(run, x, beta1=0.18)) for x in ("sigma", "regular"))
    purple = stats.campaigns(sigma) > printed.SIGMA_BLUE
    columns = " and ".join(f"{x:.2f}" for x in sigma["omega_v"][purple.any("xi")].values)
    detail = (
        f"Purple lies at ω_v = {columns}; campaigns of 36 and 18 months (2.094, 4.189) repeat with "
        f"the three-year cycle. In {(purple & (regular < 0.5)).sum():d} of its {purple.sum():d} "
        "cells, period 1 is a passing spell."
    )
    return Measured(stats.greatest(sigma), detail=detail if purple.any() else "")


def _greatest_sigma(run: Run) -> Measured:
    greatest = stats.greatest(_plane(run, "sigma", beta1=0.36))
    if not (fitting := stats.fitting_tolerances(planes(run))).size:
        return Measured(greatest)
    tried = stats.greatest(_plane(run, "sigma_tried", beta1=0.36).sel(spread=fitting)).values
    detail = (
        f"Panels (a) and (b) allow tolerances from {fitting[0]:.4f} to {fitting[-1]:.4f}, over "
        f"which it rises from {tried[0]:.2f} to {tried[-1]:.2f}, and is cyan in "
        f"{((tried > _CYAN.low) & (tried <= _CYAN.high)).sum()} of {tried.size} trials."
    )
    return Measured(greatest, detail=detail)


def _selects_the_cycle(run: Run) -> Measured:
    regular = _bistable(run, "regular")
    common = stats.share_between(regular, low=printed.SIGMA_BLUE)
    return Measured(
        [stats.greatest(_plane(run, "sigma", beta1=0.07)), *stats.greatest(regular)],
        detail=f"At β₁ = 0.18 and 0.36, {common[0]:.1%} and {common[1]:.1%} of campaigns pass, "
        "making chaos a transient.",
    )


def _basin_destroyed(run: Run) -> Measured:
    sigma, regular = _bistable(run, "sigma"), _bistable(run, "regular")
    lost = stats.campaigns(sigma) <= printed.SIGMA_BLACK
    survives = (stats.campaigns(regular) > printed.SIGMA_BLACK).where(lost).mean(control.CELLS)
    slow = stats.black(stats.slow(regular))
    detail = (
        f"Of those that the first reading counts, {survives[0]:.0%} and {survives[1]:.0%} leave "
        f"regular outbreaks a basin over 5%. Chaos does take it under {slow[0]:.0%} and "
        f"{slow[1]:.0%} of slow campaigns."
    )
    readings = {_BY_PERIOD: stats.black(sigma), _BY_CURVES: stats.black(regular)}
    return Measured(readings=readings, detail=detail)


def _chaos_gained(run: Run) -> Measured:
    shares = 1 - _bistable(run, "sigma"), _bistable(run, "chaotic")
    if any((_without_campaign(share) == 0).any() for share in shares):
        return Measured(None, detail="There is no chaotic basin without a campaign.")
    others, chaotic = (share / _without_campaign(share) for share in shares)
    most = stats.greatest(chaotic)
    return Measured(
        readings={_BY_PERIOD: stats.mean(others), _BY_CURVES: stats.mean(chaotic)},
        detail="The first reading counts all but period 1 as chaos. By the second, some campaigns "
        f"still give up to {most[0]:.2f} and {most[1]:.2f}.",
    )


def preference_claim(name: str, *, beta1: float, panel: str, expected: Expected) -> Claim:
    def measure(run: Run) -> Measured:
        sigma = _plane(run, "sigma", beta1=beta1)
        return Measured(stats.share_between(sigma, high=0.5), columns=_change(sigma))

    return Claim(
        name=name, where=f"Sec. V, Fig. 12({panel})", under=PERIOD_TEST,
        series=_COLOURS, row=_row(beta1, "share of campaigns with σ ≤ 0.5"),
        statement=f"At β₁ = {beta1}, {_SIGMA} is at most 0.5 under most campaigns. Compared: the "
        "share of such campaigns.",
        printed=InWords("most campaigns", test=MAJORITY), tolerance=_OUR_BOUND,
        measure=measure, expected=expected,
    )  # fmt: skip


CLAIMS = [
    Claim(
        name="control-period-1-takes-over", where="Sec. V, Fig. 12(a)", under=PERIOD_TEST,
        series=_COLOURS, row=_row(0.07, "share of slow campaigns with σ > 0.95"),
        statement=f"At β₁ = 0.07, {_SIGMA} exceeds 0.95 under a sizeable range of campaigns with a "
        "period T_v above 15.87 months. Compared: the share of such campaigns for which it does.",
        printed=InWords("a significant range", test=above(0.1)), tolerance=_OUR_BOUND,
        measure=_takes_over, expected=reproduced(0.288, relative=0.05),
    ),
    Claim(
        name="control-period-2-remains", where="Sec. V, Fig. 12(a)", under=PERIOD_TEST,
        series=_COLOURS, row=_row(0.07, "mean Δ under fast campaigns"),
        statement="At β₁ = 0.07, under campaigns with a period T_v below 7.93 months, most starts "
        "reach the period-2 attractor. Compared: their share Δ, as the mean over those campaigns.",
        printed=InWords("most starts", test=MAJORITY), tolerance=_OUR_BOUND,
        measure=_period_2_remains, expected=reproduced(0.73, relative=0.02),
    ),
    Claim(
        name="control-typical-share",
        where="Sec. V, Fig. 12(a)", under=PERIOD_TEST, served_to_infer=True,
        series=_COLOURS, row=_row(0.07, "share of campaigns with σ near 0.2 (0.05 to 0.45)"),
        statement=f"At β₁ = 0.07, {_SIGMA} is near 0.2 under most campaigns. Compared: the share "
        "of the campaigns with σ in that class of the paper's colour scale, 0.05 to 0.45.",
        printed=InWords("most of the plane", test=MAJORITY), tolerance=_OUR_BOUND,
        measure=_typical_share, expected=reproduced(0.758, relative=0.02),
    ),
    preference_claim("control-chaos-preferred-0.18", beta1=0.18, panel="b",
                     expected=reproduced(0.998, relative=0.01)),
    preference_claim("control-chaos-preferred-0.36", beta1=0.36, panel="c",
                     expected=reproduced(1.0, relative=0.01)),
    Claim(
        name="control-greatest-share-0.18",
        where="Sec. V, Fig. 12(b)", under=PERIOD_TEST, served_to_infer=True,
        series=_COLOURS, row=_row(0.18, "greatest σ under slow campaigns"),
        statement=f"At β₁ = 0.18, {_SIGMA} exceeds 0.95 (purple in the paper) in small patches of "
        "campaigns with a period T_v above 15.87 months. Compared: the greatest σ there.",
        printed=InWords("small purple structures", test=_PURPLE),
        tolerance=_CLASS_EDGE,
        measure=_purple_structures, expected=reproduced(1.0, within=0.02),
    ),
    Claim(
        name="control-greatest-share-0.36",
        where="Sec. V, Fig. 12(c)", under=PERIOD_TEST, served_to_infer=True,
        series=_COLOURS, row=_row(0.36, "greatest σ"),
        statement=f"At β₁ = 0.36, {_SIGMA} reaches the paper's cyan (0.5 to 0.55) and not its "
        "purple (above 0.95). Compared: the greatest σ.",
        printed=InWords("cyan, but no purple", test=_CYAN),
        tolerance=_CLASS_EDGE,
        measure=_greatest_sigma, expected=reproduced(0.526, within=0.02),
    ),
    Claim(
        name="control-selects-the-cycle", where="Lead paragraph; Sec. VI", under=PERIOD_TEST,
        series=_SELECTION,
        row={"compared": "largest basin of period 1 at β₁ = 0.07, then of regular outbreaks"},
        statement="A campaign can be chosen that leads nearly every start to the regular "
        "attractor. Compared: the greatest share of the starts that reach period 1 at β₁ = 0.07, "
        "and regular outbreaks at 0.18 and 0.36.",
        printed=InWords("either attractor can be selected", test=_PURPLE), tolerance=_OUR_BOUND,
        measure=_selects_the_cycle, expected=reproduced([1.0, 1.0, 1.0], within=0.02),
    ),
    Claim(
        name="control-selects-chaos", where="Lead paragraph; Secs. I and VI",
        series=_SELECTION, row={"compared": "largest chaotic basin"},
        statement="A campaign can be chosen that destroys the cycle's basin and leads nearly every "
        "start to chaos. Compared: the greatest chaotic share at β₁ = 0.18 and 0.36.",
        printed=InWords("either attractor can be selected", test=_PURPLE), tolerance=_OUR_BOUND,
        measure=lambda run: stats.greatest(_bistable(run, "chaotic")),
        expected=reproduced([1.0, 1.0], within=0.02),
    ),
    Claim(
        name="control-chaos-stays-preferred", where="Title; Sec. V",
        series=_SELECTION, row={"compared": "share of campaigns leading most starts to chaos"},
        statement="Under most campaigns, most starts still reach chaos, as they do without one. "
        "Compared: the share of such campaigns at β₁ = 0.18 and 0.36.",
        printed=InWords("the preference for chaos remains", test=MAJORITY), tolerance=_OUR_BOUND,
        measure=lambda run: stats.share_between(_bistable(run, "chaotic"), low=0.5),
        expected=reproduced([0.996, 0.834], within=0.02),
    ),
    Claim(
        name="control-destroys-periodic-basins",
        where="Abstract; Sec. VI", headline=True, under=PERIOD_TEST,
        series=_SELECTION, row={"compared": "share of campaigns leaving the cycle at most 5%"},
        statement="The share of the campaigns that leave the cycle at most 5% of the starts, at "
        "β₁ = 0.18 and 0.36.",
        printed=InWords("almost all periodic basins are destroyed", test=MAJORITY),
        tolerance=_OUR_BOUND, measure=_basin_destroyed,
        expected=undetermined([0.609, 0.786], [0.148, 0.098], within=0.01),
    ),
    Claim(
        name="control-enlarges-chaotic-basin", where="Sec. VI", under=PERIOD_TEST,
        series=_SELECTION, row={"compared": "mean chaotic basin, relative to no campaign"},
        statement="The mean chaotic basin under a campaign, relative to that without, at β₁ = 0.18 "
        "and 0.36.",
        printed=InWords("the chaotic basin grows", test=above(1, strict=True)),
        tolerance=Tolerance(0.02, "one start among those that are chaotic at ξ = 0"),
        measure=_chaos_gained, expected=undetermined([1.154, 1.22], [1.025, 0.883], relative=0.01),
    ),
]  # fmt: skip
