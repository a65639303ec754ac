import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.rashidinia2018.algebra import neimark_sacker_step
from reproductions.rashidinia2018.experiments import (
    birth_rate,
    landmarks,
    periodic_window,
    return_map,
    scans,
    threshold,
    vaccination,
)
from reproductions.rashidinia2018.experiments.exponents import exponent_from_start
from reproductions.rashidinia2018.experiments.parameters import corrected_params
from reproductions.rashidinia2018.model import SIR, START
from sircore import orbit
from tests.support.committed import assert_exponents_agree, assert_same_data, sample, stored


def recomputes(*names):
    return pytest.mark.recomputes(*(f"rashidinia2018/{name}" for name in names))


def committed(name):
    return stored(f"rashidinia2018/{name}")


def exponents(experiment, **given):
    scan = experiment.settings["standard"]
    return exponent_from_start(
        corrected_params(Run(), **given), transient=scan.transient, duration=scan.duration
    )


@recomputes("fig01", "fig04")
@pytest.mark.parametrize(
    ("name", "experiment", "epsilon"),
    [("fig01", scans.unforced_diagram, 0.0), ("fig04", scans.forced_diagram, 0.002)],
)
def test_diagrams(name, experiment, epsilon):
    cells = sample(committed(name), 128, "h")
    fresh = exponents(experiment, h=cells["h"], epsilon=epsilon)
    assert_exponents_agree(fresh, cells["exponent"], regular_below=1e-3, scatter=1e-3)

    params = corrected_params(Run(), h=cells["h"], epsilon=epsilon)
    first, last = map(int, cells["time"][[0, -1]])
    states = orbit(SIR, START, transient=first, duration=last - first, params=params)
    regular = cells["exponent"].values < 1e-3
    for variable in "SI":
        new, old = states[variable].values, cells[variable].values
        # After a chaotic transient a cycle can be entered at another of its points.
        gaps = np.abs(new.max(axis=1) - old.max(axis=1))
        assert np.mean(gaps[regular] < 1e-5) > 0.9
        assert new[~regular].mean() == pytest.approx(old[~regular].mean(), abs=0.01)
        assert new[~regular].std() == pytest.approx(old[~regular].std(), abs=0.01)


@recomputes("fig01_as_printed")
def test_the_printed_birth_rate():
    fresh, old = scans.printed_diagram(Run()), committed("fig01_as_printed")
    chaotic = ["compared_S", "compared_exponent"]
    assert_same_data(fresh.drop_vars(chaotic), old.drop_vars(chaotic), atol=1e-5)
    assert list(old["compared_alpha"].values) == [0.72, 1.2]
    assert_same_data(fresh.isel(birth_rate=0), old.isel(birth_rate=0), atol=1e-5)

    fresh, old = fresh.isel(birth_rate=1), old.isel(birth_rate=1)
    assert_exponents_agree(
        fresh["compared_exponent"], old["compared_exponent"], regular_below=1e-3, scatter=2e-3
    )
    gaps = abs((fresh["compared_S"] - old["compared_S"]).mean("compared_time"))
    assert (gaps < 0.08).mean() > 0.99


def test_the_window_of_period_seven():
    branches = periodic_window.follow_window(corrected_params(Run()))
    old = committed("table_evidence").sel(reading="the correction")
    fresh = [periodic_window.bifurcation_h(branches, kind=kind) for kind in ("fold", "flip")]
    assert fresh == pytest.approx([old["period_7"].item(), old["period_14"].item()], rel=1e-6)


def test_there_is_no_window_to_follow_as_printed_or_with_seasons():
    for params in (Run().params(SIR), corrected_params(Run(), epsilon=0.002)):
        assert np.isnan(
            periodic_window.bifurcation_h(periodic_window.follow_window(params), kind="fold")
        )


@pytest.fixture(scope="module")
def returns():
    return return_map.return_map(Run()), committed("fig02")


@recomputes("fig02")
def test_entropy_and_peaks_across_m(returns):
    fresh, old = returns
    assert_exponents_agree(fresh["exponent"], old["exponent"], regular_below=1e-3, scatter=2e-3)
    assert fresh["example_entropy"].item() == pytest.approx(old["example_entropy"].item(), abs=2e-3)
    assert np.isclose(fresh["entropy"], old["entropy"], atol=2e-3, equal_nan=True).mean() > 0.98
    regular = old["exponent"] < -1e-3
    for end in (np.min, np.max):
        gaps = np.abs(end(fresh["peaks"].values, axis=1) - end(old["peaks"].values, axis=1))
        assert np.mean(gaps[regular] < 1e-5) > 0.98


