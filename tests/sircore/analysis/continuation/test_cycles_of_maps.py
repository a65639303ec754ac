import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

from sircore import AccuracyWarning, Map, Status, bifurcation_curves, continuation
from tests.support.branches import critical, kinds
from tests.support.systems import henon, logistic
from tests.support.units import in_units


def along_r(between, *, r, **options):
    return continuation(logistic, 0.5, along="r", between=between, params={"r": r}, **options)


def logistic_flip(period, *, near):
    """By SciPy alone, from the attractor just below the flip."""

    def defect(unknowns):
        x, r, slope = unknowns[0], unknowns[1], 1
        for _ in range(period):
            x, slope = r * x * (1 - x), slope * r * (1 - 2 * x)
        return x - unknowns[0], slope + 1

    x = 0.5
    for _ in range(400 * period):
        x = near * x * (1 - x)
    return fsolve(defect, (x, near), xtol=1e-11)[1]


@pytest.mark.quick
def test_the_logistic_cascade():
    found = along_r((0.5, 4), r=2.5, transient=50, doublings=5)
    flips = critical(found, "flip")
    assert found["cycles"].values.tolist() == [1, 2, 4, 8, 16, 32]
    assert_allclose(flips[:2], [3, 1 + np.sqrt(6)], rtol=1e-13)
    assert_allclose(flips[2:4], [logistic_flip(4, near=3.54), logistic_flip(8, near=3.564)])
    assert np.diff(flips)[-2] / np.diff(flips)[-1] == pytest.approx(4.6692, abs=1e-3)
    assert critical(found, "branch") == pytest.approx([1], abs=1e-10)


def test_unstable_branches_go_on_to_the_limit():
    found = along_r((2, 4), r=2.5, transient=50, doublings=5)
    last = found.isel(point=found["r"].argmax("point"), index=0)
    # At r = 4 the map is the doubling of an angle.
    assert_allclose(abs(last["multipliers_real"]), 2.0 ** found["cycles"], rtol=1e-8)
    assert (last["unstable"] == 1).all()
    pair = found.sel(branch=1).isel(index=0).dropna("point", subset=["r"])
    assert_allclose(pair["multipliers_real"], 4 + 2 * pair["r"] - pair["r"] ** 2, atol=1e-9)
    assert (pair["stable"] == (abs(pair["multipliers_real"]) < 1 - 1e-9)).all()


@pytest.mark.parametrize("between", [(3.7, 4), (3.8284, 3.8416)])
def test_the_window_of_period_three(between):
    found = along_r(between, r=3.835, cycles=3, transient=300)
    assert kinds(found) == ["flip", "fold"]
    assert critical(found, "fold") == pytest.approx([1 + np.sqrt(8)], rel=1e-13)
    assert critical(found, "flip") == pytest.approx([logistic_flip(3, near=3.841)], rel=1e-10)
    assert found["r"].dropna("point").values[0, [0, -1]].tolist() == [between[1]] * 2


def test_a_doubled_branch_is_taken_up_between_narrow_limits():
    wide, narrow = (
        along_r(between, r=3.56968, cycles=32, transient=64_000, doublings=1)
        for between in ((3.569, 3.571), (3.56967, 3.5699))
    )
    assert len(critical(narrow, "flip")) == 2
    assert_allclose(critical(narrow, "flip"), critical(wide, "flip"), rtol=1e-12)


def test_a_cycle_followed_backwards_ends_where_its_period_halves():
    found = along_r((2, 3.52), r=3.5, cycles=4, transient=400)
    assert found["ending"].values.tolist() == [["halving", "limit"]]
    assert found["critical_cycles"].values.tolist() == [2]
    assert critical(found, "flip") == pytest.approx([1 + np.sqrt(6)], rel=1e-12)


@pytest.mark.parametrize("low", [3.56966, 3.56968, 3.569687])
def test_between_narrow_limits_it_does_not_slip_onto_the_shorter_cycle(low):
    found = along_r((low, 3.5698), r=3.56975, cycles=64, transient=64_000)
    assert found["ending"].values.tolist() == [["halving", "limit"]]
    assert kinds(found) == ["flip"]
    assert critical(found, "flip") == pytest.approx([logistic_flip(32, near=3.56968)], rel=1e-10)


def test_a_bubble_is_followed_once():
    gauss = Map(lambda n, x, *, r=0.9: np.exp(-4 * x * x) + r)
    found = continuation(gauss, 0.9, along="r", between=(-1.5, 1), doublings=4)
    assert found["cycles"].values.tolist() == [1, 2, 4]
    assert kinds(found) == ["flip"] * 4 + ["fold"] * 2
    assert (found["ending"][1:] == "halving").all()


