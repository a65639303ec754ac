"""What the transient does to Fig. 12, and which of the paper's statements each choice meets."""

from typing import Any

import matplotlib.figure
import pandas as pd
import xarray as xr

from reproductions.audit import Figure, Table, style
from reproductions.audit.values import agrees
from reproductions.gabrick2024.experiments.control import INFERRED_TRANSIENT, LONG_TRANSIENT
from reproductions.gabrick2024.experiments.outbreaks import BISTABLE
from reproductions.gabrick2024.experiments.transients import UNSETTLED, transient_search
from reproductions.gabrick2024.figures.control import (
    CAMPAIGN_FREQUENCY,
    CYAN_TONE,
    PURPLE_TONE,
    sigma_panel,
)
from reproductions.gabrick2024.printed_planes import (
    BLACK,
    BLUE,
    CYAN,
    STATEMENTS,
    WHITE,
    below_half,
    black,
    campaigns,
)

_LOOKS = {0.18: {"color": style.GREEN, "marker": "s"}, 0.36: {"color": style.INK, "marker": "o"}}


def _line(ax: Any, values: xr.DataArray, beta1: float, label: str, linestyle: str) -> None:
    ax.plot(
        values["transient"], values.sel(beta1=beta1), linestyle=linestyle, markersize=3,
        label=rf"$\beta_1$ = {beta1}, {label}", **_LOOKS[beta1],
    )  # fmt: skip


def _draw_greatest(ax: Any, data: xr.Dataset) -> None:
    for low, high, tone, words in [
        (WHITE, CYAN, CYAN_TONE, "paper: Fig. 12(c)"),
        (BLUE, 1, PURPLE_TONE, "paper: Fig. 12(b)"),
    ]:
        ax.axhspan(low, high, color=tone, alpha=0.3, linewidth=0)
        ax.text(
            0.98, high + 0.02, words, transform=ax.get_yaxis_transform(), fontsize=6.5, ha="right"
        )
    for beta1 in BISTABLE:
        _line(ax, data["greatest_sigma"], beta1, "off resonance", "-")
        _line(ax, data["resonant_sigma"], beta1, "at resonance", ":")
    ax.set(ylabel=r"greatest $\sigma$", ylim=(0, 1.08))


def _draw_shares(ax: Any, data: xr.Dataset) -> None:
    for beta1 in BISTABLE:
        _line(ax, below_half(data["sigma"]), beta1, r"$\sigma$ < 0.5", "-")
        _line(ax, black(data["sigma"]), beta1, rf"$\sigma \leq$ {BLACK}", ":")
    ax.set(ylabel="share of the campaigns", ylim=(0, 1.08))


def draw_transients(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 6))
    rows = figure.add_gridspec(2, 1, height_ratios=(1.25, 1))
    upper, lower = (figure.add_subfigure(rows[k]) for k in range(2))
    axes = [*upper.subplots(1, 2), lower.subplots()]
    _draw_greatest(axes[0], data)
    _draw_shares(axes[1], data)
    for ax in axes[:2]:
        ax.axvline(INFERRED_TRANSIENT, color=style.GREY, linewidth=0.6, zorder=0)
        ax.set(xscale="log", xlabel="years discarded")
        ax.set_xticks([20, INFERRED_TRANSIENT, 100, LONG_TRANSIENT])
        ax.xaxis.set_major_formatter("{x:g}")
        ax.tick_params(which="minor", labelbottom=False)
        ax.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, frameon=False, fontsize=6.5,
            columnspacing=1,
        )  # fmt: skip
    mesh = sigma_panel(axes[2], data["long_sigma"].rename(long_omega_v="omega_v", long_xi="xi"))
    axes[2].set_xlabel(CAMPAIGN_FREQUENCY)
    ticks = [BLACK, WHITE, BLUE]
    lower.colorbar(mesh, ax=axes[2], ticks=ticks, label=r"$\sigma$", pad=0.02)
    style.letter(
        axes,
        "the best campaign for the cycle",
        "all campaigns",
        rf"$\beta_1$ = {UNSETTLED} after {LONG_TRANSIENT} years",
    )
    style.note(
        figure,
        "Shaded: the greatest σ that the paper reports in each panel of Fig. 12; no transient "
        "gives both. Upright line: the transient of our Fig. 12. Dashed: periods quoted in the "
        "paper.",
    )
    return figure


def _row(rule: str, transient: int, panels: xr.Dataset) -> dict[str, Any]:
    values = [float(said.measure(panels.sel(beta1=said.beta1))) for said in STATEMENTS]
    pairs = list(zip(STATEMENTS, values, strict=True))
    missed = [said.name for said, value in pairs if not agrees(value, said.test, 0)]
    return {
        "test of period 1": rule,
        "years discarded": transient,
        "statements met": len(STATEMENTS) - len(missed),
        "missed": "; ".join(missed),
        **{f"{said.name}: {said.test}": round(value, 3) for said, value in pairs},
        "black share of (b, c)": round(
            float(black(panels["sigma"].sel(beta1=[*BISTABLE])).mean()), 3
        ),
    }


def tabulate_search(data: xr.Dataset) -> pd.DataFrame:
    rows = [
        _row("smooth curves", years, data.sel(transient=years))
        for years in data["transient"].values.tolist()
    ]
    for spread in data["spread"].values.tolist():
        sigma = data["rival_sigma"].sel(spread=spread)
        # An exact cycle passes either test, so the resonances are those of the same transient.
        panels = data.sel(transient=LONG_TRANSIENT).assign(
            sigma=sigma, greatest_sigma=campaigns(sigma).max(["omega_v", "xi"])
        )
        rows.append(_row(f"values above 1e-6 within {spread:g}", LONG_TRANSIENT, panels))
    return pd.DataFrame(rows)


FIGURES = [
    Figure(
        "fig12_transients",
        "What longer runs do to Fig. 12. (a) The greatest σ against the years discarded, from "
        "which the transient is inferred. (b) The shares of the campaigns under which the cycle "
        "draws less than half of the starts, and almost none. (c) Fig. 12(c) after the transient "
        "of Sec. III: under many campaigns its chaos does not last, and ends on the cycle.",
        transient_search,
        draw_transients,
    )
]

TABLES = [
    Table(
        "table_fig12_search",
        "The search for the settings of Fig. 12. Each row is a transient and a test of period 1, "
        "and each lettered column a statement of the paper with our test of it. No row meets them "
        "all. The last two rows ask that the yearly values repeat, which regular outbreaks of "
        "varying height fail: their planes are mostly black, though no more starts are chaotic.",
        transient_search,
        tabulate_search,
    )
]
