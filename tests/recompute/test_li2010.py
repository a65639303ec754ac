"""Li's committed data follow from Eq. 1.3."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from reproductions.li2010.experiments import bifurcations, branches, equilibria, starts, windows
from reproductions.li2010.model import EPIDEMIC, START
from sircore import lyapunov, orbit
from tests.support.committed import assert_exponents_agree, sample, stored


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

    points = equilibria.both_points(params)["S"].where(cells["fixed_S"].notnull())
    assert_allclose(points.transpose(*cells["fixed_S"].dims), cells["fixed_S"], rtol=1e-6)
    critical = equilibria.neimark_sacker(EPIDEMIC.defaults, name)["critical"]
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
    return windows.periodic_windows(EPIDEMIC.defaults, method, a=near, **common)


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
    found, exponent = bifurcations.first_tangent(EPIDEMIC.defaults, windows_near(committed))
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
    period = starts.final_periods(params, count=census["starts"], transient=census["transient"])
    for fate, holds in {"fixed point": period == 1, "diverges": period.isnull()}.items():
        assert (abs(holds.mean("start") - shares.sel(fate=fate)) > 0.02).sum() <= 1


def step(S, I, *, a, b, c):
    """Eq. 1.3 typed afresh, for the tests below, which use neither the model nor the engine."""
    return (a + 1) * S - c * S**2 - b * S**2 * I, b * S**2 * I


def largest_exponent(S, I, *, a, b, c, steps):
    """Over the second of two runs of this many steps. NaN where the orbit overflows."""
    dS, dI, growth = 1.0, 1.0, 0.0
    with np.errstate(all="ignore"):
        for n in range(2 * steps):
            new = 2 * b * S * I * dS + b * S**2 * dI
            dS, dI = (a + 1 - 2 * c * S) * dS - new, new
            length = np.hypot(dS, dI)
            dS, dI = dS / length, dI / length
            growth += np.log(length) if n >= steps else 0
            S, I = step(S, I, a=a, b=b, c=c)
    return np.where(np.isfinite(S), growth / steps, np.nan)


@pytest.mark.recomputes("li2010/fig01_theorems")
def test_plane():
    data = stored("li2010/fig01_theorems")
    cells, steps, root = sample(data, 2_000, "a", "k"), settings(data)["steps"], np.sqrt(5)
    a, k = cells["a"].values, cells["k"].values
    # Just beside E2 where that is positive, and beside E1 elsewhere.
    S = 1.001 * np.where(a > k, 1 / root, a / (k * root))
    I = np.where(a > k, (a - k) / root, 0) + 0.001 / root
    fresh = largest_exponent(S, I, a=a, b=5, c=k * root, steps=steps)
    committed = cells["exponent"].values
    # Around a focus the tangent keeps turning, so its first direction leaves a term in 1 / steps.
    # Two chaotic runs of this length differ by a standard error of 0.02 at most.
    allowed = np.where(committed < 1e-3, 10 / steps, 4 * 0.02)
    agree = (abs(fresh - committed) < allowed) | (np.isnan(fresh) & np.isnan(committed))
    # Rounding decides how a chaotic transient ends, in some three cells of a thousand.
    assert agree.mean() >= 0.99
    assert data["printed_a"] == 0.3
    assert_allclose(data["printed_k"], 0.5 / root)


def until_overflow(start, *, c, count):
    """The rows S and I at a = 0.3 and b = 5, with NaN from the first state that is not finite."""
    states = [np.array(start)]
    with np.errstate(all="ignore"):
        for _ in range(count - 1):
            states.append(step(*states[-1], a=0.3, b=5, c=c))
    return np.where(np.isfinite(states).all(axis=1), np.transpose(states), np.nan)


@pytest.mark.recomputes("li2010/fig02")
def test_series():
    data = stored("li2010/fig02")
    fresh = until_overflow((0.4, 0.05), c=0.5, count=data.sizes["time"])
    assert_allclose([data["S"], data["I"]], fresh, rtol=1e-12)


@pytest.mark.recomputes("li2010/fig04")
@pytest.mark.parametrize(
    ("case", "S", "c"), [(0, 0.4, 28), (1, 0.04, 28), (2, 0.4, 2.8), (3, 0.4, 0.28)]
)
def test_crowded_series(case, S, c):
    data = stored("li2010/fig04").isel(case=case)
    committed = np.array([data["S"], data["I"]])
    fresh = until_overflow((S, 0.05), c=c, count=data.sizes["time"])
    assert data["c"] == c
    assert_array_equal(np.isnan(fresh), np.isnan(committed))
    # Each step on the way to overflow multiplies the rounding error.
    moderate = abs(committed[0]) < 10
    assert_allclose(fresh[:, moderate], committed[:, moderate], rtol=1e-3, atol=1e-30)
