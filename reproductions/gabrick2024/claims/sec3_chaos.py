"""The abstract and Sec. III on where chaos is found, and how it comes and goes as v0 changes.

Every claim reads the plane that its figure shows.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Between,
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    Slip,
    Tolerance,
    above,
    below,
    contradicted,
    digits,
    exact,
    reproduced,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import planes
from reproductions.gabrick2024.experiments.planes import CHAOTIC
from reproductions.gabrick2024.model import SEIRS

# A batch of cells, run for long enough to tell chaos from a transient.
_LONG_RUNS = planes.ExponentGrid(columns=32, rows=1, transient=2000, duration=2000)
# A quarter of the paper's colour scale, which an eye would not miss.
_PLAIN_TO_SEE = 0.1

_SYMBOLS = printed.PLANE_SYMBOLS | {"omega": "ω", "v0": "v0"}
_NO_CHAOS = "The plane holds no such chaos."

_LIMITS = Series(
    title="Limits of chaos",
    where="Sec. III, Figs. 5 and 6",
    statement="The paper has only cycles beyond each limit (for δ, if immunity lasts under 1.6 "
    "years). Compared: the outermost chaos, for two bounds on the Lyapunov exponent; paired "
    "entries follow that order.",
)
_ROUTES = Series(
    title="Routes to chaos",
    where="Sec. III",
    statement="Changing v0 along a line brings period doublings towards chaos, and crises; only "
    "Fig. 6's lines are the paper's. Each crisis is a boundary crisis, not a fold or doubling: "
    "chaos gives way to a cycle that already coexists with it.",
)

_OUTLYING_CHAOS = "faint or thin chaos in Fig. 6(a)"
CAUSES = {
    _OUTLYING_CHAOS: "Nearly all chaos lies in the printed range of ω. Some lasts outside it, easy "
    "to miss in a picture: faintly under slower seasons, and in thin, broken bands under faster "
    "ones.",
}


def outermost(
    run: Run, name: str, *, along: str, upper: bool, level: float = CHAOTIC
) -> dict[str, float] | None:
    """The plane's furthest cell whose chaos lasts, with its "exponent". All NaN if a run fails."""
    cells = planes.plane(run, name)["exponent"].stack(cell=[name, "v0"]).reset_index("cell")
    # A cell without a value could be chaotic, so it is tried too.
    cells = cells[~(cells <= level)]
    order = np.lexsort([-cells, -cells[along] if upper else cells[along]])
    for first in range(0, order.size, _LONG_RUNS.columns):
        batch = cells[order[first : first + _LONG_RUNS.columns]]
        place = {key: xr.DataArray(batch[key].variable) for key in (name, "v0")}
        exponent = planes.exponent_and_invasion(run.params(SEIRS, **place), _LONG_RUNS)["exponent"]
        for k in np.flatnonzero(~(exponent <= level)):
            known = {key: x.where(exponent.notnull()) for key, x in place.items()}
            return {key: float(x[k]) for key, x in (known | {"exponent": exponent}).items()}
    return None


def _unit(name: str) -> float:
    return math.pi if name == "omega" else 1


def _setting(name: str, value: float) -> str:
    symbol = _SYMBOLS[name]
    return f"ω = {value / math.pi:.3g}π" if name == "omega" else f"{symbol} = {value:.4g}"


def _witnesses(cells: Iterable[dict[str, float] | None], *, across: str) -> dict[str, str]:
    """Columns that place the distinct cells along the plane's other axis, with their exponents."""
    found = dict.fromkeys((cell[across], cell["exponent"]) for cell in cells if cell)
    places = "; ".join(f"{place:.4g}" for place, _ in found)
    return {
        "found at": f"{_SYMBOLS[across]} = {places}" if found else "",
        "exponent there (per year)": "; ".join(f"{exponent:.2f}" for _, exponent in found),
    }


def extent(run: Run, limit: printed.ChaosLimit) -> Measured:
    """How far chaos reaches, whether or not faint chaos counts."""
    name, along, value, upper = limit
    cells = {
        f"exponent above {level}": outermost(run, name, along=along, upper=upper, level=level)
        for level in (CHAOTIC, _PLAIN_TO_SEE)
    }
    chaotic = planes.plane(run, name)["exponent"] > CHAOTIC
    place = chaotic[along] / _unit(along)
    beyond = int((chaotic & (place > value if upper else place < value)).sum())
    return Measured(
        readings={key: cell and cell[along] / _unit(along) for key, cell in cells.items()},
        columns=_witnesses(cells.values(), across=name if along == "v0" else "v0")
        | {"chaotic cells beyond the limit": f"{beyond} of {chaotic.sum():,d}"},
    )


