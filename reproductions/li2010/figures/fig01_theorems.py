"""Beside Fig. 1: the theorems' lines over the plane of all parameters."""

from typing import NamedTuple

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.li2010.experiments import plane
from reproductions.li2010.figures import common


class Theorem(NamedTuple):
    """The part of its line that bounds a stable region, between two points (a, c / sqrt(b))."""

    words: str
    claims: str
    kind: str
    dashes: str
    begin: tuple[float, float]
    end: tuple[float, float]


THEOREMS = [
    Theorem(
        words="transcritical, Theorems 2.1 and 2.3",
        claims="theorem-2.[13]",
        kind="transcritical",
        dashes="-",
        begin=(0, 0),
        end=(2, 2),
    ),
    Theorem(
        words="flip of $E_1$, Theorem 2.2",
        claims="theorem-2.2",
        kind="flip",
        dashes="-",
        begin=(2, 2),
        end=(2, 3.5),
    ),
    Theorem(
        words="flip of $E_2$, Theorem 2.4",
        claims="theorem-2.4",
        kind="flip",
        dashes="--",
        begin=(2, 2),
        end=(4, 2),
    ),
    Theorem(
        words="Neimark-Sacker, Theorem 2.5",
        claims="theorem-2.5",
        kind="Neimark-Sacker",
        dashes="-",
        begin=(0, 0),
        end=(4, 2),
    ),
]
# Points (a, c / sqrt(b)) at which a theorem needs one more condition.
EXCEPTIONS = (2, 2), (3, 1.5)
# Each label, with its place.
REGIONS = {
    "disease-free point\n$E_1$ is stable": (1, 2.5),
    "endemic point\n$E_2$ is stable": (2.05, 1.5),
}


def draw_theorems(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, [ax] = style.panels(height=5.6)
    mesh = style.exponent_plane(ax, data["exponent"], "a", "k", limit=0.7)
    label = r"largest Lyapunov exponent $\lambda$ (per step)"
    figure.colorbar(mesh, ax=ax, extend="min", aspect=30, pad=0.02, label=label)
    ax.set(xlabel="$a$", ylabel=r"$c\,/\sqrt{b}$", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    for theorem in THEOREMS:
        ax.plot(
            *zip(theorem.begin, theorem.end, strict=True), theorem.dashes, linewidth=1.4,
            color=style.BIFURCATIONS[theorem.kind][0], path_effects=style.HALO,
            label=style.paper_says(theorem.words, data=data, claims=[theorem.claims]),
        )  # fmt: skip
    ax.plot(
        *zip(*EXCEPTIONS, strict=True), "o", color=style.INK, markerfacecolor="white",
        markersize=6, label="exceptions that the theorems omit",
    )  # fmt: skip
    ax.plot(
        [0, 1], [float(data["printed_k"])] * 2, ":", color=style.INK, linewidth=1.2,
        path_effects=style.HALO, label="range of Fig. 1",
    )  # fmt: skip
    ax.fill([], [], color=style.NO_VALUE, label="orbit diverges")
    plain = {"facecolor": "white", "edgecolor": "none", "pad": 2}
    for text, place in REGIONS.items():
        ax.text(*place, text, ha="center", va="center", fontsize=7.5, bbox=plain)
    common.legend_above(figure, [ax], columns=2)
    return figure


FIGURES = [
    Figure(
        name="fig01_theorems",
        caption="Theorems 2.1-2.5 against simulation. The largest Lyapunov exponent over a and "
        "c/√b, the only two combinations of parameters that matter, from a start beside the fixed "
        "point. Blue is stable and red is chaotic. At a bifurcation the exponent is 0, so each "
        "theorem's line should run along white; it is drawn where it bounds a stable region. At "
        "the circles, Theorems 2.3-2.5 need one more condition.",
        experiment=plane.parameter_plane,
        draw=draw_theorems,
        says="Under the conditions of Theorems 2.1-2.5, the fixed points undergo transcritical, "
        "flip and Hopf (Neimark-Sacker) bifurcations.",
        claims=["theorem-2.?", "theorem-2.?-conditions"],
    ),
]
