"""Exponents, orbit diagrams and basins show each cell's value where the cell lies."""

import json

import matplotlib
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import same_color

import sircore
from sircore import Flow, InputError, Map, axis, lyapunov, orbit, plot
from sircore.plot.palette import NO_VALUE
from tests.support.plots import key, points

logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
# Its exponents are ln |a| and ln |b|.
linear = Map(lambda n, x, y, *, a=0.5, b=0.1, c=0.0: (a * x + c, b * y))
bistable = Flow(lambda t, x, *, h=0.0: h + x - x**3, dt=0.05)


def exponents_of(count=1, **params):
    return lyapunov(linear, (0, 0), transient=100, duration=10, count=count, params=params)


def cell_at(mesh, x, y):
    corners = mesh.get_coordinates()
    column, row = np.searchsorted(corners[0, :, 0], x), np.searchsorted(corners[:, 0, 1], y)
    return mesh.get_array()[row - 1, column - 1]


def test_a_line_has_every_exponent_in_the_order_of_its_axis(ax):
    assert plot.exponents(exponents_of(count=2, a=[0.9, 0.3, 0.6]), ax) is ax
    assert key(ax) == ["λ1", "λ2"] and ax.get_xlabel() == "a" and ax.get_xscale() == "linear"
    np.testing.assert_allclose(points(ax, label="λ1"), [[a, np.log(a)] for a in (0.3, 0.6, 0.9)])
    np.testing.assert_allclose(points(ax, label="λ2")[:, 1], np.log(0.1))


def test_a_line_shows_flagged_and_superstable_cells(ax):
    plot.exponents(
        lyapunov(logistic, 0.5, transient=20, duration=100, params={"r": [2, 2.5, 3, 5]}), ax
    )
    assert key(ax) == ["−∞", "diverged: 1 of 4 cells"]
    assert points(ax, marker="v")[:, 0].tolist() == [2]
    assert [(band.get_x(), band.get_width()) for band in ax.patches] == [(4, 2)]


@pytest.mark.parametrize("x", [None, "b"])
def test_a_plane_with_a_descending_and_a_logarithmic_axis(ax, x):
    plot.exponents(exponents_of(count=2, a=[2, 1, 0.5], b=[1e-4, 1e-2, 1, 1e2]), ax, x=x)
    turn, [mesh] = (1, -1)[x == "b"], ax.collections
    assert (ax.get_xlabel(), ax.get_ylabel())[::turn] == ("a", "b")
    assert (ax.get_xscale(), ax.get_yscale())[::turn] == ("linear", "log")
    assert (ax.get_xlim(), ax.get_ylim())[::turn][1] == pytest.approx((1e-5, 1e3))
    assert cell_at(mesh, *(2, 1e-4)[::turn]) == pytest.approx(np.log(2))
    assert cell_at(mesh, *(0.5, 20)[::turn]) == pytest.approx(np.log(100))
    assert mesh.norm(0) == 0.5 and mesh.colorbar.ax.get_ylabel() == "largest Lyapunov exponent"


def test_a_plane_of_one_array_counts_its_failed_cells_and_draws_them_grey(ax):
    starts = (axis("x0", [0.2, 0.3]),)
    largest = sircore.largest_exponent(logistic, starts, duration=100, params={"r": [3, 4, 5]})
    [mesh] = plot.exponents(largest, ax).collections
    assert key(ax) == ["flagged: 2 of 6 cells"] and cell_at(mesh, 5, 0.2) is np.ma.masked
    assert same_color(mesh.cmap.get_bad(), NO_VALUE)


def test_names_stay_text_and_keep_their_order(ax):
    costs = xr.DataArray([0.9, 0.3], {"$cost_$": [r"$\no$", "$5 or $6"]})
    plot.exponents(exponents_of(a=costs, b=[0.1, 0.2]).sel(b=0.2), ax)
    assert [text.get_text() for text in ax.get_xticklabels()] == [r"\$\no\$", r"\$5 or \$6"]
    np.testing.assert_allclose(points(ax, marker="."), [[0, np.log(0.9)], [1, np.log(0.3)]])
    assert ax.get_title() == "b = 0.2"


def test_a_new_figure_is_made_and_no_setting_changes(headless):
    before, scan = dict(matplotlib.rcParams), exponents_of(a=[0.2, 0.4])
    assert plot.exponents(scan).figure is not plot.exponents(scan).figure
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize("starts", [[[0, 1], [0, 2]], (0, axis("y0", [1, 2]))])
def test_an_orbit_diagram_pools_starts(ax, starts):
    run = orbit(linear, starts, duration=1, params={"b": [3, 5]})
    plot.orbit_diagram(run, ax, variable="y")
    expected = [[b, y * b**n] for b in (3, 5) for y in (1, 2) for n in (0, 1)]
    assert points(ax).tolist() == expected and (ax.get_xlabel(), ax.get_ylabel()) == ("b", "y")


def test_an_orbit_diagram_does_not_pool_a_second_parameter(ax):
    run = orbit(linear, (0, axis("y0", [1, 2])), duration=1, params={"a": [1, 2], "b": [3, 5]})
    with pytest.raises(InputError, match=r"isel\(a=0\)"):
        plot.orbit_diagram(run, ax, x="b")


