"""What the transient does to Fig. 12, and which of the paper's statements each choice meets."""

from typing import Any

import matplotlib.figure
import pandas as pd
import xarray as xr

from reproductions.audit import Between, Figure, Table, agrees, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import control_account as account
from reproductions.gabrick2024.experiments import run_lengths
from reproductions.gabrick2024.experiments.control import INFERRED_TRANSIENT, LONG_TRANSIENT
from reproductions.gabrick2024.experiments.outbreaks import BISTABLE
from reproductions.gabrick2024.figures.campaign_labels import FREQUENCY, sigma_panel

_LOOKS = {0.18: {"color": style.GREY, "marker": "s"}, 0.36: {"color": style.INK, "marker": "o"}}


def _line(ax: Any, values: xr.DataArray, beta1: float, label: str, linestyle: str = "-") -> None:
    ax.plot(
        values["transient"], values.sel(beta1=beta1), linestyle=linestyle, markersize=3,
        label=rf"$\beta_1$ = {beta1}, {label}", **_LOOKS[beta1],
    )  # fmt: skip


def _mark_printed_range(ax: Any, greatest: xr.DataArray, test: Between) -> None:
    """Shade the range that the paper gives for the greatest σ, and say which transients meet it."""
    low, high = test.low, min(test.high, 1)
    years = [int(each["transient"]) for each in greatest if agrees(float(each), test, tolerance=0)]
    span = "-".join(map(str, dict.fromkeys(years[:1] + years[-1:])))
    label = style.paper_says(
        rf"the greatest $\sigma$ is {low}-{high} at $\beta_1$ = {float(greatest['beta1'])}",
        holds=len(years) == greatest.size,
        otherwise=f"only after {span} years" if years else "not so",
    )
    ax.axhspan(low, high, color=style.PRINTED, alpha=0.35, linewidth=0, label=label)


def _draw_greatest(ax: Any, data: xr.Dataset) -> None:
    _mark_printed_range(ax, data["resonant_sigma"].sel(beta1=0.18), account.PURPLE)
    _mark_printed_range(ax, data["greatest_sigma"].sel(beta1=0.36), account.CYAN)
    for beta1 in BISTABLE:
        _line(ax, data["greatest_sigma"], beta1, "off resonance")
        _line(ax, data["resonant_sigma"], beta1, "at resonance", linestyle=":")
    ax.set(ylabel=r"greatest $\sigma$", ylim=(0, 1.04))


def _draw_shares(ax: Any, data: xr.Dataset) -> None:
    for beta1 in BISTABLE:
        _line(ax, account.below_half(data["sigma"]), beta1, r"$\sigma$ < 0.5")
        label = rf"$\sigma$ ≤ {printed.SIGMA_BLACK}"
        _line(ax, account.black(data["sigma"]), beta1, label, linestyle=":")
    ax.set(ylabel="share of the campaigns", ylim=(0, 1.04))


def draw_transients(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 6))
    rows = figure.add_gridspec(nrows=2, ncols=1, height_ratios=(1.5, 1))
    upper, lower = (figure.add_subfigure(rows[k]) for k in range(2))
    axes = [*upper.subplots(nrows=1, ncols=2), lower.subplots()]
    _draw_greatest(axes[0], data)
    _draw_shares(axes[1], data)
    upper.legend(handles=list(axes[0].patches), loc="outside upper left", frameon=False)
    for ax in axes[:2]:
        ax.legend(
            handles=list(ax.lines), loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2,
            frameon=False, fontsize=6.5, columnspacing=1,
        )  # fmt: skip
        ax.axvline(INFERRED_TRANSIENT, color=style.BACKDROP, linewidth=0.8, zorder=0)
        ax.text(1.04 * INFERRED_TRANSIENT, 0.03, "our Fig. 12", fontsize=7)
        ax.set(xscale="log", xlabel="transient discarded (years)")
        ax.set_xticks([20, INFERRED_TRANSIENT, 100, 200, LONG_TRANSIENT])
        ax.xaxis.set_major_formatter("{x:g}")
        ax.tick_params(which="minor", labelbottom=False)
    mesh = sigma_panel(axes[2], data["long_sigma"].rename(long_omega_v="omega_v", long_xi="xi"))
    axes[2].set_xlabel(FREQUENCY)
    lower.colorbar(mesh, ax=axes[2], label=r"share $\sigma$ that reaches the cycle", pad=0.02)
    style.letter(
        axes,
        "the best campaign for the cycle",
        "all campaigns",
        rf"$\beta_1$ = {run_lengths.UNSETTLED} after {LONG_TRANSIENT} years",
    )
    return figure


def _row(rule: str, transient: int, panels: xr.Dataset) -> dict[str, Any]:
    missed, columns = [], {}
    for name, (value, test) in run_lengths.statements(panels).items():
        columns[f"{name}: {test}"] = round(float(value), 3)
        if not agrees(float(value), test, tolerance=0):
            missed.append(name)
    black = account.black(panels["sigma"].sel(beta1=[*BISTABLE])).mean()
    return {
        "test of period 1": rule,
        "years discarded": transient,
        "statements met": len(columns) - len(missed),
        "missed": "; ".join(missed),
        **columns,
        "black share of (b, c)": round(float(black), 3),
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
            sigma=sigma, greatest_sigma=account.campaigns(sigma).max(account.CELLS)
        )
        rows.append(_row(f"values above 1e-6 within {spread:g}", LONG_TRANSIENT, panels))
    return pd.DataFrame(rows)


FIGURES = [
    Figure(
        name="fig12_transients",
        caption="What longer runs do to Fig. 12, where σ is the share of the starts that reach the "
        "cycle. (a) The greatest σ against the years discarded, from which the transient is "
        "inferred. No transient gives both of the paper's ranges. (b) The shares of the campaigns "
        "under which the cycle draws less than half of the starts, and almost none. (c) Fig. 12(c) "
        "on a coarser grid, after the transient of Sec. III: under many campaigns its chaos does "
        "not last, and ends on the cycle.",
        experiment=run_lengths.transient_search,
        draw=draw_transients,
        says="Under most campaigns, less than half of the starts reach the cycle. The greatest "
        "share is above 0.95 at β₁ = 0.18, but only a little above one half at β₁ = 0.36.",
        claims=["control-chaos-preferred-*", "control-greatest-share-*"],
    )
]

TABLES = [
    Table(
        name="table_fig12_search",
        caption="The search for the settings of Fig. 12. Each row is a transient and a test of "
        "period 1, and each lettered column a statement of the paper with our test of it. No row "
        "meets them all. The last two rows ask that the yearly values repeat, which regular "
        "outbreaks of varying height fail: their planes are mostly black, though no more starts "
        "are chaotic.",
        experiment=run_lengths.transient_search,
        tabulate=tabulate_search,
        says="The share σ of the starts that reach the cycle is mostly below one half. It exceeds "
        "0.95 for many slow campaigns at β₁ = 0.07, for a few at 0.18, and for none at 0.36.",
        claims=[
            "control-period-*",
            "control-typical-share",
            "control-chaos-preferred-*",
            "control-greatest-share-*",
        ],
    )
]
