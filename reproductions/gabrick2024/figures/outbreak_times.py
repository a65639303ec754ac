"""Table I, and the time that each attractor spends below any level of infection."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024.experiments.outbreaks import RULES, SHARES, outbreaks
from reproductions.gabrick2024.figures.campaign_labels import keys_under_titles, seasonalities
from reproductions.gabrick2024.model import FLOOR
from reproductions.gabrick2024.printed_table import HORIZONS, TIMES

_COLOURS = {"periodic": style.REGULAR, "chaotic": style.CHAOTIC}
_COMPUTED = {"t_B": "below_visible", "t_A": "above"}


def _draw_years_below(ax: Any, panel: xr.Dataset) -> None:
    for attractor, colour in _COLOURS.items():
        years = panel["years_below"].sel(attractor=attractor)
        ax.plot(years["prevalence"], years, color=colour, linewidth=1.3, label=attractor)


def _draw_lead(ax: Any, panel: xr.Dataset) -> None:
    years, levels = panel["years_below"], panel["prevalence"]
    lead = years.sel(attractor="chaotic") - years.sel(attractor="periodic")
    for attractor, longer in [("periodic", lead < 0), ("chaotic", lead > 0)]:
        ax.fill_between(
            levels, lead, where=longer, interpolate=True, color=_COLOURS[attractor], alpha=0.35,
            linewidth=0,
        )  # fmt: skip
    ax.plot(levels, lead, color=style.INK, linewidth=0.9)
    ax.axhline(0, color=style.GREY, linewidth=0.6)
    ax.set(xlabel="level of the infectious share $i$")

    low = lead.sel(prevalence=slice(FLOOR, float(panel["mean_i"].mean())))
    said = style.paper_says("chaos stays longer at low levels", holds=bool((low > 0).any()))
    ax.plot(low["prevalence"], np.zeros(low.size), color=style.PRINTED, linewidth=3.5, label=said)
    thresholds = np.multiply.outer(panel["top_i"].values, SHARES).ravel()
    there = np.interp(thresholds, levels, lead)
    said = style.paper_says("chaos stays longer below thresholds", holds=bool((there > 0).all()))
    ax.plot(
        thresholds, there, "o", color=style.PRINTED, markeredgecolor=style.INK,
        markeredgewidth=0.4, label=said,
    )  # fmt: skip


def draw_levels(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(2, 2, height=5.4, sharex=True, sharey="row")
    for k in range(data.sizes["beta1"]):
        panel = data.isel(beta1=k)
        _draw_years_below(axes[k], panel)
        _draw_lead(axes[k + 2], panel)
        axes[k].legend(loc="upper left", frameon=False, ncols=2, columnspacing=1)
        mean = float(panel["mean_i"].mean())
        for ax in axes[k::2]:
            ax.axvline(mean, color=style.GREY, linestyle=":", linewidth=0.9)
            ax.text(mean, 0.04, " mean $i$", transform=ax.get_xaxis_transform(), fontsize=7)
            ax.set(xscale="log", xlim=data["prevalence"].values[[0, -1]])
    axes[0].set_ylabel(f"time below the level (years of {data['years'].max():.0f})")
    axes[2].set_ylabel("chaotic minus periodic (years)")
    style.letter(axes, *2 * seasonalities(data))
    keys_under_titles(axes[2:])
    return figure


def _nearest_level(found: xr.Dataset, beta1: float, attractor: str) -> xr.Dataset:
    """The level whose two t_A are nearest to the printed ones; the middle one if several are."""
    printed = [TIMES[beta1, attractor, share, "t_A"][0] for share in SHARES]
    miss = np.abs(found["scan_above"].values.T - printed).sum(axis=1)
    best = np.flatnonzero(~(miss > np.min(miss) + 1e-9))
    return found.isel(level=best[len(best) // 2])


def tabulate_times(data: xr.Dataset) -> pd.DataFrame:
    rows = []
    for (beta1, attractor, share, time), (printed, error) in TIMES.items():
        found, name = data.sel(beta1=beta1, attractor=attractor), _COMPUTED[time]
        fitted = _nearest_level(found, beta1, attractor).sel(share=share)
        found = found.sel(share=share, rule=RULES[0])
        row = {"beta1": beta1, "attractor": attractor, "threshold": f"{share:.0%}"}
        row |= {"quantity": f"{time} (years)", "printed": printed, "printed error": error}
        computed = {
            "computed": found[name],
            "deviation between starts": found[f"{name}_spread"],
            "computed without the floor": found[name.removesuffix("_visible")],
            "computed with the fitted maximum": fitted[f"scan_{name}"],
        }
        row |= {column: round(float(value), 3) for column, value in computed.items()}
        rows.append(row | {"fitted maximum": round(float(fitted["level"] * found["top_i"]), 5)})
    for beta1, (printed, error) in HORIZONS.items():
        found = data.sel(beta1=beta1, attractor="chaotic")
        row = {"beta1": beta1, "attractor": "chaotic", "quantity": "1/lambda (years)"}
        row |= {"printed": printed, "printed error": error}
        computed = {"computed": found.horizon, "deviation between starts": found.horizon_spread}
        rows.append(row | {column: round(float(value), 3) for column, value in computed.items()})
    return pd.DataFrame(rows)


FIGURE = Figure(
    name="fig13_levels",
    caption="Time at low infection, by one yardstick for both attractors. (a, b) The years spent "
    "with the infectious share i below a level, against that level. (c, d) Their difference: blue "
    "where the cycle spends longer below, and red where chaos does. The cycle leads by far at low "
    "levels, taken as 10⁻⁶ up to the mean of i, because of the deep troughs between its outbreaks. "
    "Chaos leads only near the peaks, where the paper sets its thresholds: 50% and 75% of each "
    "attractor's highest i.",
    experiment=outbreaks,
    draw=draw_levels,
    says="Chaos spends more time at low levels of infection than the coexisting cycle does, and "
    "more time below a given threshold.",
    claims=["time-at-low-infection", "time-below-common-threshold"],
)

TABLE = Table(
    name="table1",
    caption="Years out of 200 spent below (t_B) and above (t_A) thresholds on e and i, and the "
    "horizon 1/λ. The computed t_B leaves out the time with i below 10⁻⁶, and the thresholds are "
    "shares of the attractor's own maxima of e and i. The last two columns use one maximum for "
    "both, fitted to each attractor's two printed t_A; they show how near the rule can come and "
    "are not an independent result.",
    experiment=outbreaks,
    tabulate=tabulate_times,
    says="Over 200 years, chaos spends longer below its thresholds and less time above them than "
    "the cycle does, by the times tabulated. It can be forecast for about three years.",
    claims=[
        "time-*-0.18",
        "time-*-0.36",
        "time-*-in-chaos",
        "time-sum",
        "time-same-for-periodic-starts",
        "horizon-*",
    ],
)