@recomputes("fig02", "fig02_successive_maxima")
@pytest.mark.parametrize("name", ["S", "I", "example_peaks", "example_maxima"])
def test_the_chaotic_example_fills_the_same_bands(returns, name):
    fresh, old = (data[name].values for data in returns)
    for statistic, allowed in [(np.nanmin, 2e-3), (np.nanmax, 2e-3), (np.nanmean, 0.02)]:
        assert statistic(fresh) == pytest.approx(statistic(old), abs=allowed)


@recomputes("fig02_birth_rate")
def test_entropy_along_alpha():
    fresh = birth_rate.entropy_along_alpha(Run())["entropy"]
    old = committed("fig02_birth_rate")["entropy"]
    assert np.isclose(fresh, old, atol=2e-3, equal_nan=True).mean() > 0.97
    nearest = abs(old - 0.675975).idxmin()
    assert float(nearest) == pytest.approx(1.2, abs=2e-5)


@recomputes("table1")
def test_words(returns):
    fresh, old = (data[["centre", "word_entropy", "polynomial"]] for data in returns)
    assert old["centre"].notnull().all()
    assert_same_data(fresh, old, rtol=1e-9)


@recomputes("fig03")
def test_seasons():
    assert_same_data(scans.seasons(Run()), committed("fig03"), rtol=1e-6)


@recomputes("fig05")
def test_seasonality_plane():
    cells = sample(committed("fig05"), 256, "h", "epsilon")
    fresh = exponents(scans.seasonality_plane, h=cells["h"], epsilon=cells["epsilon"])
    assert_exponents_agree(fresh, cells["exponent"], regular_below=1e-3, scatter=2e-3)


@recomputes("fig06")
def test_mean_exponents():
    data = committed("fig06")
    cells = sample(data.sel(v0=slice(0, 0.03)), 16, "epsilon", "v0")
    h = vaccination.up_to(committed("fig06_threshold")["h"]).values
    fresh = exponents(vaccination.mean_exponents, epsilon=cells["epsilon"], v0=cells["v0"], h=h)
    np.testing.assert_allclose(vaccination.mean_positive(fresh), cells["mean"], 0.03, atol=2e-4)

    for curve in (data.sel(epsilon=epsilon) for epsilon in data["epsilon"]):
        assert vaccination.threshold(curve["mean"]) == curve["threshold"]
        for cell in (0, 20, 40):
            weights = (1 - abs(curve["v0"] - curve["v0"][cell]) / 0.006).clip(0)
            slope = np.polyfit(curve["v0"], curve["mean"], 1, w=np.sqrt(weights))[0]
            assert float(curve["slope"][cell]) == pytest.approx(slope)


@recomputes("fig06_threshold")
def test_threshold_sensitivity():
    data, experiment = committed("fig06_threshold"), threshold.threshold_sensitivity
    cells = sample(data["exponent"], 256, "h", "v0")
    fresh = exponents(experiment, epsilon=0.002, h=cells["h"], v0=cells["v0"])
    assert_exponents_agree(fresh, cells, regular_below=1e-3, scatter=2e-3)

    by_top = [threshold.threshold_of(data["exponent"], top=top) for top in data["top"].values]
    np.testing.assert_allclose(by_top, data["threshold_by_top"])

    strongest = exponents(experiment, epsilon=0.0075, v0=data["v0"].values, h=data["h"].values)
    by_level = [threshold.threshold_of(strongest, level=level) for level in data["level"].values]
    old = data["threshold_by_level"].sel(epsilon=0.0075)
    assert np.isclose(by_level, old, rtol=0, atol=0.0011).mean() >= 0.8


@recomputes("fig07")
def test_vaccinated_exponents():
    cells = sample(committed("fig07"), 256, "h", "v0")
    fresh = exponents(vaccination.vaccinated_exponents, epsilon=0.002, h=cells["h"], v0=cells["v0"])
    assert_exponents_agree(fresh, cells["exponent"], regular_below=1e-3, scatter=1e-3)


@recomputes("table_evidence")
def test_evidence():
    fresh, old = landmarks.evidence(Run()), committed("table_evidence")
    allowed = {"entropy": 1e-3, "largest_exponent": 0.01, "diverged": 0.01, "band_merging": 3e-5}
    for name in old:
        xr.testing.assert_allclose(fresh[name], old[name], rtol=0, atol=allowed.get(name, 1e-5))


def test_the_neimark_sacker_point_is_where_the_exponent_reaches_zero():
    data = committed("fig01")
    first = data["h"].where(data["exponent"] > -1e-4).min()
    assert float(first) == pytest.approx(neimark_sacker_step(corrected_params(Run())), abs=5e-4)
