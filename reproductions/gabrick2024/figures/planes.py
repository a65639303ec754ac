"""Figs. 3, 5 and 6."""

import functools
from typing import Any

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reproductions.audit import Figure, style
from reproductions.gabrick2024.experiments import planes
from reproductions.gabrick2024.figures import plane_axes, plane_limits
from reproductions.gabrick2024.figures.plane_curves import (
    curve_legend,
    describe_curves,
    draw_curves,
)
from reproductions.gabrick2024.figures.shrimp import outline_window

_TITLES = {
    "alpha": "onset of infectiousness",
    "gamma": "recovery",
    "beta0": "contact rate",
    "delta": "loss of immunity",
    "omega": "frequency of the seasons",
    "beta1": "strength of the seasons",
}
# As shares of the panel.
_FREE_LABEL_AT = {"gamma": (0.68, 0.7), "beta0": (0.17, 0.72), "delta": (0.19, 0.72)}


def _disease_free(ax: Any, data: xr.Dataset, name: str) -> None:
    lowest = plane_axes.lowest_free_rate(data, name, data[name], data[f"threshold_{name}"])
    plane_axes.fill_disease_free(ax, data[name], lowest)
    x, y = _FREE_LABEL_AT.get(name, (0.5, 0.94))
    if data[f"v0_{name}"].max() * y > lowest[round(x * lowest.size)]:
        ax.text(x, y, "disease-free", size=9, ha="center", va="center", transform=ax.transAxes)


def _panel(ax: Any, data: xr.Dataset, name: str) -> Any:
    exponent, rate = data[f"exponent_{name}"], f"v0_{name}"
    mesh = plane_axes.draw_exponents(ax, exponent, name, rate)
    _disease_free(ax, data, name)
    draw_curves(ax, data, name)
    if name == "alpha":
        outline_window(ax, label="our Fig. 4")
    if name == "beta0":
        plane_limits.mark_chaos_at_high_rates(ax, exponent)
    if limits := plane_limits.mark_limits(ax, exponent, name):
        ax.legend(
            handles=limits, loc="upper left", bbox_to_anchor=(0, -0.14), borderaxespad=0,
            borderpad=0, handletextpad=0.5, frameon=False, fontsize=8,
        )  # fmt: skip
    plane_axes.label_parameter(ax, name)
    return mesh


def draw_planes(data: xr.Dataset, names: tuple[str, str]) -> matplotlib.figure.Figure:
    same_rates = np.array_equal(data[f"v0_{names[0]}"], data[f"v0_{names[1]}"])
    figure, axes = style.panels(1, 2, height=4.9, sharey=same_rates)
    key: list[Any] = curve_legend(data, names)
    for ax, name in zip(axes, names, strict=True):
        mesh = _panel(ax, data, name)
    if names[0] == "omega" and plane_limits.mark_breaches(axes[0], data["exponent_omega"], "omega"):
        label = rf"$\lambda > {planes.CHAOTIC}$ beyond a limit"
        key.append(Line2D([], [], color=style.CHAOTIC, marker=".", linestyle="", label=label))
    if lost := any(data[f"exponent_{name}"].isnull().any() for name in names):
        key.append(Patch(color=style.NO_VALUE, label="no value"))
    axes[0].set_ylabel(plane_axes.RATE_LABEL)
    style.letter(axes, *(_TITLES[name] for name in names))
    plane_axes.exponent_bar(figure, mesh, axes)
    if key:
        figure.legend(handles=key, loc="outside upper center", ncols=len(key), fontsize=8)
    style.note(
        figure,
        f"The ranges are our assumption. {describe_curves(data, names)}"
        + lost * " A cell has no value if prevalence underflows, or the step is too large.",
    )
    return figure


_HOW_TO_READ = (
    "Red is chaotic and blue periodic; in the cream region infection dies out. Along the curves a "
    "cycle doubles its period (a flip) or is born (a fold), and at a boundary crisis chaos ends."
)

FIGURES = [
    Figure(
        name="fig03",
        caption="Chaos against vaccination and the course of infection. The largest Lyapunov "
        "exponent λ over the vaccination rate v₀ and (a) the onset rate α, (b) the recovery rate "
        f"γ. {_HOW_TO_READ} Attractors coexist, and the colours show the one that the paper's "
        "start reaches. So a crisis can lie in blue, and a band that this start reaches only here "
        "and there shows as dots. Curves are thin where it reaches another attractor.",
        experiment=planes.latency_and_recovery,
        draw=functools.partial(draw_planes, names=("alpha", "gamma")),
        says="At a fixed α or γ, a change of v₀ leads into and out of chaos by period doublings "
        "and crises. The disease-free boundary depends on α only where α is small, and goes as "
        "the inverse of γ.",
        claims=[
            "routes-to-chaos-alpha",
            "routes-to-chaos-gamma",
            "threshold-alpha-influence",
            "threshold-gamma-form",
        ],
    ),
    Figure(
        name="fig05",
        caption="Chaos against vaccination, contact and loss of immunity. The largest Lyapunov "
        "exponent λ over the vaccination rate v₀ and (a) the mean contact rate β₀, (b) the rate δ "
        f"at which immunity is lost. {_HOW_TO_READ} Pink marks what the paper states; the rest "
        "is as in Fig. 3.",
        experiment=planes.contact_and_waning,
        draw=functools.partial(draw_planes, names=("beta0", "delta")),
        says="Chaos survives vaccination rates above 0.95, for β₀ from 560 to 614, and there is "
        "none above β₀ = 604 or δ = 0.624. In both planes the disease-free boundary is straight, "
        "and there are period doublings and crises.",
        claims=[
            "chaos-at-high-vaccination",
            "chaos-beta0-*",
            "chaos-delta-limit",
            "threshold-straight",
            "routes-to-chaos-beta0",
            "routes-to-chaos-delta",
        ],
    ),
    Figure(
        name="fig06",
        caption="Chaos against vaccination and the seasons. The largest Lyapunov exponent λ over "
        "the vaccination rate v₀ and (a) the seasonal frequency ω, (b) the seasonality β₁. "
        f"{_HOW_TO_READ} Pink marks what the paper states. In (a), chaotic cells beyond its "
        "limits are dotted, since most are too pale or too scattered to be seen. The rest is as "
        "in Fig. 3.",
        experiment=planes.seasonality,
        draw=functools.partial(draw_planes, names=("omega", "beta1")),
        says="Chaos, which comes and goes by period doublings and crises and which a higher v₀ can "
        "end, needs ω between 0.48π and 3.26π in (a), and β₁ above 0.12 and v₀ below 0.38 in (b). "
        "The disease-free boundary is at v₀ = 0.44 for every ω, and bends down for strong seasons.",
        claims=[
            "chaos-omega-*",
            "chaos-suppressed-by-vaccination",
            "chaos-beta1-limit",
            "chaos-v0-limit",
            "threshold-omega",
            "threshold-beta1-bend",
            "routes-to-chaos-omega",
            "routes-to-chaos-beta1",
        ],
    ),
]