def test_a_shorter_cycle_than_was_asked_for_is_named():
    with pytest.warns(AccuracyWarning, match="has period 1, not 3"):
        found = along_r((2, 3.4), r=2.5, cycles=3, transient=60)
    assert found["cycles"] == 1


@pytest.fixture(scope="module")
def henon_branches():
    with pytest.warns(AccuracyWarning, match=r"branch 0 is lost at a = -.*grows without bound"):
        return continuation(
            henon, (0.8, 0.2), along="a", between=(-1, 2), doublings=1, params={"a": 0.2}
        )


def test_henon_fold_and_flip_curves(henon_branches):
    curves = bifurcation_curves(henon, henon_branches, between={"a": (-1, 4), "b": (-0.9, 0.9)})
    assert curves["kind"].values.tolist() == ["fold", "flip", "flip"]
    b = curves["b"].values
    exact = [-((1 - b[0]) ** 2) / 4, 3 * (1 - b[1]) ** 2 / 4, (5 - 6 * b[2] + 5 * b[2] ** 2) / 4]
    assert_allclose(curves["a"], exact, atol=1e-11)
    assert (curves["b"].min("point") == -0.9).all() and (curves["b"].max("point") == 0.9).all()
    assert curves["unstable"].max() == 0


def test_results_can_be_stored_and_followed_further(henon_branches, tmp_path):
    henon_branches.to_netcdf(tmp_path / "branches.nc")
    stored = xr.load_dataset(tmp_path / "branches.nc")
    xr.testing.assert_equal(stored, henon_branches)
    assert stored.attrs["format_version"] == 1 and "is lost" in stored.attrs["warnings"]
    one = bifurcation_curves(
        henon, stored.isel(bifurcation=1), between={"a": (0, 1), "b": (0, 0.9)}
    )
    assert one["kind"].values.tolist() == ["flip"]


def test_a_curve_says_where_it_bounds_no_stable_cycle(henon_branches):
    flip = henon_branches.isel(bifurcation=[1])
    curve = bifurcation_curves(henon, flip, between={"a": (0.01, 9), "b": (-2, 0.5)})
    clear = abs(curve["b"] + 1) > 1e-3
    assert (curve["unstable"] == (curve["b"] < -1)).where(clear, True).all()
    assert curve["unstable"].max() == 1


def test_a_neimark_sacker_curve_ends_where_its_pair_becomes_real():
    delayed = Map(lambda n, x, y, *, t=0.5, d=0.5: (t * x - d * y + x * x * y, x))
    found = continuation(delayed, (0, 0), along="d", between=(0, 2))
    assert kinds(found) == ["neimark-sacker"]
    curve = bifurcation_curves(delayed, found, between={"t": (-3, 3), "d": (0, 2)})
    assert_allclose(curve["d"], 1, rtol=1e-10)
    assert_allclose(sorted(curve["t"].values[0, [0, -1]]), [-2, 2], atol=1e-6)
    assert (curve["ending"] == "real").all()


def test_two_real_multipliers_with_a_product_of_one_are_no_bifurcation():
    saddle = Map(lambda n, x, y, *, p=0.3: (2 * x + y, p * y + 1))
    assert kinds(continuation(saddle, (0, 0), along="p", between=(0.1, 0.9))) == []


def test_an_arnold_tongue_is_a_closed_loop_on_the_circle():
    circle = Map(
        lambda n, x, *, w=0.5, k=0.2: (x + w - k / (2 * np.pi) * np.sin(2 * np.pi * x)) % 1
    )
    found = continuation(circle, 0.1, along="w", between=(0.3, 0.7), cycles=2, transient=500)
    assert (found["ending"] == "closed").all()
    assert_allclose(
        critical(found, "fold") - 0.5, np.array([-1, 1]) * 0.04 / (8 * np.pi), rtol=0.02
    )
    assert found["x"].min() >= 0 and found["x"].max() < 1


def test_a_map_that_keeps_area_has_only_its_true_bifurcations():
    @Map
    def standard(n, x, p, *, k=1.0):
        return (x + p + k * np.sin(x)) % (2 * np.pi), (p + k * np.sin(x)) % (2 * np.pi)

    found = continuation(standard, (3, 0.2), along="k", between=(0.1, 8), doublings=1)
    assert found["kind"].values.tolist() == ["flip", "branch"]
    assert_allclose(found["critical"], [4, 2 * np.pi], rtol=1e-9)


