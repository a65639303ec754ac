"""Li's committed data follow from Eq. 1.3."""

import json

import numpy as np
import pytest
import sympy
import xarray as xr
from numpy.testing import assert_allclose

from reproductions.audit import Run
from reproductions.li2010.experiments import (
    bifurcations,
    branches,
    misprints,
    scans,
    series,
    starts,
    windows,
)
from reproductions.li2010.model import EPIDEMIC, START
from sircore import lyapunov, orbit
from tests.support.committed import assert_exponents_agree, assert_same_data, sample, stored


def settings(data):
    return json.loads(data.attrs["settings"])


@pytest.mark.recomputes("li2010/fig01", "li2010/fig01_route", "li2010/fig03", "li2010/fig03_route")
@pytest.mark.parametrize(
    ("figure", "name"), [("fig01", "a"), ("fig01_route", "a"), ("fig03", "c"), ("fig03_route", "c")]
)
def test_scans(figure, name):
    data = stored(f"li2010/{figure}")
    scan, cells = settings(data), sample(data, 320, name)
    params = EPIDEMIC.defaults | {name: cells[name].reset_coords(drop=True)}
    common = {"transient": scan["transient"], "params": params}
    fresh = lyapunov(EPIDEMIC, START, duration=scan["duration"], count=2, **common)["exponents"]
    committed = cells["exponents"].sel(index=0)
    # Moving the start by 1e-13 changes up to 4% of the cells, those with a chaotic transient.
    assert_exponents_agree(
        fresh.sel(index=0), committed, regular_below=1e-3, scatter=0.003, strays=0.08
    )

    # After a chaotic transient, a cycle's phase depends on rounding; its extremes do not.
    S, regular = orbit(EPIDEMIC, START, duration=scan["kept"] - 1, **common)["S"], committed < 1e-3
    close = np.isclose(S.max("time"), cells["S"].max("time"), rtol=1e-5)
    assert close[regular].mean() > 0.9

    points = scans.equilibria(params)["S"].where(cells["fixed_S"].notnull())
    assert_allclose(points.transpose(*cells["fixed_S"].dims), cells["fixed_S"], rtol=1e-6)
    critical = scans.neimark_sacker(EPIDEMIC.defaults, name)["critical"]
    assert_allclose(critical, data["neimark_sacker"])


@pytest.mark.parametrize(("figure", "name"), [("fig01_route", "a"), ("fig03_route", "c")])
def test_portraits(figure, name):
    data = stored(f"li2010/{figure}")
    fresh = orbit(
        EPIDEMIC, START, transient=settings(data)["transient"], duration=data.sizes["step"] - 1,
        params={name: data["portrait"].values},
    )  # fmt: skip
    # A chaotic portrait holds only some 200 outbreaks, so its means scatter by about 5%.
    allowed = np.where(data["portrait_exponent"] > 1e-3, 0.2, 1e-3)
    for variable in "SI":
        ratio = fresh[variable].mean("time").values / data[f"portrait_{variable}"].mean("step")
        assert (abs(ratio - 1) < allowed).all()


def located_in(data, case):
    return data["critical_a"].values[data["critical_case"] == case]


def windows_near(a, method=windows.FRESH):
    """The standard scan, over only the stretch that holds these values."""
    search, near = branches.branches.settings["standard"], windows.SCANNED
    if method == windows.FRESH:
        near = near[(near > a.min() - 3e-4) & (near < a.max() + 3e-4)]
    common = {"starts": search.starts, "transient": search.transient}
    return windows.windows(EPIDEMIC.defaults, method, a=near, **common)


@pytest.mark.recomputes("li2010/fig01_branches")
@pytest.mark.parametrize(
    ("change", "method"),
    [("doubling", windows.FRESH), ("doubling", windows.CARRIED), ("halving", windows.FRESH)],
)
def test_cascades(change, method):
    data, case = stored("li2010/fig01_branches"), branches.case_of(change, method)
    committed, direction = located_in(data, case), windows.DIRECTIONS[change]
    found = bifurcations.widest_cascade(
        EPIDEMIC.defaults, windows_near(committed, method), direction
    )
    assert_allclose(found.branches["critical"][found.points], committed, rtol=0, atol=1e-9)


