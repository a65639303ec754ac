"""Fig. 12 beside the paper's account of it, its resonances, and the check on its sampling."""

import json
import math
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr

from reproductions.audit import Between, Figure, agrees, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import control
from reproductions.gabrick2024.experiments import control_account as account
from reproductions.gabrick2024.experiments.control import LONG_TRANSIENT
from reproductions.gabrick2024.figures import campaign_labels as labels


def _share_verdict(
    statement: str, share: xr.DataArray, *, of: str, test: Between = account.MAJORITY
) -> str:
    holds = agrees(float(share), test, tolerance=0)
    otherwise = "not so for most" if test is account.MAJORITY and share > 0 else "not so"
    said = style.paper_says(statement, holds=holds, otherwise=otherwise)
    return f"{said}\nhere: {float(share):.0%} of {of}"


def _two_cycles(panel: xr.Dataset) -> list[str]:
    purple = account.purple_when_slow(panel["sigma"])
    period_2 = account.mean_when_fast(panel["delta"])
    orange = account.red_or_orange(panel["sigma"])
    large_range = f"σ > {printed.SIGMA_BLUE} for a large range\nof slow campaigns"
    orange_cells = f"cells in {printed.SIGMA_BLACK}-{printed.SIGMA_YELLOW}"
    return [
        _share_verdict(large_range, purple, of="them", test=account.SIZEABLE),
        _share_verdict("fast campaigns mostly lead\nto period 2", period_2, of="the starts"),
        _share_verdict("σ is mostly near 0.2", orange, of=orange_cells),
    ]


def _cycle_and_chaos(panel: xr.Dataset) -> list[str]:
    below_half, black = account.below_half(panel["sigma"]), account.black(panel["sigma"])
    destroyed = "campaigns all but destroy\nthe cycle's basin"
    return [
        _share_verdict(f"mostly σ < {printed.SIGMA_WHITE}", below_half, of="the cells"),
        _share_verdict(destroyed, black, of=f"cells have σ ≤ {printed.SIGMA_BLACK}"),
    ]


def _patches_verdict(panel: xr.Dataset, statement: str) -> str:
    """The verdict on the patches of panel (b), which the long runs at resonance also bear on."""
    in_long_runs = panel["resonant_sigma"].max() > printed.SIGMA_BLUE
    return style.paper_says(
        statement,
        holds=bool(account.purple_when_slow(panel["sigma"]) > 0),
        otherwise="only in long runs" if in_long_runs else "not so",
    )


def _patches(panel: xr.Dataset) -> str:
    said = _patches_verdict(panel, f"σ > {printed.SIGMA_BLUE} for a few slow\ncampaigns")
    greatest = float(account.campaigns(panel["sigma"]).sel(omega_v=slice(account.SLOW)).max())
    resonant = float(panel["resonant_sigma"].fillna(0).max())
    return (
        f"{said}\nhere: at most {greatest:.2f}, but {resonant:.2f} at\n"
        f"resonance after {LONG_TRANSIENT} years"
    )


def _ceiling(panel: xr.Dataset) -> str:
    greatest = float(panel["sigma"].max())
    margin = 2 * float(panel["error"].where(panel["sigma"] == greatest).max())
    low, high = printed.SIGMA_WHITE, printed.SIGMA_CYAN
    holds = low - margin < greatest <= high + margin
    said = style.paper_says(f"σ peaks at {low}-{high}", holds=holds)
    here = f"here: {greatest:.2f} ± {margin:.2f}; the length of\nthe runs was inferred from this"
    return f"{said}\n{here}"


def _accounts(data: xr.Dataset) -> list[str]:
    """For each panel, what the paper says of it beside what the stored plane shows."""
    a, b, c = (data.isel(beta1=k) for k in range(3))
    parts = [
        _two_cycles(a),
        [*_cycle_and_chaos(b), _patches(b)],
        [*_cycle_and_chaos(c), _ceiling(c)],
    ]
    return ["\n\n".join(part).replace("σ", r"$\sigma$") for part in parts]


def _years_discarded(data: xr.Dataset) -> str:
    settings = json.loads(data.attrs["settings"])
    if "transients" in settings:  # stored by release c38bbbd, with one for each panel
        return f"{', '.join(map(str, settings['transients']))} years discarded"
    return f"{settings['transient']} years discarded, as inferred from the paper's account of (c)"


def _mark_slow_and_fast(axes: list[Any]) -> None:
    for ax in axes:
        for omega_v in (account.SLOW, account.FAST):
            ax.axvline(omega_v, color=style.INK, linestyle=":", linewidth=0.9, gapcolor="white")
    sides = (("← slow ", account.SLOW, "right"), (" fast →", account.FAST, "left"))
    for name, omega_v, side in sides:
        axes[0].text(omega_v, 0.003, name, ha=side, fontsize=7.5, path_effects=style.HALO)
    slow, fast = printed.SLOW_CAMPAIGN_MONTHS, printed.FAST_CAMPAIGN_MONTHS
    periods = np.array([120, 36, 24, slow, 12, fast, 6])
    top = axes[0].secondary_xaxis("top")
    top.set_xticks(12 * math.tau / periods, [f"{months:g}" for months in periods])
    top.set_xlabel("campaign period $T_v$ (months)")


