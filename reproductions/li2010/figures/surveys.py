"""Many starts, and many misprints."""

from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from reproductions.audit import style
from reproductions.li2010.figures import marks
from reproductions.li2010.model import FIG4_C

SHORT_PERIOD = "period 2 to 6"
COLOURS = {
    marks.FIXED_POINT: marks.tint(style.REGULAR, strength=0.3),
    SHORT_PERIOD: marks.tint(style.REGULAR, strength=0.65),
    "longer period": style.REGULAR,
    "no period found": style.INK,
    marks.DIVERGES: marks.DIVERGED,
}


def fates(data: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, height=5.2)
    names = [str(fate) for fate in data["fate"].values]
    occurs = (data["share_a"].sum("a") + data["share_c"].sum("c") > 0).values
    labels = [x if met else f"{x} (never met)" for x, met in zip(names, occurs, strict=True)]
    for ax, name in zip(axes, "ac", strict=True):
        ax.stackplot(
            data[name], data[f"share_{name}"].transpose("fate", name), labels=labels,
            colors=[COLOURS[fate] for fate in names], step="mid", linewidth=0, rasterized=True,
        )  # fmt: skip
        ax.set(ylabel="share of starts", ylim=(0, 1))
        ax.set_xlim(float(data[name][0]), float(data[name][-1]))
    along_a, along_c = axes
    along_a.set_xlabel("$a$, with $c$ as in Fig. 1")
    along_c.set(xlabel="$c$ (logarithmic scale), with $a$ as in Figs. 3 and 4", xscale="log")
    along_c.set_xticks([0.1, 0.3, 1, 3, 10, 30], ["0.1", "0.3", "1", "3", "10", "30"])
    for a, (words, meant) in marks.QUOTED.items():
        shares = data["share_a"].sel(a=a, method="nearest")
        marks.quote(along_a, "a", a, words, **_verdict(shares, meant))
    shares = data["share_c"].sel(c=FIG4_C[0], method="nearest")
    marks.quote(along_c, "c", FIG4_C[0], "period 6", **_verdict(shares, "period 6"))
    style.letter(axes)
    marks.legend_above(figure, axes, columns=len(names))
    style.note(figure, f"Eq. 1.3 with {marks.held(data, 'b')}.")
    return figure


def _verdict(shares: xr.DataArray, meant: str) -> dict[str, Any]:
    """The short periods are counted together, so their share can only rule one of them out."""
    if meant == marks.FIXED_POINT:
        return {"holds": bool(shares.sel(fate=meant) > 0)}
    possible = shares.sel(fate=SHORT_PERIOD) > 0
    return {"holds": False, "otherwise": "possible" if possible else "not so"}


def misprint_table(data: xr.Dataset) -> pd.DataFrame:
    met = data["met"].astype(int)
    score = met.sum("landmark")
    best = score.idxmax("reading").where(score.max("reading") > 0, "")
    columns = {
        "change to Eq. 1.3": data["change"].values,
        "readings of a, b and c": data.sizes["reading"],
        "orbits": int(data["orbits"]),
        "bounded orbits": data["bounded"].values,
        **{
            str(name): met.sel(landmark=name).sum("reading").values
            for name in met["landmark"].values
        },
        "most landmarks in one reading": score.max("reading").values,
        "first such reading": best.values,
    }
    return pd.DataFrame(columns)