def highest_chaotic_rate(run: Run) -> Measured:
    cell = outermost(run, "beta0", along="v0", upper=True)
    if cell is None:
        return Measured(None, detail=_NO_CHAOS)
    place = _setting("beta0", cell["beta0"])
    detail = f"At {place} the exponent is {cell['exponent']:.2f} per year."
    return Measured(cell["v0"], detail=detail)


def _chaotic(exponent: xr.DataArray) -> xr.DataArray:
    """Whether each cell is chaotic: 1 or 0, and NaN for a cell without a value."""
    return (exponent > CHAOTIC).where(exponent.notnull())


def contact_range(run: Run) -> Measured:
    high = planes.plane(run, "beta0")["exponent"].sel(v0=slice(printed.CHAOS_HIGH_V0, None))
    chaotic = _chaotic(high).max("v0", skipna=False)
    found = chaotic["beta0"].where(chaotic == 1)
    return Measured(
        chaotic.sel(beta0=slice(*printed.CHAOS_BETA0_RANGE)).mean(skipna=False),
        detail=f"With its thin bands, it spans {found.min():.0f} to {found.max():.0f}."
        * bool(found.count()),
    )


def suppression(run: Run) -> Measured:
    plane = planes.plane(run, "omega")
    if plane["exponent"].isnull().any():
        return Measured(math.nan)
    last = plane["v0"].where(plane["exponent"] > CHAOTIC).max("v0").dropna("omega")
    if not last.size:
        return Measured(None, detail=_NO_CHAOS)
    return Measured(
        bool((plane["endemic"] & (plane["v0"] > last)).any("v0").all()),
        detail=f"{last.size} columns hold chaos, none above v0 = {last.max():.3f}.",
    )


def both_routes(run: Run, name: str, line: float | None) -> Measured:
    """Whether a line along v0 has both a cascade of doublings and a crisis."""
    plane = planes.plane(run, name)
    for value, crisis, period, coexisting_from in plane["crisis"].values:
        flips = sorted(v0 for place, v0, _ in plane["doubling"].values if place == value)
        if flips and line in (None, value):
            return Measured(
                True,
                columns={
                    "line": _setting(name, value),
                    "doublings at v0": ", ".join(f"{v0:.3f}" for v0 in flips),
                    "crisis at v0": f"{crisis:.3f}",
                    "cycle's period (seasons)": f"{period:.0f}",
                    "coexisting at v0": f"{coexisting_from:.3f}",
                },
            )
    failed = plane["lost"] or plane["exponent"].isnull().any()
    return Measured(math.nan if failed else False, detail="No line along v0 met both.")


def chaotic_shares(run: Run) -> Measured:
    found = [planes.plane(run, name) for name in printed.PLANE_PANELS]
    missing = sum(int(plane["exponent"].isnull().sum()) for plane in found)
    return Measured(
        [
            _chaotic(plane["exponent"]).where(plane["endemic"]).mean()
            if (plane["endemic"] | plane["exponent"].isnull()).any()
            else None
            for plane in found
        ],
        detail=f"{missing} cells without a value are left out.",
    )


def limit_claim(name: str, *, limit: str, **options: Any) -> Claim:
    plane, along, value, upper = printed.CHAOS_LIMITS[limit]
    bounded = f"{'greatest' if upper else 'least'} {_SYMBOLS[along]}"
    across = f", at any {_SYMBOLS[plane]}" if along != plane else ""
    return Claim(
        name=name, where=f"Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        printed=below(value) if upper else above(value),
        tolerance=digits(str(value), truncated=True),
        measure=lambda run: extent(run, printed.CHAOS_LIMITS[limit]),
        series=_LIMITS, row={"limit": bounded + across}, **options,
    )  # fmt: skip


def routes_claim(name: str, *, plane: str, line: float | None = None) -> Claim:
    """The claim of doublings and crises on the line that the paper names, or on any of ours."""
    place = _setting(plane, line) if line else f"a fixed {printed.PLANE_SYMBOLS[plane]}"
    return Claim(
        name=name, where=f"Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        statement=f"At {place}, changing the vaccination rate v0 brings both period doublings and "
        "crises.",
        printed=True, tolerance=exact(),
        measure=lambda run: both_routes(run, plane, line), expected=reproduced(),
        series=_ROUTES, row={"figure": printed.PLANE_PANELS[plane]},
    )  # fmt: skip


