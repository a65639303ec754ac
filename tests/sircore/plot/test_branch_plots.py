"""Branches and curves lie on their closed forms, and are solid just where they should be."""

import numpy as np
import pytest
import xarray as xr

from sircore import InputError, Map, bifurcation_curves, continuation, lyapunov, plot
from tests.support.plots import key, points

henon = Map(lambda n, x, y, *, a=0.2, b=0.3: (1 - a * x**2 + y, b * x))
FIRST_FLIP, SECOND_FLIP = 0.3675, 0.9125
LIMITS = {"a": (0.1, 1), "b": (0.1, 0.5)}


@pytest.fixture(scope="module")
def found():
    return continuation(henon, (1, 0.3), along="a", between=LIMITS["a"], doublings=1)


@pytest.fixture(scope="module")
def flips(found):
    return bifurcation_curves(henon, found.isel(bifurcation=[0]), between=LIMITS)


def test_a_branch_is_solid_up_to_its_flip_and_dashed_beyond(ax, found):
    plot.branches(found.sel(branch=0), ax, variable="y")
    solid, dashed = points(ax, linestyle="-"), points(ax, linestyle="--")
    assert [solid[:, 0].max(), dashed[:, 0].min()] == pytest.approx([FIRST_FLIP] * 2)
    a, y = np.concatenate([solid, dashed]).T
    np.testing.assert_allclose(y, 0.3 * (np.sqrt(0.49 + 4 * a) - 0.7) / (2 * a))
    assert key(ax) == ["period 1", "stable", "unstable", "flip"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a", "y")


@pytest.mark.parametrize(
    ("selection", "marked"),
    [
        ({}, [FIRST_FLIP, SECOND_FLIP, SECOND_FLIP]),
        ({"branch": [1]}, [SECOND_FLIP] * 2),
        ({"bifurcation": 0}, [FIRST_FLIP]),
        ({"point": slice(3, None)}, [FIRST_FLIP, SECOND_FLIP, SECOND_FLIP]),
    ],
)
def test_bifurcations_are_marked_on_what_is_selected(ax, found, selection, marked):
    plot.branches(found.isel(selection), ax)
    assert points(ax, marker="s")[:, 0].tolist() == pytest.approx(marked)


def test_a_second_call_adds_to_the_key_in_a_new_colour(ax, found):
    for k in (0, 1, 0):
        plot.branches(found.sel(branch=k), ax)
    assert sorted(key(ax)) == ["flip", "period 1", "period 2", "stable", "unstable"]
    assert len({x.get_color() for x in ax.lines if x.get_label().startswith("period")}) == 2


def test_a_limit_cycle_is_drawn_by_its_extremes(ax):
    """The circles of radius sqrt(mu), as a stored result."""
    mu, along = np.array([[0, 0.25, 1]]), ("branch", "point")
    radius = np.sqrt(mu)[..., None]
    variables = {"mu": (along, mu), "x": ((*along, "phase"), 0 * radius), "period": (along, mu + 6)}
    variables |= {"stable": (along, mu > 0), "unstable": (along, 0 * mu), "cycles": ("branch", [1])}
    each = (*along, "variable")
    variables |= {"minimum": (each, -radius), "maximum": (each, radius)}
    result = xr.Dataset(variables, {"branch": [0], "variable": ["x"]})
    plot.branches(result, ax)
    assert points(ax, linestyle="-")[:, 1].tolist() == [0, -0.5, -1, 0, 0.5, 1]
    assert key(ax)[0] == "limit cycle"
    with pytest.raises(InputError, match="not for twice"):
        plot.branches(result.assign(twice=2 * result["x"]), ax, variable="twice")


def test_curves_follow_the_plane_beneath_them_and_keep_its_labels_and_limits(ax, flips):
    scan = lyapunov(henon, (1, 0.3), duration=10, params={"b": [0.2, 0.3], "a": [0.3, 0.4]})
    plot.exponents(scan, ax).set(xlabel="damping", ylabel="height")
    b, a = points(plot.curves(flips, ax), linestyle="-").T
    np.testing.assert_allclose(a, 0.75 * (1 - b) ** 2)
    assert (ax.get_xlabel(), key(ax)) == ("damping", ["flip"])
    assert ax.get_xlim() == pytest.approx((0.15, 0.35)) and np.ptp(b) > 0.3


def test_a_curve_of_an_unstable_solution_is_dashed(ax, flips):
    plot.curves(flips.assign(unstable=flips["unstable"] + (flips["b"] > 0.3)).sel(curve=0), ax)
    assert points(ax, linestyle="--")[:, 1].min() > 0.3 > points(ax, linestyle="-")[:, 1].min()
    assert key(ax) == ["flip", "of an unstable solution"]


def test_a_reloaded_result_gives_the_same_picture_and_the_same_curves(ax, found, flips, tmp_path):
    found.to_netcdf(tmp_path / "found.nc")
    stored = xr.load_dataset(tmp_path / "found.nc")
    assert stored.identical(found)
    assert bifurcation_curves(henon, stored.isel(bifurcation=[0]), between=LIMITS).identical(flips)
    expected = points(plot.branches(found, ax))
    ax.clear()
    np.testing.assert_array_equal(points(plot.branches(stored, ax)), expected)


def test_a_result_without_a_branch_or_a_curve_gives_empty_axes(ax, found):
    none = bifurcation_curves(henon, found.isel(bifurcation=[]), between=LIMITS)
    assert not plot.curves(none, ax).lines and ax.get_xlim() == LIMITS["a"]
    with pytest.warns(UserWarning, match="no first point"):
        none = continuation(henon, (1, 0.3), along="a", between=(-2, -1), params={"a": -1.5})
    assert not plot.branches(none, ax).lines
