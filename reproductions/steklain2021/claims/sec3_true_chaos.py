"""Sec. III: where the chaos lies and what vaccination does to it, judged by exponents."""

import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    above,
    below,
    contradicted,
    exact,
    undetermined,
)
from reproductions.steklain2021.claims.measures import (
    INVERTED,
    SMALLER,
    TRANSIENTS,
    TRUE_CHAOS,
    after_each_transient,
)
from reproductions.steklain2021.experiments.features import VISIBLE_RATIO
from reproductions.steklain2021.experiments.grids import percent, share
from reproductions.steklain2021.experiments.inferred_setting import SETTING
from reproductions.steklain2021.experiments.transients import chaotic_share
from reproductions.steklain2021.printed import MIDDLE_DELTA, MIDDLE_R0

_HALVES = exact("we take high and low to be the halves of the axis of Fig. 1")


def chaos_ratio(run: Run) -> Measured:
    def ratio(planes: xr.Dataset) -> float | None:
        without, *_, vaccinated = chaotic_share(planes).values
        return vaccinated / without if without else None

    def listing(planes: xr.Dataset) -> str:
        shares = (f"{percent(x.item())} at p = {x['p'].item():g}" for x in chaotic_share(planes))
        ends = (planes.isel(p=k) for k in (0, -1))
        first, last = (share(x["exponent"], of=x["chaotic"]) for x in ends)
        strength = (
            f"; its mean exponent goes from {first:.4f} to {last:.4f}" if first and last else ""
        )
        return f"the chaotic share of the plane is {', '.join(shares)}{strength}"

    closing = (
        "In the equations, vaccination only replaces R₀ by R₀ (1 − p), which moves the lasting "
        "chaos to higher R₀ and out of the figure."
    )
    return after_each_transient(run, value=ratio, remark=listing, closing=closing)


def _centre_of_chaos(planes: xr.Dataset, axis: str) -> float | None:
    return share(planes[axis], of=planes["chaotic"].isel(p=0))


def mean_chaotic_r0(run: Run) -> Measured:
    def extent(planes: xr.Dataset) -> str:
        R0 = planes["R0"][planes["chaotic"].isel(p=0).any("delta")].values
        return f"chaos is found for R₀ from {R0[0]:g} to {R0[-1]:g}" if len(R0) else "none is found"

    return after_each_transient(run, value=lambda x: _centre_of_chaos(x, "R0"), remark=extent)


def mean_chaotic_delta(run: Run) -> Measured:
    def corner(planes: xr.Dataset) -> str:
        described = (planes["R0"] > MIDDLE_R0) & (planes["delta"] < MIDDLE_DELTA)
        chaotic = percent(share(planes["chaotic"].isel(p=0), of=described))
        return f"{chaotic} of the quarter of Fig. 1 at high R₀ and low δ is chaotic"

    return after_each_transient(
        run,
        value=lambda x: _centre_of_chaos(x, "delta"),
        remark=corner,
        closing="Of the inferred setting, only the unit of μ enters this result.",
    )


CLAIMS = [
    Claim(
        name="vaccination-reduces-chaos",
        where="Abstract; Secs. III and IV; Fig. 2",
        statement="Vaccinating newborns makes fewer epidemics chaotic. Compared: the area of Fig. "
        "1 with a positive Lyapunov exponent at a vaccinated share p = 0.7, divided by that at p = "
        "0.",
        printed=InWords("vaccination leaves less chaos", test=below(VISIBLE_RATIO)),
        tolerance=SMALLER,
        measure=chaos_ratio,
        expected=undetermined(1.11, 0.0, within=0.06),
        headline=True,
        under=SETTING,
        cause=TRANSIENTS,
        series=TRUE_CHAOS,
        row={"quantity": "the chaotic area at p = 0.7, divided by that at p = 0"},
    ),
    Claim(
        name="chaos-at-high-r0",
        where="Secs. III and IV; Fig. 1",
        statement="The main chaotic region lies at high R₀. Compared: the mean R₀ of the area with "
        "a positive Lyapunov exponent.",
        printed=InWords("chaos lies mainly at high R₀", test=above(MIDDLE_R0)),
        tolerance=_HALVES,
        measure=mean_chaotic_r0,
        expected=undetermined(19.6, 27.8, within=0.6),
        under=SETTING,
        cause=TRANSIENTS,
        series=TRUE_CHAOS,
        row={"quantity": "the mean R₀ of the chaotic area"},
    ),
    Claim(
        name="chaos-at-low-delta",
        where="Secs. III and IV; Fig. 1",
        statement="The main chaotic region lies at low seasonality δ. Compared: the mean δ of the "
        "area with a positive Lyapunov exponent.",
        printed=InWords("chaos lies mainly at low δ", test=below(MIDDLE_DELTA)),
        tolerance=_HALVES,
        measure=mean_chaotic_delta,
        expected=contradicted(0.151, 0.156, within=0.004, miss="substantive"),
        under=SETTING,
        cause=INVERTED,
        series=TRUE_CHAOS,
        row={"quantity": "the mean δ of the chaotic area"},
    ),
]
