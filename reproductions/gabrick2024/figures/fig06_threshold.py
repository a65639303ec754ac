"""Fig. 6's companion: the vaccination threshold of the seasonal model, and the paper's fits."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reproductions.audit import Figure, Table, style
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments.threshold import RANGES, thresholds
from reproductions.gabrick2024.figures import plane_axes
from reproductions.gabrick2024.model import SEIRS

# The curves all but coincide, so two of them are marks, at places that alternate.
_MARKS: dict[str, Any] = {"color": style.INK, "linestyle": "", "markeredgewidth": 0.7, "zorder": 3}
_CURVES: dict[str, tuple[str, dict[str, Any]]] = {
    "floquet": ("Floquet (exact)", {"color": style.INK, "linewidth": 0.9, "zorder": 2.5}),
    "slow_season": (
        "slow-season formula",
        _MARKS | {"marker": "o", "markerfacecolor": "white", "markevery": (0.06, 0.12)},
    ),
    "finite_time": ("finite-time rule", _MARKS | {"marker": "x", "markevery": (0, 0.12)}),
    "unforced": ("no seasons", {"color": style.GREY, "linestyle": ":"}),
}
_AS_PRINTED: dict[str, Any] = {"color": style.PRINTED, "dashes": (2, 1.2), "linewidth": 2.4}
_CORRECTED: dict[str, Any] = {"color": style.PRINTED, "linewidth": 3.0}
# No narrower, or gaps within the printed digits would look like misses.
_NARROW_FRAME = (0.3, 0.5)
_ROWS_FOR_EACH = 11

_FITS = printed.THRESHOLD_FITS
_FORMULAS = {
    "alpha": r"{a}\,/\,(1 + b/\alpha) + {c}",
    "gamma": r"{a}\,/\,(\gamma + b) + {c}",
    "beta0": r"{a}\,\beta_0 + {c}",
    "delta": r"{a}\,\delta + {c}",
    "omega": "{c}",
    "beta1": r"{a} + {c}\,\beta_1 + {d}\,\beta_1^{{{e}}}",
}
# The coefficients that the paper's own numbers imply.
_CORRECTIONS = {
    "alpha": {"c": -_FITS["alpha"]["c"]},
    "gamma": {"c": -_FITS["gamma"]["c"]},
    "beta0": {"a": printed.THRESHOLD_IMPLIED_BETA0_A},
    "delta": {"c": printed.THRESHOLD_IMPLIED_DELTA_C},
}
_TESTED_BY = {name: f"threshold-{name}-[ac]" for name in _CORRECTIONS} | {
    "omega": "threshold-omega",
    "beta1": "threshold-beta1-fit",
}


def _fitted(name: str, x: Any, *, corrected: bool) -> Any:
    fit = _FITS[name] | (_CORRECTIONS[name] if corrected else {})
    if name == "beta1":
        return printed.threshold_in_beta1(x, **fit)
    return fit["a"] * printed.THRESHOLD_TERMS[name](x, SEIRS.defaults["b"]) + fit["c"]


def _title(data: xr.Dataset, name: str) -> str:
    formula = f"$v_0 = {_FORMULAS[name].format(**_FITS[name])}$".replace("+ -", "- ")
    return style.paper_says(formula, data=data, claims=[_TESTED_BY[name]]).replace("$ (", "$\n(")


def _panel(ax: Any, data: xr.Dataset, name: str) -> None:
    curves = data.sel(varied=name)
    lowest = plane_axes.fill_disease_free(ax, data, name, curves["value"], curves["floquet"])
    for key, (label, look) in _CURVES.items():
        known = curves.dropna("point", subset=[key])
        ax.plot(known["value"], known[key], label=label, **look)
    x = np.linspace(*RANGES[name], 400)
    ax.plot(x, _fitted(name, x, corrected=False), **_AS_PRINTED)
    if name in _CORRECTIONS:
        ax.plot(x, _fitted(name, x, corrected=True), **_CORRECTED)
    low, high = _NARROW_FRAME
    fits_in = low < lowest.min() and lowest.max() < high
    ax.set(xlim=RANGES[name], ylim=_NARROW_FRAME if fits_in else (0, 1))
    plane_axes.label_parameter(ax, name)


def draw_thresholds(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=3, columns=2, height=7.4)
    names = data["varied"].values
    for ax, name in zip(axes, names, strict=True):
        _panel(ax, data, name)
    for ax in axes[::2]:
        ax.set_ylabel("threshold $v_0$ (per year)")
    style.letter(axes, *(_title(data, name) for name in names))
    for ax in axes:
        ax.set_title(ax.get_title("left"), size=7.5)
    key = [
        *axes[0].get_legend_handles_labels()[0],
        Line2D([], [], label="paper's fit, as printed", **_AS_PRINTED),
        Line2D([], [], label="paper's fit, corrected", **_CORRECTED),
        Patch(color=style.DISEASE_FREE, label="disease-free"),
    ]
    figure.legend(handles=key, loc="outside upper center", ncols=4)
    style.note(
        figure,
        "The corrections subtract the constant in (a) and (b). The slope 0.0026 in (c) and the "
        "constant 0.02 in (d) follow from other numbers in the paper. The slips in (a), (b) and "
        "(d) may be the transcription's. The slow-season formula sets to zero the seasonal mean of "
        "the leading eigenvalue of the (e, i) block, an elliptic integral.",
    )
    return figure


def tabulate_thresholds(data: xr.Dataset) -> pd.DataFrame:
    stride = (data.sizes["point"] - 1) // (_ROWS_FOR_EACH - 1)
    table = data.isel(point=slice(None, None, stride)).to_dataframe(["varied", "point"])
    table = table.reset_index().dropna(subset="floquet")
    table["printed fit"] = [
        _fitted(name, value, corrected=name in ("alpha", "gamma"))
        for name, value in zip(table["varied"], table["value"], strict=True)
    ]
    names = {"varied": "parameter"} | {key: label for key, (label, _) in _CURVES.items()}
    return table.drop(columns="point").rename(columns=names).round(5)


_CLAIMS = [*_TESTED_BY.values(), "threshold-*-limit"]

FIGURES = [
    Figure(
        name="fig06_threshold",
        caption="The vaccination threshold of the seasonal model. The least v₀ that stops "
        "infection from invading, against each parameter of Figs. 3, 5 and 6: by Floquet theory, a "
        "formula for slow seasons, the paper's finite-time test and its fits (b is the birth "
        "rate), and without seasons. The printed fit in (a) lies above the frame.",
        experiment=thresholds,
        draw=draw_thresholds,
        says="The disease-free boundary is 0.44 at every ω, and otherwise follows the printed fits "
        "and limits.",
        claims=_CLAIMS,
    )
]
TABLES = [
    Table(
        name="table_threshold",
        caption="The vaccination threshold v₀, per year. One parameter varies at a time, and "
        "thresholds outside 0 to 1 are omitted. The printed fits in α and γ have their constant "
        "subtracted.",
        experiment=thresholds,
        tabulate=tabulate_thresholds,
        says="The threshold follows the printed fits and limits.",
        claims=_CLAIMS,
    )
]