def test_maxima_and_crossings_are_drawn_and_a_cell_without_any_is_not_flagged(ax):
    spring = Flow(lambda t, x, v, *, w=1.0: (v, -(w**2) * x), dt=0.01)
    run = {"duration": 10, "params": {"w": [0.01, 1, 2]}}
    peaks = sircore.maxima(spring, (0, 1), variable="x", **run)
    section = sircore.poincare(spring, (0, 1), surface="v", direction="down", **run)
    for result, text in ((peaks, "maxima of x"), (section, "x on the section")):
        ax.clear()
        w, height = points(plot.orbit_diagram(result, ax)).T
        np.testing.assert_allclose(height, 1 / w, rtol=1e-5)
        assert set(w) == {1, 2} and ax.get_ylabel() == text and not ax.patches


def test_the_passes_of_hysteresis_differ_in_colour(ax):
    run = {"transient": 20, "duration": 0, "params": {"h": [-6, 0, 6]}}
    plot.orbit_diagram(sircore.hysteresis(bistable, 0, along="h", **run), ax)
    colours = {line.get_label(): line.get_color() for line in ax.lines}
    assert points(ax, color=colours["forward"])[:, 1].round(3).tolist() == [-2, -1, 2]
    assert points(ax, color=colours["backward"])[:, 1].round(3).tolist() == [-2, 1, 2]


def test_an_entry_of_an_array_variable(ax):
    run = orbit(linear, (1, 1), duration=0, params={"a": [1, 2]})
    run = run.assign(x=run["x"] * axis("age", [10, 20, 30]))
    run.attrs["system_log"] = json.dumps(["x[2]"])
    assert points(plot.orbit_diagram(run, ax, variable="x[2]")).tolist() == [[1, 30], [2, 30]]
    assert (ax.get_ylabel(), ax.get_yscale(), ax.get_title()) == ("x[2]", "log", "age = 30")
    for variable in ("x", "x[3]", "x[0,0]"):
        with pytest.raises(InputError, match=r"3 entries along 'age'.*variable='x\[0\]'"):
            plot.orbit_diagram(run, ax, variable=variable)


def basin_key(ax):
    return [text.get_text() for text in ax.collections[-1].colorbar.ax.get_yticklabels()]


def test_basins_tell_unsettled_starts_from_those_that_escape(ax):
    starts, grid = (axis("x0", [-1, 0.3]),), {"r": [2.5, 2.99999, 3.2, 3.9]}
    found = sircore.basins(logistic, starts, transient=200, duration=100, params=grid)
    [mesh] = plot.basins(found, ax).collections
    shown = [basin_key(ax)[cell_at(mesh, r, 0.3)].partition(" (")[0] for r in grid["r"]]
    assert shown == ["0: period 1", "not converged", "0: period 2", "0: aperiodic"]
    assert basin_key(ax)[cell_at(mesh, 3.2, -1)] == "diverged (50%)"


def test_each_of_many_attractors_has_a_colour(ax):
    steps = Flow(lambda t, x: -np.sin(2 * np.pi * x), dt=0.02)
    starts = (axis("x0", np.arange(30) + 0.2),)
    found = sircore.basins(steps, starts, transient=10, duration=8, every=1)
    [mesh] = plot.basins(found, ax).collections
    assert len({mesh.to_rgba(k) for k in mesh.get_array().ravel()}) == 30
    assert basin_key(ax)[0] == "0: equilibrium (3.3%)" and len(basin_key(ax)) <= 20


def test_what_cannot_be_drawn_is_refused_before_a_figure_is_made(headless):
    import matplotlib.pyplot as plt

    cube = exponents_of(a=[0.2, 0.4], b=[0.1, 0.2], c=[0, 1])
    run = orbit(logistic, 0.3, duration=2, params={"r": [2, 3]})
    for call, message in [
        (lambda: plot.exponents(cube), r"2 of the dimensions a, b, c.*isel\(c=0\)"),
        (lambda: plot.exponents(cube, x="d"), "unknown axis 'd'"),
        (lambda: plot.exponents(exponents_of()), "several values in params"),
        (lambda: plot.exponents(cube.isel(c=0), limit=0), "limit"),
        (lambda: plot.exponents(run), "not of `orbit`; use plot.orbit_diagram"),
        (lambda: plot.exponents(run["x"]), "not the array 'x'"),
        (lambda: plot.orbit_diagram(cube), "use plot.exponents"),
        (lambda: plot.orbit_diagram(run.sel(r=2)), "several values in params"),
        (lambda: plot.orbit_diagram(run, variable="xx"), "did you mean 'x'"),
        (lambda: plot.orbit_diagram(run, "x"), "variable='x'"),
        (lambda: plot.basins(run.drop_attrs()), "variable 'label'"),
        (lambda: plot.branches([1, 2]), "not list"),
        (lambda: plot.curves(run), "`bifurcation_curves`"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    assert not plt.get_fignums()