def test_a_map_with_seasons_needs_whole_years():
    seasonal = Map(lambda n, x, *, r=2.5: (r + 0.1 * (n % 2)) * x * (1 - x))
    found = continuation(seasonal, 0.6, along="r", between=(2, 3.3), cycles=2, transient=51)
    # The flip at r = 3 has unfolded.
    assert kinds(found) == [] and (found["ending"] == "limit").all()
    first, second = found["x"].sel(branch=0).T
    assert_allclose(found["r"][0] * first * (1 - first), second, rtol=1e-12)


@pytest.mark.parametrize("units", [(1e9, 1e-9, 1e-6), (1e-9, 1e6, 1e9)])
def test_units_do_not_matter(units):
    model = Map(in_units(lambda n, x, y, *, d=0.2: (1 - d * x**2 + y, 0.3 * x)))
    params = dict(zip(("unit0", "unit1", "unit_d"), units, strict=True)) | {"d": 0.2 * units[2]}
    found = continuation(
        model, (0.8 * units[0], 0.2 * units[1]), along="d", between=(0.1 * units[2], units[2]),
        doublings=1, params=params,
    )  # fmt: skip
    assert_allclose(found["critical"] / units[2], [0.3675, 0.9125], rtol=1e-11)


def test_a_corner_at_which_stability_changes_is_a_jump():
    kinked = Map(lambda n, x, *, r=0.5: 0.5 * x + r if x < 2 else 5 - 2 * x + r)
    found = continuation(kinked, 1, along="r", between=(0, 2)).isel(branch=0, phase=0)
    assert kinds(found) == ["jump"] and (found["ending"] == "limit").all()
    assert_allclose(found["critical"], [1], rtol=1e-8)
    assert_allclose(found["x"], np.minimum(2 * found["r"], (5 + found["r"]) / 3), atol=1e-8)


def test_a_branch_is_lost_where_the_equations_jump():
    broken = Map(lambda n, x, *, r=0.5: 0.5 * x + r if x < 2 else 0.5 * x + r - 3)
    with pytest.warns(AccuracyWarning, match=r"lost at r = (1|0.99999\d*): the equations jump"):
        found = continuation(broken, 1, along="r", between=(0, 2))
    assert found["ending"].values.tolist() == [["limit", "lost"]]


def test_a_start_that_leads_nowhere_is_flagged_and_the_others_are_kept():
    with pytest.warns(AccuracyWarning, match="no cycle of period 1 was found from start 0"):
        found = continuation(
            logistic, [[5.0], [0.6], [0.5]], along="r", between=(2, 3.2), transient=50,
            params={"r": 2.5},
        )  # fmt: skip
    assert found["status"].values.tolist() == [Status.DIVERGED, Status.OK]
    assert found["r"].sel(branch=0).isnull().all()
    assert found["on_branch"].values.tolist() == [1]


def test_running_out_of_points_is_said():
    with pytest.warns(AccuracyWarning, match="most=5 points"):
        along_r((2, 4), r=2.5, transient=50, most=5)


def test_two_flips_within_one_step_are_told_apart():
    def patches(n, x, y, *, r=1.5):
        first, second = x * np.exp(r * (1 - x)), y * np.exp(r * (1 - y))
        return 0.995 * first + 0.005 * second, 0.995 * second + 0.005 * first

    found = continuation(Map(patches), (1, 1), along="r", between=(1, 2.4))
    assert_allclose(critical(found, "flip"), [2, 1 + 1 / 0.99], rtol=1e-12)


def test_bifurcations_on_the_limits_themselves():
    above = along_r((3, 3.5), r=3.0, doublings=1, transient=100)
    assert_allclose(critical(above, "flip"), [3, 1 + np.sqrt(6)], rtol=1e-12)
    below = along_r((1, 3), r=2.5, transient=50)
    assert (below["ending"] == "limit").all() and critical(below, "flip").tolist() == [3]


def test_a_population_that_shrinks_by_decades_is_no_halving():
    ricker = Map(lambda n, x, *, r=1.5, K=100.0: x * np.exp(r * (1 - x / K)))
    found = continuation(ricker, 90, along="r", between=(1, 3), doublings=1)
    curves = bifurcation_curves(ricker, found, between={"r": (1, 3), "K": (0.01, 1000)})
    assert (curves["ending"] == "limit").all()
    assert abs(curves["r"] - found["critical"].values[:, None]).max() < 1e-9
