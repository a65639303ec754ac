"""The measurements behind the claims on chaos, each under both readings of the death rate."""

import numpy as np
import xarray as xr

from reproductions.audit import Measured, Run, shared
from reproductions.steklain2021.claims.readings import under_each
from reproductions.steklain2021.experiments.alignment import (
    CHOSEN_LENGTH,
    CHOSEN_TANGENTS,
    TANGENTS,
    called_chaotic,
    sali_after,
)
from reproductions.steklain2021.experiments.attractors import is_chaotic, is_stable
from reproductions.steklain2021.experiments.cells import QUICK, Steps, axis
from reproductions.steklain2021.experiments.chaos import RATES, area, area_error
from reproductions.steklain2021.experiments.death_rate import PER_YEAR, death_rates
from reproductions.steklain2021.experiments.long_run import as_points, doubling, long_run
from reproductions.steklain2021.experiments.transients import over_time
from reproductions.steklain2021.model import DELTA_RANGE, MEASLES_R0, R0_RANGE, SI_IN_LOGS

MIDDLE_DELTA = sum(DELTA_RANGE) / 2
# Strong seasons bring sharp waves all through the run.
_SHARP = Steps(fine=0.01, coarse=0.1)


@shared
def _surveys(run: Run) -> dict[str, xr.Dataset]:
    """Each reading's cells along p. "chaotic" is after the longest transient, "early" the least."""
    found = long_run(run)
    chaotic = found["chaotic"] == 1
    found = found[["mu", "exponent", "period"]].assign(
        chaotic=chaotic.isel(transient=-1, drop=True), early=chaotic.isel(transient=0, drop=True)
    )
    return {name: as_points(found.sel(reading=name)) for name in death_rates(run)}


def _unvaccinated(run: Run) -> dict[str, xr.Dataset]:
    return {name: survey.sel(p=0) for name, survey in _surveys(run).items()}


def _share(survey: xr.Dataset, part: xr.DataArray, whole: xr.DataArray) -> float:
    """Of the area in which `whole` holds; NaN if there is none."""
    return (area(survey, part * whole) / area(survey, whole)).item() if whole.any() else np.nan