@pytest.mark.recomputes("li2010/fig01_branches")
def test_the_tangent_bifurcation():
    data = stored("li2010/fig01_branches")
    committed = located_in(data, branches.TANGENT)
    found, exponent = bifurcations.tangent(EPIDEMIC.defaults, windows_near(committed))
    assert_allclose(found.branches["critical"][found.points], committed, rtol=0, atol=1e-9)
    assert exponent == pytest.approx(data["exponent_before_fold"].item(), abs=0.005)


@pytest.mark.parametrize("name", branches.CLOSE_UPS)
def test_orbits_settle_on_the_stable_branches_of_a_close_up(name):
    data = stored("li2010/fig01_branches")
    stable = (data["curve_case"] == branches.CLOSE_UPS[name]) & (data["curve_stable"] == 1)
    rows = data.isel(row=stable & (data["curve_period"] == data["curve_period"][stable].min()))
    curve = rows["curve_a"].values, rows["curve_S"].values
    dots = data[f"{name}_S"].sel({f"{name}_a": slice(curve[0].min(), curve[0].max())})
    expected = np.interp(dots[f"{name}_a"], *np.array(curve)[:, np.argsort(curve[0])])
    assert np.median(abs(dots.mean("visit") - expected)) < 1e-4


def test_a_narrow_doubling_is_not_taken_for_a_halving():
    found = [
        windows.Window(24 * 2**k, begin, begin + 1e-5, inside=begin, start=START)
        for k, begin in enumerate([0.5, 0.50002, 0.50004])
    ]
    assert windows.chains_of(found, direction=1)[0] == found
    assert windows.chains_of(found, direction=-1) == []


@pytest.mark.recomputes("li2010/fig01_starts")
@pytest.mark.parametrize("name", "ac")
def test_fates(name):
    data = stored("li2010/fig01_starts")
    census, shares = settings(data), data[f"share_{name}"].isel({name: slice(None, None, 4)})
    params = EPIDEMIC.defaults | {name: shares[name]}
    period = starts.final_periods(params, census["starts"], census["transient"])
    for fate, holds in {"fixed point": period == 1, "diverges": period.isnull()}.items():
        assert (abs(holds.mean("start") - shares.sel(fate=fate)) > 0.02).sum() <= 1


@pytest.mark.recomputes("li2010/fig01_theorems")
def test_plane():
    fresh, committed = (
        sample(data, 2_000, "a", "k")["exponent"]
        for data in (scans.parameter_plane(Run()), stored("li2010/fig01_theorems"))
    )
    assert_exponents_agree(fresh, committed, regular_below=1e-3, scatter=0.02, strays=0.01)


@pytest.mark.recomputes("li2010/fig02", "li2010/fig04")
def test_series():
    assert_same_data(series.base_series(Run()), stored("li2010/fig02"))
    fresh, committed = series.crowded_series(Run()), stored("li2010/fig04")
    xr.testing.assert_equal(fresh["S"].count("time"), committed["S"].count("time"))
    # Each step on the way to overflow multiplies the rounding error.
    moderate = abs(committed["S"]) < 10
    assert_same_data(fresh.where(moderate), committed.where(moderate), rtol=1e-3, atol=1e-30)


@pytest.mark.recomputes("li2010/misprint_search")
def test_misprint_search():
    fresh, committed = misprints.misprint_search(Run()), stored("li2010/misprint_search")
    xr.testing.assert_equal(fresh["met"], committed["met"])
    assert_allclose(fresh["bounded"], committed["bounded"], atol=10)


@pytest.mark.recomputes("li2010/misprint_search")
def test_the_search_starts_from_the_printed_map():
    system = misprints.MISPRINTED
    switches = {
        x: system.defaults[x.name] for x in system.parameters if x not in EPIDEMIC.parameters
    }
    for variant, printed in zip(system.equations, EPIDEMIC.equations, strict=True):
        assert sympy.nsimplify(variant.subs(switches) - printed).expand() == 0


def test_the_search_finds_landmarks_that_are_there(monkeypatch):
    """Without infection the map is the logistic one with r = a + 1, whose windows are known."""
    monkeypatch.setattr(misprints, "PERIOD_AT", {4: 2.5, 5: 2.739, 6: 2.628})
    found = misprints.misprint_search.compute(Run(), misprints.Search(8, 1, 1_000))
    met = found["met"].sel(change="none", reading="a = swept, b = 0.5, c = 5")
    assert met.values.tolist() == [1, 1, 1, 0]
