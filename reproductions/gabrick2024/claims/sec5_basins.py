"""Sec. V and Fig. 11: the basins under constant vaccination."""

import xarray as xr

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    Series,
    contradicted,
    digits,
    exact,
    reproduced,
    unflagged,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import basins
from reproductions.gabrick2024.experiments.basins import SEASONALITIES, Fate
from reproductions.gabrick2024.model import FLOOR_CAUSE, SEIRS

_PANELS = dict(zip(SEASONALITIES, "abc", strict=True))
_REACHED = {
    "sigma": ("σ", "the attractor that is called period 1"),
    "Delta": ("Δ", "the period-2 attractor"),
    "Gamma": ("Γ", "the chaotic attractor"),
}
_BASINS = Series(
    title="Basin fractions",
    where="Sec. V, Fig. 11, Table I",
    statement="σ, Δ and Γ are the shares of the 5050 starts that reach what the paper calls period "
    "1, period 2 and chaos in the yearly section.",
)


def _settled_fates(run: Run, beta1: float) -> xr.Dataset:
    """The basins, from a short run if a sample shows it to suffice: `--set` can slow transients."""
    beta1 = run.params(SEIRS, beta1=beta1)["beta1"]
    short, long = basins.STANDARD_TIMES, basins.PAPER_TIMES
    early, late = (basins.fates(run, beta1, times, count=128)["fate"] for times in (short, long))
    return unflagged(basins.fates(run, beta1, short if early.equals(late) else long))


def _count(found: xr.Dataset, kind: Fate) -> int:
    return int((found["fate"] == kind).sum())


def _description(found: xr.Dataset, kind: Fate) -> dict[str, str]:
    """How many starts reach an attractor and, if it is a cycle, what it is like."""
    attractor, columns = found.isel(kind=kind), {"starts": str(_count(found, kind))}
    if attractor["period"] > 0:
        ends = dict.fromkeys(f"{attractor[end]:.2g}" for end in ("lowest", "highest"))
        columns |= {"period": f"{attractor['period']:.0f}", "yearly i": " to ".join(ends)}
    return columns


def _periods(run: Run) -> Measured:
    cycles = [_settled_fates(run, beta1).isel(kind=Fate.SHORTEST_CYCLE) for beta1 in SEASONALITIES]
    if not all(cycle["share"] for cycle in cycles):
        return Measured(None, detail="There is no cycle at one of these seasonalities.")
    counts = "{:.0f}, {:.0f} and {:.0f}".format(*(cycle["counted"] for cycle in cycles))
    periods = [cycle["period"] for cycle in cycles]
    return Measured(periods, detail=f"The yearly points above 1e-6 number {counts}.")


def _second_period(run: Run) -> Measured:
    cycle = _settled_fates(run, beta1=0.07).isel(kind=Fate.OTHER_CYCLE)
    if not cycle["share"]:
        return Measured(None, detail="There is no second cycle.")
    return Measured(cycle["period"])


def share_claim(name: str, *, beta1: float, symbol: str, headline: bool = False) -> Claim:
    def measure(run: Run) -> Measured:
        found, kind = _settled_fates(run, beta1), basins.FATE_OF_SYMBOL[symbol]
        return Measured(found["share"][kind], columns=_description(found, kind))

    share, (letter, attractor) = printed.BASIN_SHARES[beta1][symbol], _REACHED[symbol]
    return Claim(
        name=name, where=f"Sec. V, Fig. 11({_PANELS[beta1]})", headline=headline,
        series=_BASINS, row={"β₁": f"{beta1}", "quantity": letter},
        statement=f"At β₁ = {beta1}, the share {letter} of the 5050 starts reaches {attractor}.",
        printed=float(share), tolerance=digits(share, truncated=True),
        measure=measure, expected=reproduced(),
    )  # fmt: skip


def chaotic_starts_claim(name: str, *, beta1: float, count: int) -> Claim:
    return Claim(
        name=name, where="Sec. V A, Table I",
        series=_BASINS, row={"β₁": f"{beta1}", "quantity": "chaotic starts"},
        statement=f"The number of starts that reach the chaotic attractor at β₁ = {beta1}.",
        printed=count, tolerance=exact(),
        measure=lambda run: _count(_settled_fates(run, beta1), Fate.CHAOS), expected=reproduced(),
    )  # fmt: skip


CLAIMS = [
    share_claim("basin-fraction-0.07", beta1=0.07, symbol="sigma"),
    share_claim("basin-fraction-0.18", beta1=0.18, symbol="sigma", headline=True),
    share_claim("basin-fraction-0.36", beta1=0.36, symbol="sigma"),
    share_claim("period-2-fraction-0.07", beta1=0.07, symbol="Delta"),
    share_claim("chaotic-fraction-0.18", beta1=0.18, symbol="Gamma"),
    share_claim("chaotic-fraction-0.36", beta1=0.36, symbol="Gamma"),
    chaotic_starts_claim("chaotic-starts-0.18", beta1=0.18, count=3803),
    chaotic_starts_claim("chaotic-starts-0.36", beta1=0.36, count=3730),
    Claim(
        name="basin-periods", where="Sec. V, Fig. 11",
        series=_BASINS, row={"β₁": "0.07, 0.18, 0.36", "quantity": "period of σ's cycle"},
        statement="The attractor whose basin is blue in the paper's Fig. 11 has period 1 in the "
        "yearly section, at β₁ = 0.07, 0.18 and 0.36.",
        printed=[1, 1, 1], tolerance=exact(), cause=FLOOR_CAUSE,
        measure=_periods, expected=contradicted([1, 3, 4], miss="substantive"),
    ),
    Claim(
        name="basin-second-period", where="Sec. V, Fig. 11(a)",
        series=_BASINS, row={"β₁": "0.07", "quantity": "period of Δ's cycle"},
        statement="The other attractor at β₁ = 0.07 has period 2 in the yearly section.",
        printed=2, tolerance=exact(), measure=_second_period, expected=reproduced(),
    ),
]  # fmt: skip
