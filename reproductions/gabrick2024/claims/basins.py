"""Sec. V and Fig. 11: the basins under constant vaccination."""

import functools

import xarray as xr

from reproductions.audit import Claim, Measured, Run, corrected, digits, exact, reproduced
from reproductions.gabrick2024.experiments.basins import (
    PAPER_TIMES,
    SEASONALITIES,
    STANDARD_TIMES,
    Fate,
    fates,
)
from reproductions.gabrick2024.model import FLOOR_CORRECTION, SEIRS

_TRIAL = 128
_PANELS = dict(zip(SEASONALITIES, "abc", strict=True))
_REACHED = {
    Fate.SHORTEST_CYCLE: "σ of the 5050 starts reaches the attractor that is called period 1",
    Fate.OTHER_CYCLE: "Δ of the 5050 starts reaches the period-2 attractor",
    Fate.CHAOS: "Γ of the 5050 starts reaches the chaotic attractor",
}


def _found(run: Run, beta1: float) -> xr.Dataset:
    """Transients can be long under `--set`, so a short run must first pass a trial on a sample."""
    beta1 = run.params(SEIRS, beta1=beta1)["beta1"]
    short, long = (fates(run, beta1, t, _TRIAL)["fate"] for t in (STANDARD_TIMES, PAPER_TIMES))
    return fates(run, beta1, STANDARD_TIMES if short.equals(long) else PAPER_TIMES)


def _count(found: xr.Dataset, kind: Fate) -> int:
    return int((found["fate"] == kind).sum())


def _census(found: xr.Dataset) -> str:
    names = {
        Fate.SHORTEST_CYCLE: f"a cycle of period {found['period'][Fate.SHORTEST_CYCLE]:.0f}",
        Fate.OTHER_CYCLE: f"another cycle, of period {found['period'][Fate.OTHER_CYCLE]:.0f}",
        Fate.CHAOS: "chaos",
        Fate.DISEASE_FREE: "no disease",
        Fate.FAILED: "no attractor within the run",
    }
    parts = [f"{_count(found, kind)} to {names[kind]}" for kind in Fate if _count(found, kind)]
    return f"Where the {found.sizes['start']} starts lead: {'; '.join(parts)}."


def _share(beta1: float, kind: Fate, run: Run) -> Measured:
    found = _found(run, beta1)
    return Measured(found["share"][kind], detail=_census(found))


def _chaotic_starts(beta1: float, run: Run) -> Measured:
    found = _found(run, beta1)
    return Measured(_count(found, Fate.CHAOS), detail=_census(found))


def _span_of_i(cycle: xr.Dataset) -> str:
    low, high = (f"{cycle[end]:.2g}" for end in ("lowest", "highest"))
    return f"i = {low}" if low == high else f"i from {low} to {high}"


def _periods(run: Run) -> Measured:
    cycles = [_found(run, beta1).isel(kind=Fate.SHORTEST_CYCLE) for beta1 in SEASONALITIES]
    detail = "; ".join(
        f"at β₁ = {beta1} the period is {cycle['period']:.0f}, with {_span_of_i(cycle)}"
        for beta1, cycle in zip(SEASONALITIES, cycles, strict=True)
    )
    return Measured(
        [cycle["period"] for cycle in cycles],
        corrected=(FLOOR_CORRECTION, [cycle["counted"] for cycle in cycles]),
        detail=f"In the yearly section, {detail}.",
    )


def _second_period(run: Run) -> Measured:
    cycle = _found(run, SEASONALITIES[0]).isel(kind=Fate.OTHER_CYCLE)
    return Measured(cycle["period"], detail=f"There it has {_span_of_i(cycle)}.")


def _share_claim(name: str, beta1: float, kind: Fate, printed: str) -> Claim:
    return Claim(
        f"{name}-{beta1}",
        f"Sec. V, Fig. 11({_PANELS[beta1]})",
        f"At β₁ = {beta1}, the share {_REACHED[kind]}.",
        float(printed),
        digits(printed),
        functools.partial(_share, beta1, kind),
        reproduced(),
        headline=(beta1, kind) == (0.18, Fate.SHORTEST_CYCLE),
    )


CLAIMS = [
    _share_claim("basin-fraction", 0.07, Fate.SHORTEST_CYCLE, "0.23"),
    _share_claim("basin-fraction", 0.18, Fate.SHORTEST_CYCLE, "0.25"),
    _share_claim("basin-fraction", 0.36, Fate.SHORTEST_CYCLE, "0.26"),
    _share_claim("period-2-fraction", 0.07, Fate.OTHER_CYCLE, "0.77"),
    _share_claim("chaotic-fraction", 0.18, Fate.CHAOS, "0.75"),
    _share_claim("chaotic-fraction", 0.36, Fate.CHAOS, "0.74"),
    *(
        Claim(
            f"chaotic-starts-{beta1}",
            "Sec. V A, Table I",
            f"The number of starts that reach the chaotic attractor at β₁ = {beta1}.",
            printed,
            exact(),
            functools.partial(_chaotic_starts, beta1),
            reproduced(),
        )
        for beta1, printed in [(0.18, 3803), (0.36, 3730)]
    ),
    Claim(
        "basin-periods",
        "Sec. V, Fig. 11",
        "The attractor whose basin is blue in the paper's Fig. 11 has period 1 in the yearly "
        "section, at β₁ = 0.07, 0.18 and 0.36.",
        [1, 1, 1],
        exact(),
        _periods,
        corrected([1, 3, 4], [1, 1, 1]),
    ),
    Claim(
        "basin-second-period",
        "Sec. V, Fig. 11(a)",
        "The other attractor at β₁ = 0.07 has period 2 in the yearly section.",
        2,
        exact(),
        _second_period,
        reproduced(),
    ),
]
