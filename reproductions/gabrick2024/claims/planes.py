"""The abstract and Sec. III on where chaos is found."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    below,
    contradicted,
    digits,
    exact,
    ranges,
    reproduced,
    shared,
)
from reproductions.gabrick2024.experiments.planes import (
    CHAOTIC,
    Plane,
    axis,
    largest_exponent,
    plain_exponent,
)
from reproductions.gabrick2024.model import SEIRS

DT = 0.005
SCREEN = Plane(0, 0, DT, transient=300, duration=200)
_CONFIRMED_AT_ONCE, _CONFIRMING_YEARS = 32, 2000
# A quarter of the paper's colour scale, which an eye would not miss.
_PLAIN_TO_SEE = 0.1
_SYMBOLS = {"alpha": "α", "gamma": "γ", "beta0": "β0", "delta": "δ", "beta1": "β1", "v0": "v0"}

Span = tuple[float, float, int]  # ends and count
# Each search has grids over a parameter and v0: a fine one at the edge of chaos and, where it
# is needed, another over the rest.
_SEARCHES: dict[str, tuple[str, list[tuple[Span, Span]]]] = {
    "high-rates": ("beta0", [((480, 620, 141), (0.951, 1, 12)), ((620, 800, 24), (0, 1, 48))]),
    "waning": ("delta", [((0.61, 0.63, 21), (0.73, 0.81, 24)), ((0.63, 1, 30), (0, 1, 48))]),
    "slow-seasons": (
        "omega",
        [
            ((0.1 * math.pi, 0.5 * math.pi, 41), (0.35, 0.435, 35)),
            ((0.36 * math.pi, 0.48 * math.pi, 7), (0.05, 0.3, 144)),
        ],
    ),
    "fast-seasons": ("omega", [((3.2 * math.pi, 4 * math.pi, 41), (0, 0.25, 80))]),
    "weak-seasons": (
        "beta1",
        [((0.115, 0.13, 16), (0.1, 0.22, 32)), ((0, 0.11, 23), (0, 0.44, 48))],
    ),
    "top": ("beta1", [((0.2, 0.6, 32), (0.345, 0.365, 32)), ((0, 1, 40), (0.365, 0.44, 32))]),
}


@shared
def candidates(run: Run, search: str) -> xr.Dataset:
    """The cells of a search whose exponent is positive over a short run."""
    name, grids = _SEARCHES[search]
    meshes = [np.meshgrid(np.linspace(*across), np.linspace(*up)) for across, up in grids]
    x, v0 = (np.concatenate([mesh[k].ravel() for mesh in meshes]) for k in (0, 1))
    cells = xr.Dataset({name: ("cell", x), "v0": ("cell", v0)})
    screened = largest_exponent(run.params(SEIRS, **_columns(cells)), SCREEN)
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
        exponent = plain_exponent(params, DT, _CONFIRMING_YEARS, _CONFIRMING_YEARS)
        cells["exponent"] = exponent.variable
        for k in np.flatnonzero(cells["exponent"] > level):
            return {name: float(column[k]) for name, column in _columns(cells).items()}
    return dict.fromkeys([*_columns(ordered), "exponent"], math.nan)


def setting(name: str, value: float) -> str:
    return f"ω = {value / math.pi:.3g}π" if name == "omega" else f"{_SYMBOLS[name]} = {value:.4g}"


def _witness(cell: dict[str, float]) -> str:
    place = " and ".join(setting(name, cell[name]) for name in cell if name != "exponent")
    return f"At {place} the Lyapunov exponent is {cell['exponent']:.2f} per year."


def extent(
    search: str, along: str, *, highest: bool, remark: str = ""
) -> Callable[[Run], Measured]:
    def measure(run: Run) -> Measured:
        cell = furthest(run, search, along, highest=highest)
        return Measured(cell[along], detail=f"{_witness(cell)} {remark}".strip())

    return measure


@shared
def exponents_at_high_rates(run: Run) -> xr.DataArray:
    """Over v0 above 0.95 and the printed range of β0, after a transient of 1000 years."""
    beta0, v0 = axis("beta0", np.arange(561.0, 614)), axis("v0", np.linspace(0.951, 1, 12))
    return plain_exponent(run.params(SEIRS, beta0=beta0, v0=v0), DT, 1000, 500)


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
    chaotic = plain_exponent(run.params(SEIRS, omega=omega, v0=0.0), DT, 500, 500) > CHAOTIC
    bands = ranges(omega / math.pi, chaotic)
    _, main_end = max(bands, key=lambda ends: ends[1] - ends[0], default=(math.nan, math.nan))
    return Measured(
        readings={"the main band": main_end, "thin bands too": cell["omega"] / math.pi},
        detail=f"Thin bands, easily missed, lie beyond the main band of chaos. {_witness(cell)}",
    )


def suppression(run: Run) -> Measured:
    omega = axis("omega", math.pi * np.linspace(0.75, 3, 10))
    params = run.params(SEIRS, omega=omega, v0=axis("v0", np.linspace(0, 0.435, 64)))
    chaotic = largest_exponent(params, SCREEN)["exponent"] > CHAOTIC
    last = chaotic["v0"].where(chaotic).max("v0")
    return Measured(
        bool((last < chaotic["v0"][-1]).all()),
        detail=f"Chaos ends at v0 = {last[0]:.2f} for ω = 0.75π and at {last[-1]:.2f} for ω = 3π.",
    )


CLAIMS = [
    Claim(
        "chaos-at-high-vaccination", "Abstract; Secs. III and VI, Fig. 5(a)",
        "Constant vaccination need not suppress chaos. Compared: the highest vaccination rate v0, "
        "up to 1, at which the Lyapunov exponent stays positive.",
        above(0.95, strict=True), exact("a printed bound"), highest_chaotic_rate,
        reproduced(1.0, within=0.001), headline=True, unit="per year",
    ),
    Claim(
        "chaos-beta0-range", "Sec. III, Fig. 5(a)",
        "Above v0 = 0.95, chaos is found for β0 from 560 to 614. Compared: the share of that range "
        "in which some such v0 gives chaos.",
        InWords("chaos across this range", test=above(0.9)),
        exact("our bound allows for the narrow periodic windows that all chaos holds"),
        contact_range, reproduced(1.0, within=0.06),
    ),
    Claim(
        "chaos-beta0-limit", "Sec. III, Fig. 5(a)",
        "Above some contact rate β0 all solutions are periodic. Compared: the greatest β0 with "
        "chaos.",
        below(604), digits("604"),
        extent(
            "high-rates", "beta0", highest=True, remark="The paper has 614 two sentences earlier."
        ),
        contradicted(614, within=2, miss="near"), unit="per year",
    ),
    Claim(
        "chaos-delta-limit", "Sec. III, Fig. 5(b)",
        "If immunity lasts under 1.6 years all solutions are periodic. Compared: the greatest "
        "rate of losing immunity, δ, with chaos.",
        below(0.624), digits("0.624"), extent("waning", "delta", highest=True),
        reproduced(0.62, within=0.003), unit="per year",
    ),
    Claim(
        "chaos-omega-lower-limit", "Sec. III, Fig. 6(a)",
        "If the seasons are slow enough, all solutions are periodic. Compared: their least "
        "frequency ω with chaos.",
        above(0.48), digits("0.48"), slow_seasons,
        contradicted(0.23, 0.42, within=0.04, miss="substantive"), unit="π rad per year",
    ),
    Claim(
        "chaos-omega-upper-limit", "Sec. III, Fig. 6(a)",
        "If the seasons are fast enough, all solutions are periodic. Compared: their greatest "
        "frequency ω with chaos, searched up to 4π.",
        below(3.26), digits("3.26"), fast_seasons,
        contradicted(3.28, 3.98, relative=0.02, miss="near"), unit="π rad per year",
    ),
    Claim(
        "chaos-suppressed-by-vaccination", "Sec. III, Fig. 6(a)",
        "At a frequency ω of the seasons that allows chaos, raising v0 can suppress it. Tested: "
        "whether chaos ends before transmission does, at each of ten values of ω.",
        True, exact(), suppression, reproduced(),
    ),
    Claim(
        "chaos-beta1-limit", "Sec. III, Fig. 6(b)",
        "Chaos needs some seasonality. Compared: the least β1 with chaos.",
        above(0.12), digits("0.12"), extent("weak-seasons", "beta1", highest=False),
        reproduced(0.119, within=0.003),
    ),
    Claim(
        "chaos-v0-limit", "Sec. III, Fig. 6(b)",
        "Whatever β1, chaos needs a low enough vaccination rate. Compared: the greatest v0 "
        "with chaos.",
        below(0.38), digits("0.38"), extent("top", "v0", highest=True),
        reproduced(0.357, within=0.008), unit="per year",
    ),
]  # fmt: skip