def _percent(share: float) -> str:
    """Two digits, which is all that the grid resolves."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def _extent(survey: xr.Dataset) -> str:
    chaos = survey.isel(cell=survey["chaotic"].values)
    if not chaos.sizes["cell"]:
        return "no chaos is found"
    return (
        f"chaos is found for R₀ from {chaos['R0'].min().item():.1f} to "
        f"{chaos['R0'].max().item():.1f} and δ above {chaos['delta'].min().item():.2f}, with "
        f"exponents up to {chaos['exponent'].max().item():.3f} per infectious period"
    )


def _called(run: Run, survey: xr.Dataset, tangents: str) -> xr.DataArray:
    R0, delta = (survey[name].reset_coords(drop=True) for name in ("R0", "delta"))
    # A list of zeros, since --set p would replace a plain number.
    cells = {"p": xr.zeros_like(R0), "R0": R0, "delta": delta, "mu": survey["mu"].item()}
    params = run.params(TANGENTS[tangents].flow, **cells)
    return called_chaotic(sali_after(params, QUICK, tangents, CHOSEN_LENGTH)["log_sali"])


def chaotic_among_called(run: Run) -> Measured:
    chaotic: dict[str, float] = {}
    remarks = []
    for rate, survey in _unvaccinated(run).items():
        called = {name: _called(run, survey, name) for name in TANGENTS}
        stable = {name: _share(survey, is_stable(survey), x) for name, x in called.items()}
        chaotic |= {f"{rate}, {n}": _share(survey, survey["chaotic"], x) for n, x in called.items()}
        remarks.append(
            f"With {rate} and tangent vectors in {CHOSEN_TANGENTS}, SALI marks "
            f"{area(survey, called[CHOSEN_TANGENTS]).item():.0%} of the plane, and "
            f"{stable[CHOSEN_TANGENTS]:.1%} of that ends on orbits that Floquet multipliers show "
            f"to be stable; with any of our tangent vectors, at least {min(stable.values()):.0%}."
        )
        if rate == PER_YEAR:
            remarks.append(_counting_transients(survey, called))
    remarks.append("Where orbits contract, as they do here, SALI also collapses on stable ones.")
    return Measured(readings=chaotic, detail=" ".join(remarks))


def _counting_transients(survey: xr.Dataset, called: dict[str, xr.DataArray]) -> str:
    """The kindest comparison, since a short run cannot tell passing chaos from lasting chaos."""
    early = {name: _share(survey, survey["early"], x) for name, x in called.items()}
    best = max(early, key=lambda name: early[name])
    marked = _share(survey, called[best], _described_corner(survey))
    return (
        f"If chaotic transients count as chaos, SALI is then right on up to {early[best]:.0%} of "
        f"what it marks, in {best}. The text excludes that reading, which marks only {marked:.0%} "
        "of the quarter at high R₀ and low δ where the paper has its main region."
    )


def _described_corner(survey: xr.Dataset) -> xr.DataArray:
    return (survey["R0"] > sum(R0_RANGE) / 2) & (survey["delta"] < MIDDLE_DELTA)


def chaos_ratio(run: Run) -> Measured:
    def ratio(survey: xr.Dataset) -> float:
        without, *_, most = area(survey, survey["chaotic"]).values
        return most / without if without else np.nan

    def listing(survey: xr.Dataset) -> str:
        areas, early = (area(survey, survey[name]).values for name in ("chaotic", "early"))
        error = 100 * area_error(survey, survey["chaotic"]).values[0]
        shares = ", ".join(map(_percent, areas))
        return (
            f"the chaotic share of the plane is {shares} (the first ± {error:.1g}%); counting "
            f"chaotic transients, it goes from {_percent(early[0])} to {_percent(early[-1])}"
        )

    surveys, transients = _surveys(run), long_run(run)["transient"].values
    rates = ", ".join(f"{p:g}" for p in RATES)
    closing = (
        f"These are for p = {rates}, after {transients[-1]:,} infectious periods or, counting "
        f"transients, {transients[0]:,}. In the equations, vaccination only replaces R₀ by "
        "R₀ (1 − p). That widens chaos at low R₀, and moves chaos at high R₀ out of the figure."
    )
    if PER_YEAR in surveys:
        closing += " The unit per year is our inference, and probably not what the authors ran."
    return under_each(surveys, ratio, listing, closing)


def chaos_at_high_r0(run: Run) -> Measured:
    def share(survey: xr.Dataset) -> float:
        return _share(survey, survey["R0"] > MEASLES_R0[0], survey["chaotic"])

    return under_each(_unvaccinated(run), share, _extent)


def mean_chaotic_delta(run: Run) -> Measured:
    def mean(survey: xr.Dataset) -> float:
        return _share(survey, survey["delta"], survey["chaotic"])

    def corner(survey: xr.Dataset) -> str:
        stable = _share(survey, is_stable(survey), _described_corner(survey))
        early = _share(survey, survey["delta"], survey["early"])
        return (
            f"{stable:.1%} of the quarter of Fig. 1 at high R₀ and low δ ends on stable orbits, "
            f"and counting chaotic transients gives a mean δ of {early:.2f}"
        )

    return under_each(_unvaccinated(run), mean, corner, "No setting of SALI enters this result.")


def regular_at_low_r0(run: Run) -> Measured:
    def share(survey: xr.Dataset) -> float:
        return _share(survey, ~survey["chaotic"], survey["R0"] < MEASLES_R0[0])

    return under_each(_unvaccinated(run), share, _extent)


def stabilised(run: Run) -> Measured:
    def share(survey: xr.Dataset) -> float:
        return _share(survey, is_stable(survey.isel(p=-1)), survey["chaotic"].isel(p=0))

    def balance(survey: xr.Dataset) -> str:
        before, after = survey.isel(p=0), survey.isel(p=-1)
        lost = _percent(area(survey, before["chaotic"] & is_stable(after)).item())
        gained = _percent(area(survey, is_stable(before) & after["chaotic"]).item())
        return f"that is {lost} of the plane, while {gained} turns from stable to chaotic"

    return under_each(_surveys(run), share, balance)


def measles(run: Run) -> Measured:
    deltas, greatest, remarks = axis("delta", np.linspace(0, 1, 101)), {}, []
    for rate, mu in death_rates(run).items():
        params = run.params(SI_IN_LOGS, R0=MEASLES_R0[1], delta=deltas, mu=mu)
        found = over_time(params, _SHARP, doubling(5)).isel(transient=-1)
        greatest[f"{rate}, δ up to 0.2"] = found["exponent"].sel(delta=slice(*DELTA_RANGE)).max()
        greatest[f"{rate}, δ up to 1"] = found["exponent"].max()
        chaotic = deltas[is_chaotic(found)].values
        remarks.append(
            f"With {rate}, of {len(deltas)} values of δ from 0 to 1, "
            f"{is_stable(found).sum().item()} give a stable periodic orbit and {len(chaotic)} give "
            "chaos" + (f", the first at δ = {chaotic[0]:g}." if len(chaotic) else ".")
        )
    return Measured(readings=greatest, detail=" ".join(remarks))
