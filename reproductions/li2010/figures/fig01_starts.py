"""Beside Fig. 1: what becomes of many starts, where the paper reports its periods."""

from typing import Any

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, style
from reproductions.li2010.experiments import starts
from reproductions.li2010.figures import common
from reproductions.li2010.model import FIG4_C

SHORT_PERIOD = "period 2 to 6"
COLOURS = {
    common.FIXED_POINT: style.tint(style.REGULAR, strength=0.35),
    SHORT_PERIOD: style.tint(style.REGULAR, strength=0.65),
    "longer period": style.REGULAR,
    "no period found": "white",
    common.DIVERGES: common.DIVERGED,
}


def draw_fates(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=2, height=5.0)
    names = [str(fate) for fate in data["fate"].values]
    occurs = (data["share_a"].sum("a") + data["share_c"].sum("c") > 0).values
    labels = [x if met else f"{x} (never met)" for x, met in zip(names, occurs, strict=True)]
    for ax, name in zip(axes, "ac", strict=True):
        ax.stackplot(
            data[name], data[f"share_{name}"].transpose("fate", name), labels=labels,
            colors=[COLOURS[fate] for fate in names], step="mid", edgecolor=style.INK,
            linewidth=0.25, rasterized=True,
        )  # fmt: skip
        ax.set(ylabel="share of starts", ylim=(0, 1))
        ax.set_xlim(float(data[name][0]), float(data[name][-1]))
    along_a, along_c = axes
    along_a.set_xlabel("$a$, with $c$ as in Fig. 1")
    along_c.set(xlabel="$c$ (logarithmic scale), with $a$ as in Figs. 3 and 4", xscale="log")
    along_c.set_xticks([0.1, 0.3, 1, 3, 10, 30], ["0.1", "0.3", "1", "3", "10", "30"])
    for a, (words, meant) in common.QUOTED.items():
        shares = data["share_a"].sel(a=a, method="nearest")
        common.quote(along_a, "a", a, words, **_verdict(shares, meant))
    shares = data["share_c"].sel(c=FIG4_C[0], method="nearest")
    common.quote(along_c, "c", FIG4_C[0], "period 6", **_verdict(shares, "period 6"))
    style.letter(axes)
    common.legend_above(figure, axes, columns=len(names))
    style.note(figure, f"Eq. 1.3 with {common.fixed_values(data, 'b')}.")
    return figure


def _verdict(shares: xr.DataArray, meant: str) -> dict[str, Any]:
    """The short periods are counted together, so their share can only rule one of them out."""
    if meant == common.FIXED_POINT:
        return {"holds": bool(shares.sel(fate=meant) > 0)}
    possible = shares.sel(fate=SHORT_PERIOD) > 0
    return {"holds": False, "otherwise": "possible" if possible else "not so"}


FIGURES = [
    Figure(
        name="fig01_starts",
        caption="Whether another start brings back the paper's periods. The share of starts with "
        "each fate (a) along a and (b) along c. The starts are spread over all the positive "
        "states whose next state is positive too. An orbit with no period found is on a closed "
        "curve, is chaotic, has a period above 32 or has not yet settled.",
        experiment=starts.fates,
        draw=draw_fates,
        says=f"{common.LANDMARKS} With a = 0.3 and c = 28 it has period 6.",
        claims=[*common.LANDMARK_CLAIMS, "period-6-crowded"],
    ),
]
