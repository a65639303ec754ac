"""The theorems' lines over the plane of all parameters."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.li2010.figures import marks


class Theorem(NamedTuple):
    """The part of its line that bounds a stable region, between two points (a, c / sqrt(b))."""

    words: str
    kind: str
    dashes: str
    begin: tuple[float, float]
    end: tuple[float, float]


THEOREMS = [
    Theorem("transcritical, Theorems 2.1 and 2.3", "transcritical", "-", (0, 0), (2, 2)),
    Theorem("flip of $E_1$, Theorem 2.2", "flip", "-", (2, 2), (2, 3.5)),
    Theorem("flip of $E_2$, Theorem 2.4", "flip", "--", (2, 2), (4, 2)),
    Theorem("Neimark-Sacker, Theorem 2.5", "Neimark-Sacker", "-", (0, 0), (4, 2)),
]
EXCEPTIONS = (2, 2), (3, 1.5)
REGIONS = {
    "disease-free point\n$E_1$ is stable": (1, 2.5),
    "endemic point\n$E_2$ is stable": (2.05, 1.5),
}


def theorems(data: xr.Dataset) -> Figure:
    figure, [ax] = style.panels(height=5.6)
    mesh = style.exponent_plane(ax, data["exponent"], "a", "k", limit=0.7)
    label = r"largest Lyapunov exponent $\lambda$ (per step)"
    figure.colorbar(mesh, ax=ax, extend="min", aspect=30, pad=0.02, label=label)
    ax.set(xlabel="$a$", ylabel=r"$c\,/\sqrt{b}$", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    for theorem in THEOREMS:
        ax.plot(
            *zip(theorem.begin, theorem.end, strict=True), theorem.dashes, linewidth=1.4,
            color=style.BIFURCATIONS[theorem.kind][0], path_effects=style.HALO,
            label=style.paper_says(theorem.words, holds=_is_neutral(data["exponent"], theorem)),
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
    marks.legend_above(figure, [ax], columns=2)
    return figure


def _is_neutral(exponent: xr.DataArray, theorem: Theorem) -> bool:
    """At a bifurcation the exponent is 0, but for what it changes within a cell or two."""
    a, k = (xr.DataArray(x, dims="along") for x in np.linspace(theorem.begin, theorem.end, 41).T)
    on_line = abs(exponent.sel(a=a, k=k, method="nearest")).fillna(np.inf)
    return bool(on_line.median() < 2 * (exponent["k"][1] - exponent["k"][0]))
