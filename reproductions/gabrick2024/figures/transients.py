"""What the transient does to Fig. 12, and which of the paper's statements each choice meets."""

from typing import Any

import matplotlib.figure
import pandas as pd
import xarray as xr

from reproductions.audit import Between, Figure, Table, agrees, style
from reproductions.gabrick2024.experiments.control import INFERRED_TRANSIENT, LONG_TRANSIENT
from reproductions.gabrick2024.experiments.outbreaks import BISTABLE
from reproductions.gabrick2024.experiments.transients import UNSETTLED, transient_search
from reproductions.gabrick2024.figures.campaign_labels import FREQUENCY
from reproductions.gabrick2024.figures.control import sigma_panel
from reproductions.gabrick2024.printed_planes import (
    BLACK,
    BLUE,
    CYAN,
    ONLY_CYAN,
    PURPLE,
    STATEMENTS,
    WHITE,
    below_half,
    black,
    campaigns,
)

_LOOKS = {0.18: {"color": style.GREY, "marker": "s"}, 0.36: {"color": style.INK, "marker": "o"}}


def _line(ax: Any, values: xr.DataArray, beta1: float, label: str, linestyle: str) -> None:
    ax.plot(
        values["transient"], values.sel(beta1=beta1), linestyle=linestyle, markersize=3,
        label=rf"$\beta_1$ = {beta1}, {label}", **_LOOKS[beta1],
    )  # fmt: skip


def _verdict(statement: str, greatest: xr.DataArray, test: Between) -> str:
    years = [int(each["transient"]) for each in greatest if agrees(float(each), test, 0)]
    span = "-".join(map(str, dict.fromkeys(years[:1] + years[-1:])))
    return style.paper_says(
        statement,
        holds=len(years) == greatest.size,
        otherwise=f"only after {span} years" if years else "not so",
    )


def _draw_greatest(ax: Any, data: xr.Dataset) -> None:
    for low, high, beta1, name, test in [
        (BLUE, 1, BISTABLE[0], "resonant_sigma", PURPLE),
        (WHITE, CYAN, UNSETTLED, "greatest_sigma", ONLY_CYAN),
    ]:
        statement = rf"the greatest $\sigma$ is {low}-{high} at $\beta_1$ = {beta1}"
        label = _verdict(statement, data[name].sel(beta1=beta1), test)
        ax.axhspan(low, high, color=style.PRINTED, alpha=0.35, linewidth=0, label=label)
    for beta1 in BISTABLE:
        _line(ax, data["greatest_sigma"], beta1, "off resonance", "-")
        _line(ax, data["resonant_sigma"], beta1, "at resonance", ":")
    ax.set(ylabel=r"greatest $\sigma$", ylim=(0, 1.04))


def _draw_shares(ax: Any, data: xr.Dataset) -> None:
    for beta1 in BISTABLE:
        _line(ax, below_half(data["sigma"]), beta1, r"$\sigma$ < 0.5", "-")
        _line(ax, black(data["sigma"]), beta1, rf"$\sigma$ ≤ {BLACK}", ":")
    ax.set(ylabel="share of the campaigns", ylim=(0, 1.04))


def draw_transients(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 6))
    rows = figure.add_gridspec(2, 1, height_ratios=(1.5, 1))
    upper, lower = (figure.add_subfigure(rows[k]) for k in range(2))
    axes = [*upper.subplots(1, 2), lower.subplots()]
    _draw_greatest(axes[0], data)
    _draw_shares(axes[1], data)
    said = list(axes[0].patches)
    upper.legend(handles=said, loc="outside upper left", frameon=False)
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
        rf"$\beta_1$ = {UNSETTLED} after {LONG_TRANSIENT} years",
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
        name="fig12_transients",
        caption="What longer runs do to Fig. 12, where σ is the share of the starts that reach the "
        "cycle. (a) The greatest σ against the years discarded, from which the transient is "
        "inferred. No transient gives both of the paper's ranges. (b) The shares of the campaigns "
        "under which the cycle draws less than half of the starts, and almost none. (c) Fig. 12(c) "
        "on a coarser grid, after the transient of Sec. III: under many campaigns its chaos does "
        "not last, and ends on the cycle.",
        experiment=transient_search,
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
        experiment=transient_search,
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
