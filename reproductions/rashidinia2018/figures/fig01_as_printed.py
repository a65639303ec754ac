"""A companion of Fig. 1: the printed birth rate beside the corrected one."""

import json

import matplotlib.figure
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from reproductions.audit import Figure, overrides_of, style
from reproductions.rashidinia2018.experiments import scans
from reproductions.rashidinia2018.experiments.return_map import AT_REST
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, INFERRED_ALPHA, PRINTED_ALPHA
from reproductions.rashidinia2018.printed import H_RANGE

# Type is larger than in the other figures, because this one is also shown at half its size.
_TITLE_SIZE, _TEXT_SIZE, _SMALL_SIZE = 11.5, 11, 9.5
_SOURCES = {PRINTED_ALPHA: "As printed", CORRECTED_ALPHA: "Our inference"}


def both_birth_rates(data: xr.Dataset) -> matplotlib.figure.Figure:
    sides = [common.without_diverging(side) for side in _sides(data)]
    figure = matplotlib.figure.Figure(figsize=(style.PAGE_WIDTH, 5.0))
    upper, lower = figure.subfigures(2, squeeze=False, height_ratios=(2.4, 1)).flat
    diagrams, wide = list(upper.subplots(1, len(sides), squeeze=False).flat), lower.subplots()
    low, high = common.padded_range(np.concatenate([side["S"].values for side in sides]))
    for ax, side in zip(diagrams, sides, strict=True):
        ax.set_ylim(low, high)
        _diagram(ax, side)
        ax.tick_params(labelleft=ax is diagrams[0])
    diagrams[0].set_ylabel(labels.SUSCEPTIBLE)
    # The verdict is that of the `--set` value, if there is one.
    _statement(diagrams[0 if "alpha" in overrides_of(data) else -1], data)
    _wide_range(wide, data)

    alphas = [float(side["alpha"]) for side in sides]
    titles = [rf"{_SOURCES.get(x, 'Changed')}: birth rate $\alpha$ = {x:g}" for x in alphas]
    wide_title = (
        rf"Largest Lyapunov exponent $\lambda$ at other steps, with $\alpha$ = {alphas[0]:g}"
    )
    style.letter([*diagrams, wide], *titles, wide_title)
    for ax in figure.axes:
        ax.set_title(ax.get_title("left"), fontsize=_SMALL_SIZE if ax is wide else _TITLE_SIZE)
        ax.tick_params(labelsize=_SMALL_SIZE)
        for axis in (ax.xaxis, ax.yaxis):
            axis.label.set_fontsize(_SMALL_SIZE if ax is wide else _TEXT_SIZE)
    either = "The misprint may be in the birth or contact rate: only their product matters."
    style.note(figure, f"{either} {labels.seasons_text(data)}")
    return figure


def _sides(data: xr.Dataset) -> list[xr.Dataset]:
    """The paper's range of h with each birth rate. Older files have only the printed one."""
    if "compared_S" not in data:
        alpha = json.loads(data.attrs["parameters"])["alpha"]
        return [data[["S", "exponent"]].sel(h=slice(*H_RANGE)).assign(alpha=alpha)]
    compared = data[["compared_alpha", "compared_S", "compared_exponent"]]
    compared = compared.rename({x: str(x).removeprefix("compared_") for x in compared.variables})
    return [compared.isel(birth_rate=k) for k in range(compared.sizes["birth_rate"])]


def _diagram(ax: Axes, side: xr.Dataset) -> None:
    exponent, S = side["exponent"], side["S"]
    at_rest = S.max("time") - S.min("time") < AT_REST
    common.orbit_image(
        ax, S, colours=common.regime_colours(exponent), rows=400, full_at=3, pooled=2
    )
    ax.plot(side["h"], S.isel(time=0).where(at_rest), color=style.REGULAR, linewidth=1.8)
    common.shade_divergence(ax, exponent)
    ax.set(xlabel=labels.STEP, xlim=H_RANGE)
    if at_rest.all():
        ax.annotate(
            "only a steady state",
            (np.mean(H_RANGE), float(S.mean())),
            xytext=(0, 8),
            textcoords="offset points",
            ha="center",
            color=style.REGULAR,
            fontsize=_TITLE_SIZE,
        )
    else:
        regimes = [
            Patch(color=style.CHAOTIC, label="chaotic"),
            Patch(color=style.REGULAR, label="regular"),
            *common.handles_of(ax),
        ]
        ax.legend(
            handles=regimes,
            loc="upper left",
            bbox_to_anchor=(0, 0.78),
            handlelength=1,
            fontsize=_TEXT_SIZE,
            frameon=False,
        )


def _statement(ax: Axes, data: xr.Dataset) -> None:
    said = style.paper_says("chaos", data=data, claims=["chaos"]).replace(" (", "\n(")
    ax.text(
        0.05,
        0.945,
        said,
        transform=ax.transAxes,
        va="top",
        fontsize=_TEXT_SIZE,
        bbox=style.PAPER_BOX,
    )


def _wide_range(ax: Axes, data: xr.Dataset) -> None:
    common.exponent_curve(ax, data["exponent"])
    ax.axvspan(*H_RANGE, label="the paper's range", **common.PRINTED_BAND | {"alpha": 0.45})
    onset = float(data["neimark_sacker"])
    if onset < data["h"].max():
        mark = style.bifurcation_mark("Neimark-Sacker")
        ax.plot(onset, 0, label="steady state turns unstable", clip_on=False, **mark)
    ax.set_ylabel("$\\lambda$ (per step)")
    ax.legend(
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        fontsize=_SMALL_SIZE,
        frameon=False,
        handlelength=1,
    )


FIGURE = Figure(
    name="fig01_as_printed",
    caption=f"The printed rates give only a steady state, and {INFERRED_ALPHA} gives the route to "
    "chaos that the paper describes. (a, b) The values of S that an orbit keeps visiting, across "
    "the paper's range of the step h, without seasons. Only α differs; raising the contact rate β₀ "
    "by the same factor would give (b) in other units of S. (c) With the printed α, shorter and "
    "longer steps bring no chaos from the paper's start either: the largest Lyapunov exponent λ "
    "stays negative until the orbit diverges, well before the steady state's Hopf (Neimark-Sacker) "
    "bifurcation.",
    experiment=scans.printed_diagram,
    draw=both_birth_rates,
    says="With a birth rate of α = 0.72, steps h from 2.92 to 3.4 lead from a steady state, "
    "through a Hopf bifurcation and period doubling, to chaos in which the disease persists.",
    claims=["chaos", "period-1", "hopf-bifurcation", "doubling-cascade", "coexistence"],
)