def draw_sigma_planes(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=3, columns=1, height=8.3, sharex=True)
    for ax, sigma, text in zip(axes, data["sigma"], _accounts(data), strict=True):
        mesh = labels.sigma_panel(ax, sigma)
        ax.text(1.025, 1, text, transform=ax.transAxes, fontsize=7, va="top")
    _mark_slow_and_fast(axes)
    axes[-1].set_xlabel(labels.FREQUENCY)
    label = r"share $\sigma$ of the starts that reach the cycle"
    figure.colorbar(mesh, ax=axes, location="bottom", label=label, aspect=40, pad=0.015)
    cycles = [
        "no cycle" if np.isnan(years) else f"the {years:.0f}-year cycle"
        for years in data["period"].values
    ]
    style.letter(axes, *map("{}, {}".format, labels.seasonalities(data), cycles))
    style.note(
        figure,
        "Assumed: the ranges, and that the cycle lives on as one smooth curve over the campaign's "
        f"phase for each of its points. {data.attrs['starts']} starts a cell, standard error at "
        f"most {data['error'].max():.3f}; {_years_discarded(data)}. The claims are measured on "
        "coarser planes, so their numbers differ a little."
        + (" Grey: not classified." if data["sigma"].isnull().any() else ""),
    )
    return figure


def _draw_resonant(ax: Any, panel: xr.Dataset) -> None:
    lines = panel["resonant_sigma"].dropna("resonance", how="all")
    for marker, colour, line in zip("os^vD", style.shades(len(lines) + 1), lines, strict=False):
        campaigns, years = map(int, line["resonance"].item().split("/"))
        label = f"{12 * years / campaigns:g}"
        ax.plot(line["xi"], line, color=colour, marker=marker, markersize=3, label=label)
    ax.set(xlabel=labels.AMPLITUDE, ylim=(-0.04, 1.04), xticks=np.linspace(0, control.TOP_XI, 3))


def _draw_checks(ax: Any, data: xr.Dataset) -> None:
    for k, title in enumerate(labels.seasonalities(data)):
        panel = data.isel(beta1=k)
        cells = panel.sel(xi=panel["check_xi"], omega_v=panel["check_omega_v"], method="nearest")
        ax.errorbar(
            panel["check_sigma"], cells["sigma"], 2 * cells["error"], fmt="os^"[k], label=title,
            color=style.INK, markerfacecolor=(style.INK, "white", style.BACKDROP)[k], linewidth=0.6,
        )  # fmt: skip
    span = ax.get_ylim()
    ax.plot(span, span, color=style.GREY, linewidth=0.6, zorder=0)
    ax.set(
        xlim=span, ylim=span, xlabel=r"$\sigma$ from all starts", ylabel=r"$\sigma$ from the sample"
    )
    ax.locator_params(nbins=4, steps=[1, 2, 5, 10])


def draw_resonances(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=3, height=3.3)
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "frameon": False, "ncols": 3}
    below |= {"columnspacing": 0.8, "handletextpad": 0.3}
    for k, ax in enumerate(axes[:2], start=1):
        _draw_resonant(ax, data.isel(beta1=k))
        if ax.lines:
            ax.legend(title="campaign period $T_v$ (months)", title_fontsize=7, **below)
    axes[0].set_ylabel(r"share $\sigma$ that reaches the cycle")
    statement = rf"$\sigma$ > {printed.SIGMA_BLUE} for some slow campaigns"
    said = _patches_verdict(data.isel(beta1=1), statement)
    band = axes[0].axhspan(printed.SIGMA_BLUE, 1, color=style.PRINTED, alpha=0.35, linewidth=0)
    figure.legend([band], [said], loc="outside upper left", frameon=False)
    _draw_checks(axes[2], data)
    axes[2].legend(**below | {"ncols": 2})
    style.letter(axes, *labels.seasonalities(data)[1:], "sampling check")
    return figure


FIGURES = [
    Figure(
        name="fig12",
        caption="Control of bistability by a periodic campaign. The colour is the share σ of the "
        "starts that reach the dark blue cycle of Fig. 11, under a campaign of the given "
        "amplitude and frequency. Beside each panel is what the paper's text and abstract say of "
        "it, with its colour names put as numbers, and what this plane gives; ± is two standard "
        "errors. Dotted lines bound the slow and the fast campaigns of that account. The runs "
        "are short, as inferred from it. Longer ones raise σ in (c), and at the exact resonances "
        "of (b), which lie between the columns.",
        experiment=control.sigma_planes,
        draw=draw_sigma_planes,
        says="At β₁ = 0.07, many slow campaigns lead nearly every start to period 1, and fast ones "
        "mostly to period 2. Where chaos and a cycle coexist, campaigns enlarge the chaotic basin "
        "and all but destroy the cycle's, though a few favour the cycle.",
        claims=[
            "control-period-*",
            "control-typical-share",
            "control-chaos-*",
            "control-greatest-share-*",
            "control-selects-chaos",
            "control-destroys-periodic-basins",
            "control-enlarges-chaotic-basin",
        ],
    ),
    Figure(
        name="fig12_resonances",
        caption="Campaigns in exact resonance with the cycle, and a check on the sampling of "
        f"Fig. 12. (a, b) After {LONG_TRANSIENT} years, a campaign that repeats with the cycle "
        "can have led nearly every start to it. (c) Cells of Fig. 12, with two standard errors, "
        "against the same cells computed from all 5050 starts. The line is equality.",
        experiment=control.sigma_planes,
        draw=draw_resonances,
        says="A campaign can be chosen that selects the cycle. At β₁ = 0.18, more than 95% of the "
        "starts reach it in small patches of slow campaigns.",
        claims=["control-selects-the-cycle", "control-greatest-share-0.18"],
    ),
]
