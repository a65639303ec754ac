"""Most null cases are cut from the stored planes, whose edges are the model's own null runs:
p = 0 is a model without vaccination, and delta = 0 one without seasons."""

import functools

import numpy as np
import pytest

from reproductions.audit import Run
from reproductions.steklain2021.claims import (
    measures,
    sec3_sali_planes,
    sec3_waves_and_seasons,
    sec3_waves_and_vaccination,
)
from reproductions.steklain2021.experiments.waves import peaks
from tests.support.committed import stored
from tests.support.nulls import assert_fails, assert_fails_on, claim_named, null_case

case = functools.partial(null_case, "steklain2021")

# {figure: the module whose claims read its experiment, and that experiment}
READERS = {
    "fig01": (sec3_sali_planes, "sali_planes"),
    "fig02_transients": (measures, "long_run"),
    "fig03": (sec3_waves_and_seasons, "seasonal_waves"),
    "fig04": (sec3_waves_and_vaccination, "vaccinated_waves"),
}


def everywhere_as_at(data, dim, index):
    return data.isel({dim: [index] * data.sizes[dim]}).assign_coords({dim: data[dim].values})


def no_vaccination(data):
    return everywhere_as_at(data, "p", 0)


def no_seasons(data):
    return everywhere_as_at(data, "delta", 0)


def no_effect_of_r0(data):
    return everywhere_as_at(data, "R0", data.sizes["R0"] // 2)


def chaos_at_any_r0(data):
    """Every column is that of R0 = 20.5, and every row that of the strongest seasons."""
    return everywhere_as_at(no_effect_of_r0(data), "delta", -1)


def chaos_at_low_r0(data):
    """The lasting chaos, mirrored."""
    lasting = everywhere_as_at(data, "transient", -1)
    return lasting.isel(R0=slice(None, None, -1)).assign_coords(R0=data["R0"].values)


def vaccinated_at_the_start(data):
    """With a share p immune from the start, the peak is 1 - p times that at R0 (1 - p)."""
    unvaccinated = 1 - data["p"].clip(max=0.9)
    first = data["first"].isel(p=0, drop=True).sel(R0=data["R0"] * unvaccinated, method="nearest")
    return data.assign(first=first.assign_coords(R0=data["R0"]) + np.log10(unvaccinated))


@pytest.mark.parametrize(
    ("claim", "figure", "null"),
    [
        case("sali-islands", "fig01", no_seasons),
        case("sali-islands-shrink", "fig01", no_vaccination),
        case("sali-main-region-shrinks", "fig01", no_vaccination),
        case("sali-main-region-shape", "fig01", no_seasons),
        case("vaccination-reduces-chaos", "fig02_transients", no_vaccination),
        case("chaotic-cases-stabilised", "fig02_transients", no_vaccination),
        case("measles-chaos", "fig02_transients", no_seasons),
        case("chaos-at-high-r0", "fig02_transients", no_seasons),
        case("chaos-at-high-r0", "fig02_transients", chaos_at_low_r0),
        case("known-diseases-regular", "fig02_transients", chaos_at_any_r0),
        case("first-wave-r0", "fig03", no_effect_of_r0),
        case("later-waves-r0", "fig03", no_effect_of_r0),
        case("first-wave-seasonality", "fig03", no_seasons),
        case("later-waves-seasonality", "fig03", no_seasons),
        case("first-wave-little-changed", "fig04", vaccinated_at_the_start),
    ],
)
def test_a_claim_fails_on_planes_without_its_effect(claim, figure, null, monkeypatch):
    data = null(stored(f"steklain2021/{figure}"))
    monkeypatch.setattr(*READERS[figure], lambda run: data)
    assert_fails(claim)


@pytest.mark.nulls("steklain2021/later-waves-contained", "steklain2021/threshold-rises")
def test_a_vaccine_that_does_nothing_has_no_threshold(monkeypatch):
    def unvaccinated(params, steps, *, length):
        return peaks(params | {"p": 0.0}, steps)

    monkeypatch.setattr(sec3_waves_and_vaccination, "peaks", unvaccinated)
    run = Run()
    for claim in ("steklain2021/later-waves-contained", "steklain2021/threshold-rises"):
        assert_fails_on(claim, claim_named(claim).measure(run))
