"""The abstract and Sec. III on where chaos is found, and how it comes and goes as v0 changes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Between,
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    below,
    contradicted,
    digits,
    exact,
    ranges,
    reproduced,
    shared,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import plane_curves, planes
from reproductions.gabrick2024.experiments.planes import CHAOTIC, plain_exponent
from reproductions.gabrick2024.model import SEIRS, STEP
from sircore import axis

_SCREEN = planes.ExponentGrid(columns=24, rows=24, transient=300, duration=200)
_CONFIRMED_AT_ONCE, _CONFIRMING_YEARS = 32, 2000
# A quarter of the paper's colour scale, which an eye would not miss.
_PLAIN_TO_SEE = 0.1
_FLIPS_LISTED = 4
# Each search has a fine grid at the edge of chaos and, where it is needed, another over the rest.
_SEARCHES = {
    "high-rates": [
        {"beta0": np.linspace(480, 620, 141), "v0": np.linspace(0.951, 1, 12)},
        {"beta0": np.linspace(620, 800, 24), "v0": np.linspace(0, 1, 48)},
    ],
    "waning": [
        {"delta": np.linspace(0.61, 0.63, 21), "v0": np.linspace(0.73, 0.81, 24)},
        {"delta": np.linspace(0.63, 1, 30), "v0": np.linspace(0, 1, 48)},
    ],
    "slow-seasons": [
        {"omega": np.linspace(0.1 * np.pi, 0.5 * np.pi, 41), "v0": np.linspace(0.35, 0.435, 35)},
        {"omega": np.linspace(0.36 * np.pi, 0.48 * np.pi, 7), "v0": np.linspace(0.05, 0.3, 144)},
    ],
    "fast-seasons": [
        {"omega": np.linspace(3.2 * np.pi, 4 * np.pi, 41), "v0": np.linspace(0, 0.25, 80)},
    ],
    "weak-seasons": [
        {"beta1": np.linspace(0.115, 0.13, 16), "v0": np.linspace(0.1, 0.22, 32)},
        {"beta1": np.linspace(0, 0.11, 23), "v0": np.linspace(0, 0.44, 48)},
    ],
    "top": [
        {"beta1": np.linspace(0.2, 0.6, 32), "v0": np.linspace(0.345, 0.365, 32)},
        {"beta1": np.linspace(0, 1, 40), "v0": np.linspace(0.365, 0.44, 32)},
    ],
}


@shared
def candidates(run: Run, search: str) -> xr.Dataset:
    """The cells of a search whose exponent is positive over a short run."""
    meshes = [np.reshape(np.meshgrid(*grid.values()), (2, -1)) for grid in _SEARCHES[search]]
    columns = zip(_SEARCHES[search][0], np.hstack(meshes), strict=True)
    cells = xr.Dataset({name: ("cell", column) for name, column in columns})
    screened = planes.exponent_and_invasion(run.params(SEIRS, **_columns(cells)), _SCREEN)
    return cells.isel(cell=screened["exponent"].values > CHAOTIC)


def _columns(cells: xr.Dataset) -> dict[str, xr.DataArray]:
    return {str(name): column for name, column in cells.items()}


@shared
def furthest(
    run: Run, search: str, along: str, *, highest: bool, level: float = CHAOTIC
) -> dict[str, float]:
    """The outermost candidate that is still chaotic in a long run, so is no transient."""
    ordered = candidates(run, search).sortby(along, ascending=not highest)
    for first in range(0, ordered.sizes["cell"], _CONFIRMED_AT_ONCE):
        cells = ordered.isel(cell=slice(first, first + _CONFIRMED_AT_ONCE))
        params = run.params(SEIRS, **_columns(cells))
        exponent = plain_exponent(params, transient=_CONFIRMING_YEARS, duration=_CONFIRMING_YEARS)
        cells["exponent"] = exponent.variable
        for k in np.flatnonzero(cells["exponent"] > level):
            return {name: float(column[k]) for name, column in _columns(cells).items()}
    return dict.fromkeys([*_columns(ordered), "exponent"], math.nan)


def _setting(name: str, value: float) -> str:
    symbol = printed.PLANE_SYMBOLS.get(name, name)
    return f"ω = {value / math.pi:.3g}π" if name == "omega" else f"{symbol} = {value:.4g}"


def _witness(cell: dict[str, float]) -> str:
    place = " and ".join(_setting(name, cell[name]) for name in cell if name != "exponent")
    return f"At {place} the Lyapunov exponent is {cell['exponent']:.2f} per year."


def extent(run: Run, search: str, along: str, *, highest: bool, remark: str = "") -> Measured:
    cell = furthest(run, search, along, highest=highest)
    return Measured(cell[along], detail=f"{_witness(cell)} {remark}".strip())


@shared
def exponents_at_high_rates(run: Run) -> xr.DataArray:
    """Over v0 above 0.95 and the printed range of β0, after a transient of 1000 years."""
    low, high = printed.CHAOS_BETA0_RANGE
    beta0, v0 = axis("beta0", np.arange(low + 1.0, high)), axis("v0", np.linspace(0.951, 1, 12))
    return plain_exponent(run.params(SEIRS, beta0=beta0, v0=v0), transient=1000)


def highest_chaotic_rate(run: Run) -> Measured:
    exponent = exponents_at_high_rates(run)
    top = exponent.isel(v0=-1)
    return Measured(
        exponent["v0"].where(exponent > CHAOTIC).max(),
        detail=f"At v0 = 1 the exponent reaches {top.max():.2f} per year. This needs about twice "
        "the contact rate β0 of the other figures.",
    )


def contact_range(run: Run) -> Measured:
    least = furthest(run, "high-rates", "beta0", highest=False)
    return Measured(
        (exponents_at_high_rates(run) > CHAOTIC).any("v0").mean(),
        detail=f"Thin bands of chaos also lie below the range. {_witness(least)}",
    )


def slow_seasons(run: Run) -> Measured:
    faint, plain = (
        furthest(run, "slow-seasons", "omega", highest=False, level=level)
        for level in (CHAOTIC, _PLAIN_TO_SEE)
    )
    return Measured(
        readings={
            f"exponent above {CHAOTIC}": faint["omega"] / math.pi,
            f"exponent above {_PLAIN_TO_SEE}": plain["omega"] / math.pi,
        },
        detail=f"Chaos fades gradually as the seasons slow. {_witness(plain)}",
    )


def fast_seasons(run: Run) -> Measured:
    cell = furthest(run, "fast-seasons", "omega", highest=True)
    omega = axis("omega", math.pi * np.linspace(3, 3.5, 128))
    chaotic = plain_exponent(run.params(SEIRS, omega=omega, v0=0.0)) > CHAOTIC
    bands = ranges(omega / math.pi, chaotic)
    _, main_end = max(bands, key=lambda ends: ends[1] - ends[0], default=(math.nan, math.nan))
    return Measured(
        readings={"the main band": main_end, "thin bands too": cell["omega"] / math.pi},
        detail=f"Thin bands, easily missed, lie beyond the main band of chaos. {_witness(cell)}",
    )


def suppression(run: Run) -> Measured:
    omega = axis("omega", math.pi * np.linspace(0.75, 3, 10))
    params = run.params(SEIRS, omega=omega, v0=axis("v0", np.linspace(0, 0.435, 64)))
    chaotic = planes.exponent_and_invasion(params, _SCREEN)["exponent"] > CHAOTIC
    last = chaotic["v0"].where(chaotic).max("v0")
    return Measured(
        bool((last < chaotic["v0"][-1]).all()),
        detail=f"Chaos ends at v0 = {last[0]:.2f} for ω = 0.75π and at {last[-1]:.2f} for ω = 3π.",
    )


def both_routes(run: Run, name: str, lines: Sequence[float]) -> Measured:
    """Whether one of these values of the parameter has both a doubling and a crisis along v0."""
    for value in lines:
        found = plane_curves.transitions(run.params(SEIRS, **{name: value}), name, STEP)
        if found.crises and (flips := found.places("flip")):
            crisis = max(found.crises, key=lambda crisis: abs(crisis.v0 - crisis.coexisting_from))
            return Measured(
                True,
                detail=f"At {_setting(name, value)} periods double at v0 = "
                f"{', '.join(f'{v0:.3f}' for v0 in flips[:_FLIPS_LISTED])}. At v0 = "
                f"{crisis.v0:.3f} chaos gives way to a cycle of {crisis.period} seasons that "
                f"already coexists with it at v0 = {crisis.coexisting_from:.3f}. So that is a "
                "boundary crisis, and neither a fold nor a doubling.",
            )
    return Measured(False, detail="No line along v0 met both.")


def chaotic_shares(run: Run) -> Measured:
    shares = []
    for window in plane_curves.WINDOWS.values():
        cells = planes.exponent_and_invasion(planes.grid_params(run, window, _SCREEN), _SCREEN)
        shares.append((cells["exponent"] > CHAOTIC).where(cells["invasion"] > 0).mean())
    return Measured(shares, detail="In the planes of α, γ, β0, δ, ω and β1, over our ranges.")


def limit_claim(name: str, *, limit: str, **options: Any) -> Claim:
    plane, _, value, upper = printed.CHAOS_LIMITS[limit]
    return Claim(
        name=name, where=f"Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        printed=below(value) if upper else above(value), tolerance=digits(str(value)), **options,
    )  # fmt: skip


def routes_claim(name: str, *, plane: str, line: float | None = None) -> Claim:
    """On the one line that the paper names, or else on any of ours."""
    place = _setting(plane, line) if line else f"a fixed {printed.PLANE_SYMBOLS[plane]}"
    lines = [line] if line else plane_curves.LINES[plane]
    return Claim(
        name=name, where=f"Sec. III, Fig. {printed.PLANE_PANELS[plane]}",
        statement=f"At {place}, changing the vaccination rate v0 brings both period doublings and "
        "crises.",
        printed=True, tolerance=exact(),
        measure=lambda run: both_routes(run, plane, lines), expected=reproduced(),
    )  # fmt: skip


CLAIMS = [
    Claim(
        name="chaos-at-high-vaccination", where="Abstract; Secs. III and VI, Fig. 5(a)",
        statement="Constant vaccination need not suppress chaos. Compared: the highest vaccination "
        "rate v0, up to 1, at which the Lyapunov exponent stays positive.",
        printed=above(printed.CHAOS_HIGH_V0, strict=True), tolerance=exact("a printed bound"),
        measure=highest_chaotic_rate, expected=reproduced(1.0, within=0.001), headline=True,
        unit="per year",
    ),
    Claim(
        name="chaos-beta0-range", where="Sec. III, Fig. 5(a)",
        statement="Above v0 = 0.95, chaos is found for β0 from 560 to 614. Compared: the share of "
        "that range in which some such v0 gives chaos.",
        printed=InWords("chaos across this range", test=above(0.9)),
        tolerance=exact("our bound allows for the narrow periodic windows that all chaos holds"),
        measure=contact_range, expected=reproduced(1.0, within=0.06),
    ),
    limit_claim(
        "chaos-beta0-limit", limit="greatest beta0",
        statement="Above some contact rate β0 all solutions are periodic. Compared: the greatest "
        "β0 with chaos.",
        measure=lambda run: extent(
            run, "high-rates", "beta0", highest=True,
            remark="The paper has 614 two sentences earlier.",
        ),
        expected=contradicted(614, within=2, miss="near"), unit="per year",
    ),
    limit_claim(
        "chaos-delta-limit", limit="greatest delta",
        statement="If immunity lasts under 1.6 years all solutions are periodic. Compared: the "
        "greatest rate of losing immunity, δ, with chaos.",
        measure=lambda run: extent(run, "waning", "delta", highest=True),
        expected=reproduced(0.62, within=0.003), unit="per year",
    ),
    limit_claim(
        "chaos-omega-lower-limit", limit="least omega",
        statement="If the seasons are slow enough, all solutions are periodic. Compared: their "
        "least frequency ω with chaos.",
        measure=slow_seasons, expected=contradicted(0.23, 0.42, within=0.04, miss="substantive"),
        unit="π rad per year",
    ),
    limit_claim(
        "chaos-omega-upper-limit", limit="greatest omega",
        statement="If the seasons are fast enough, all solutions are periodic. Compared: their "
        "greatest frequency ω with chaos, searched up to 4π.",
        measure=fast_seasons, expected=contradicted(3.28, 3.98, relative=0.02, miss="near"),
        unit="π rad per year",
    ),
    Claim(
        name="chaos-suppressed-by-vaccination", where="Sec. III, Fig. 6(a)",
        statement="At a frequency ω of the seasons that allows chaos, raising v0 can suppress it. "
        "Tested: whether chaos ends before transmission does, at each of ten values of ω.",
        printed=True, tolerance=exact(), measure=suppression, expected=reproduced(),
    ),
    limit_claim(
        "chaos-beta1-limit", limit="least beta1",
        statement="Chaos needs some seasonality. Compared: the least β1 with chaos.",
        measure=lambda run: extent(run, "weak-seasons", "beta1", highest=False),
        expected=reproduced(0.119, within=0.003),
    ),
    limit_claim(
        "chaos-v0-limit", limit="greatest v0",
        statement="Whatever β1, chaos needs a low enough vaccination rate. Compared: the greatest "
        "v0 with chaos.",
        measure=lambda run: extent(run, "top", "v0", highest=True),
        expected=reproduced(0.357, within=0.008), unit="per year",
    ),
    routes_claim("routes-to-chaos-alpha", plane="alpha"),
    routes_claim("routes-to-chaos-gamma", plane="gamma"),
    routes_claim("routes-to-chaos-beta0", plane="beta0"),
    routes_claim("routes-to-chaos-delta", plane="delta"),
    routes_claim("routes-to-chaos-omega", plane="omega", line=2 * math.pi),
    routes_claim("routes-to-chaos-beta1", plane="beta1", line=0.5),
    Claim(
        name="planes-hold-chaos-and-cycles", where="Sec. VI, Figs. 3, 5 and 6",
        statement="Each plane of v0 against another parameter holds both chaotic and periodic "
        "regions. Compared: in each, the chaotic share of the area in which infection persists.",
        printed=InWords("both chaos and cycles", test=Between(0, 1, strict=True)),
        tolerance=Tolerance(0.03, "the share of cells that rounding can move to another class"),
        measure=chaotic_shares,
        expected=reproduced([0.30, 0.218, 0.15, 0.135, 0.232, 0.347], within=0.03),
    ),
]  # fmt: skip