CLAIMS = [
    Claim(
        name="chaos-at-high-vaccination", where="Abstract; Secs. III and VI, Fig. 5(a)",
        statement="Constant vaccination need not suppress chaos. Compared: the highest rate v0, up "
        "to 1, with a lasting positive Lyapunov exponent.",
        printed=above(printed.CHAOS_HIGH_V0, strict=True), tolerance=exact("a printed bound"),
        measure=highest_chaotic_rate, expected=reproduced(1.0, within=0.001), headline=True,
        unit="per year",
    ),
    Claim(
        name="chaos-beta0-range", where="Sec. III, Fig. 5(a)",
        statement="Above v0 = 0.95, chaos is found for β0 from 560 to 614. Compared: the share of "
        "these β0 with such chaos.",
        printed=InWords("throughout", test=above(0.9)),
        tolerance=exact("our bound allows for the narrow periodic windows that all chaos holds"),
        measure=contact_range, expected=reproduced(1.0, within=0.06),
    ),
    limit_claim(
        "chaos-beta0-limit", limit="greatest beta0",
        statement="Above some contact rate β0 all solutions are periodic. Compared: the greatest "
        "β0 with chaos.",
        expected=contradicted(614, 612, within=2, miss="slip"), unit="per year",
        slip=Slip(
            value=printed.CHAOS_BETA0_RANGE[1],
            evidence="Two sentences earlier, the paper has chaos up to 614.",
        ),
    ),
    limit_claim(
        "chaos-delta-limit", limit="greatest delta",
        statement="If immunity lasts under 1.6 years all solutions are periodic. Compared: the "
        "greatest rate of losing immunity, δ, with chaos.",
        expected=reproduced(0.619, 0.614, within=0.006), unit="per year",
    ),
    limit_claim(
        "chaos-omega-lower-limit", limit="least omega",
        statement="If the seasons are slow enough, all solutions are periodic. Compared: their "
        "least frequency ω with chaos.",
        expected=contradicted(0.23, 0.42, within=0.04, miss="substantive"),
        unit="π rad per year", cause=_OUTLYING_CHAOS,
    ),
    limit_claim(
        "chaos-omega-upper-limit", limit="greatest omega",
        statement="If the seasons are fast enough, all solutions are periodic. Compared: their "
        "greatest frequency ω with chaos, searched up to 4π.",
        expected=contradicted(3.99, 3.99, relative=0.02, miss="substantive"),
        unit="π rad per year", cause=_OUTLYING_CHAOS,
    ),
    Claim(
        name="chaos-suppressed-by-vaccination", where="Sec. III, Fig. 6(a)",
        statement="Raising v0 can suppress chaos. Tested: whether chaos ends before transmission "
        "does, at every ω that has any.",
        printed=True, tolerance=exact(), measure=suppression, expected=reproduced(),
    ),
    limit_claim(
        "chaos-beta1-limit", limit="least beta1",
        statement="Chaos needs some seasonality. Compared: the least β1 with chaos.",
        expected=reproduced(0.1203, 0.1278, within=0.006),
    ),
    limit_claim(
        "chaos-v0-limit", limit="greatest v0",
        statement="Whatever β1, chaos needs a low enough vaccination rate. Compared: the greatest "
        "v0 with chaos.",
        expected=reproduced(0.356, 0.356, within=0.008), unit="per year",
    ),
    routes_claim("routes-to-chaos-alpha", plane="alpha"),
    routes_claim("routes-to-chaos-gamma", plane="gamma"),
    routes_claim("routes-to-chaos-beta0", plane="beta0"),
    routes_claim("routes-to-chaos-delta", plane="delta"),
    routes_claim("routes-to-chaos-omega", plane="omega", line=2 * math.pi),
    routes_claim("routes-to-chaos-beta1", plane="beta1", line=0.5),
    Claim(
        name="planes-hold-chaos-and-cycles", where="Sec. VI, Figs. 3, 5 and 6",
        statement="Each plane holds chaotic and periodic regions. Compared: the chaotic share of "
        "the area where infection persists.",
        printed=InWords("both occur", test=Between(0, 1, strict=True)),
        tolerance=Tolerance(0.03, "the share of cells that rounding can reclassify"),
        measure=chaotic_shares, labels=[_SYMBOLS[name] for name in printed.PLANE_PANELS],
        expected=reproduced([0.322, 0.194, 0.165, 0.124, 0.248, 0.349], within=0.005),
    ),
]  # fmt: skip
