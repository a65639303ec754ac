"""Figs. 1 and 2: the compartments, and one solution."""

from typing import Any

import matplotlib.figure
import scipy
import xarray as xr
from matplotlib.patches import FancyBboxPatch

from reproductions.audit import Figure, measured_value, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.time_series import flow_rates, solution

# Fig. 2 has the paper's colours. The dashes are for readers who cannot tell them apart.
_COMPARTMENTS: dict[str, tuple[str, dict[str, Any]]] = {
    "s": ("susceptible", {"color": "tab:blue"}),
    "e": ("exposed", {"color": style.INK, "dashes": (3, 1.2), "linewidth": 0.8}),
    "i": ("infectious", {"color": "tab:red"}),
    "r": ("recovered", {"color": "tab:green", "dashes": (5, 1.2, 1, 1.2)}),
}
_INFECTED = "ei"


def draw_compartments(rates: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [ax] = style.panels(height=2.9)
    ax.set(xlim=(-2.1, 11.1), ylim=(-2.1, 2.6), aspect="equal")
    ax.axis("off")

    def arrow(*path: tuple[float, float]) -> None:
        ax.plot(*zip(*path[:-1], strict=True), color=style.INK, solid_capstyle="projecting")
        head = {"arrowstyle": "-|>", "color": style.INK, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", path[-1], path[-2], arrowprops=head)

    def label(x: float, y: float, symbol: str, rate: str, gap: str = "\n", **options: str) -> None:
        text = f"${symbol}${gap}({float(rates[rate]):g})"
        ax.text(x, y, text, **{"ha": "center", "va": "center", "linespacing": 2.0} | options)

    for k, (name, (meaning, _)) in enumerate(_COMPARTMENTS.items()):
        x = 3 * k
        corner = (x - 0.65, -0.45)
        fill, ink = (style.INK, "white") if name in _INFECTED else (style.PALE, style.INK)
        ax.add_patch(FancyBboxPatch(corner, 1.3, 0.9, "round,pad=0.1", fc=fill, ec=style.INK))
        ax.text(x, 0.14, name.upper(), color=ink, size=15, ha="center", va="center")
        ax.text(x, -0.32, meaning, color=ink, size=7.5, ha="center", va="center")
        arrow((x, -0.55), (x, -1.5))
        label(x, -1.75, r"\mu", "death", gap=" death ")
    steps = {r"\beta(t)\,I/N": "contact", r"\alpha": "onset", r"\gamma": "recovery"}
    for k, (symbol, rate) in enumerate(steps.items()):
        arrow((3 * k + 0.75, 0), (3 * k + 2.25, 0))
        label(3 * k + 1.5, 0, symbol, rate)
    arrow((-2.1, 0), (-0.75, 0))
    label(-1.48, 0, r"b\,(1-p)\,N", "susceptible_births")
    arrow((11.1, 0), (9.75, 0))
    label(10.48, 0, r"b\,p\,N", "vaccinated_births")
    for side in (-1.48, 10.48):
        ax.text(side, 0.68, "births", ha="center", va="center")
    arrow((0.3, 0.55), (0.3, 1.25), (8.7, 1.25), (8.7, 0.55))
    label(4.5, 1.48, r"\kappa\,v_0", "vaccination", gap=" vaccination ")
    arrow((9.3, 0.55), (9.3, 2.05), (-0.3, 2.05), (-0.3, 0.55))
    label(4.5, 2.28, r"\delta", "waning", gap=" loss of immunity ")
    style.note(figure, "The rates in brackets, per year and per head, are read off the equations.")
    return figure


def _mark_periods(ax: Any, series: xr.Dataset) -> None:
    """Bars from the first peak, as long as the paper's period and the measured one."""
    [tops] = scipy.signal.argrelmax(series["i"].values)
    first = series["time"].values[tops[0] if tops.size else 0]
    verdict = style.paper_says(r"period $2\pi$", data=series, claims=["fig2-period"])
    bars = [(printed.FIG2_PERIOD, 0.9, style.PRINTED, verdict)]
    if period := measured_value(series, "fig2-period"):
        bars.append((period, 0.8, style.INK, f"period {period:.2f} years"))
    place = ax.get_xaxis_transform()
    for length, height, colour, text in bars:
        ax.plot([first, first + length], [height] * 2, "|-", color=colour, lw=1.4, transform=place)
        ax.text(
            first + length + 0.1,
            height,
            text.replace("$ (", "$\n("),
            size=7.5,
            va="center",
            transform=place,
        )


def draw_solution(series: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, height=4.4, sharex=True)
    for ax, names in zip(axes, ("seir", _INFECTED), strict=True):
        for name in names:
            meaning, look = _COMPARTMENTS[name]
            ax.plot(series["time"], series[name], label=f"${name}$, {meaning}", **look)
        ax.set(ylabel="share of the population", xlim=series["time"].values[[0, -1]])
    axes[0].set_ylim(0, 1)
    # With room for the bars.
    axes[1].set_ylim(0, 1.4 * axes[1].dataLim.y1 or None)
    _mark_periods(axes[1], series)
    axes[1].set_xlabel("time $t$ (years)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    style.letter(axes, "all compartments", "the infected, magnified")
    figure.align_ylabels()
    return figure


FIGURES = [
    Figure(
        name="fig01",
        caption="The SEIRS model with vaccination. Infected compartments are dark, and susceptible "
        "people are immunised at the rate κv₀. Brackets give each rate, per year and per head, at "
        "Sec. III's base parameters; for infection, the mean contact rate.",
        experiment=flow_rates,
        draw=draw_compartments,
        says="Vaccination moves a share p of newborns, and some of the susceptible, to the "
        "recovered. All shares stay between 0 and 1.",
        claims=["vaccinated-newborns", "solutions-bounded"],
    ),
    Figure(
        name="fig02",
        caption="A solution under constant vaccination. Ten years after a ten-year transient, "
        "with v₀ = 0.2, β₀ = 800, β₁ = 0.2 and α = 40. We add (b), which magnifies e and i and "
        "compares the periods. The paper's 2π is the seasons' angular frequency.",
        experiment=solution,
        draw=draw_solution,
        says="The solution has period 2π.",
        claims=["fig2-period"],
    ),
]
