"""The marks and curves on Gabrick's planes follow from the model, and lie on their edges."""

import json

import numpy as np
import pytest
import xarray as xr

from reproductions.gabrick2024.experiments import boundary_crises, planes
from reproductions.gabrick2024.experiments.plane_routes import (
    LINES,
    MAX_V0,
    RATES_ON_A_LINE,
    transitions,
)
from reproductions.gabrick2024.model import SEIRS
from tests.support.committed import stored

FIGURES = {"alpha": 3, "gamma": 3, "beta0": 5, "delta": 5, "omega": 6, "beta1": 6}
EACH_PLANE = pytest.mark.parametrize("name", FIGURES)


def figure_data(name):
    return stored(f"gabrick2024/fig0{FIGURES[name]}")


def plane(name):
    return planes.panel(figure_data(name), name)


@pytest.mark.parametrize("name", ["alpha", "delta", "beta1"])
def test_the_plain_exponent_is_zero_at_the_doublings(name):
    """Where basins interleave, the start may miss the cycle."""
    x, v0, _ = (xr.DataArray(column, dims="cell") for column in plane(name)["doubling"].values.T)
    cells = {name: x, "v0": v0 + xr.DataArray([0, MAX_V0[name] / 50], dims="shift")}
    exponent = planes.plain_exponent(SEIRS.defaults | cells)
    at_the_marks, beside_them = (abs(exponent) < 0.005).mean("cell").values
    assert at_the_marks > 0.5 > 3 * beside_them


@EACH_PLANE
@pytest.mark.parametrize(("kind", "reach"), [("crisis", 2), ("doubling", 10)])
def test_each_mark_lies_between_chaos_and_a_cycle(name, kind, reach):
    """A doubling lies further from the chaos, by the rest of its cascade."""
    data = plane(name)
    assert data[kind].size and not data["lost"]
    for place in data[kind].values:
        nearest = {x: abs(data[x] - place[k]).argmin(x).item() for k, x in enumerate((name, "v0"))}
        near = data["exponent"][
            {x: slice(max(k - reach, 0), k + reach + 1) for x, k in nearest.items()}
        ]
        assert (near > planes.CHAOTIC).any() and (near < 0).any(), place


@pytest.mark.recomputes("gabrick2024/fig03", "gabrick2024/fig05")
@pytest.mark.parametrize("name", ["alpha", "beta0"])
def test_the_transitions_of_a_line_are_found_again(name):
    data, value, row = plane(name), LINES[name][1], MAX_V0[name] / (RATES_ON_A_LINE - 1)
    dt = json.loads(figure_data(name).attrs["settings"])["dt"]
    found = transitions(SEIRS.defaults, name, [value], dt)[value]
    # Rounding decides whether the start falls into the thinnest windows, so some may be missed.
    for kind, fresh, within in (
        ("doubling", found.doublings, 1e-6),
        ("crisis", found.crises, 2 * row),
    ):
        marks = data[kind].values
        again = np.array([mark.v0 for mark in fresh])
        gaps = [np.abs(again - v0).min() for v0 in marks[marks[:, 0] == value, 1]]
        assert np.mean(np.less(gaps, within)) >= 0.5
    for kind in ("flip", "fold"):
        x, v0, number, _ = points(figure_data(name), name, kind)
        [k] = np.nonzero((number[1:] == number[:-1]) & ((x[1:] < value) != (x[:-1] < value)))
        crossings = v0[k] + (v0[k + 1] - v0[k]) * (value - x[k]) / (x[k + 1] - x[k])
        places = np.concatenate([b["critical"].values[b["kind"] == kind] for b in found.branches])
        gaps = [np.nanmin(np.abs(crossings - place)) for place in places]
        assert np.mean(np.less(gaps, row / 3)) > 0.7


def test_the_rates_that_are_left_out_would_move_no_crisis(monkeypatch):
    """Made-up fates, in which each rate is its own position in the tables."""
    random, shape = np.random.default_rng(0), (200, boundary_crises.RATES_ACROSS_AN_EDGE)
    lasts = random.random(shape) < np.linspace(1, 0, shape[1]) * random.random((shape[0], 1))
    lasts_long, captures = (random.random(shape) < 0.8 for _ in range(2))

    def settled(start, params, dt, transient):
        cell = params["alpha"].values.astype(int), params["v0"].values.astype(int)
        chaotic = (lasts if transient == 2000 else lasts_long)[cell]
        return xr.Dataset(
            {"exponents": ("start", chaotic), "period": ("start", 3 * captures[cell])}
        )

    monkeypatch.setattr(boundary_crises, "settled", settled)
    rates, probes = np.arange(shape[1]), np.zeros((boundary_crises.PROBES, 3))
    edges = [boundary_crises.AbruptEdge(k, 3, 0, rates, probes) for k in range(shape[0])]
    found = {k: x.v0 for k, x in boundary_crises.crises_at(edges, {}, "alpha", dt=1)}
    assert found == {
        k: rates[row[-1] : row[-1] + 2].mean()
        for k, row in enumerate(map(np.flatnonzero, lasts))
        if row.size and captures[k, -1] and lasts_long[k, row[0]]
    }
    assert 50 < len(found) < 150
    assert boundary_crises.crises_at([], {}, "alpha", dt=1) == []


def points(data, name, kind):
    """The parameter, v0, the curve's number and whether the paper's start reaches its cycle."""
    number = data[f"curve_number_{name}"].values
    chosen = data[f"curve_kind_{name}"].values[number] == kind
    parts = ("parameter", "v0", "number", "reached")
    return [data[f"curve_{part}_{name}"].values[chosen] for part in parts]


def cells_around(data, name, x, v0, *, reach, shift=0):
    """The exponents (point, cell) within so many cells of each point, moved by `shift` cells."""
    exponent = data[f"exponent_{name}"].transpose(name, ...)
    offsets = np.arange(-reach, reach + 1)
    column, row = (
        (np.abs(exponent[dim].values - z[:, None]).argmin(axis=1)[:, None] + offsets + shift).clip(
            0, exponent.sizes[dim] - 1
        )
        for dim, z in zip(exponent.dims, (x, v0), strict=True)
    )
    if name in ("beta0", "delta", "alpha"):  # their edges rise to the right
        column = (column - 2 * shift).clip(0, exponent.sizes[name] - 1)
    return exponent.values[column[:, :, None], row[:, None, :]].reshape(len(x), -1)


@EACH_PLANE
@pytest.mark.parametrize("kind", ["flip", "fold"])
def test_the_curves_follow_the_edges_of_the_exponents(name, kind):
    data = figure_data(name)
    x, v0, _, reached = points(data, name, kind)
    x, v0 = (z[reached & np.isfinite(v0)] for z in (x, v0))

    def share_on_an_edge(shift):
        near = cells_around(data, name, x, v0, reach=1, shift=shift)
        if kind == "flip":  # the exponent rises to 0 and falls again
            return np.mean(np.abs(near).min(axis=1) < 0.03)
        return np.mean((np.ptp(near, axis=1) > 0.1) & (near.min(axis=1) < 0))

    assert len(x) > 30
    assert not data[f"curve_lost_{name}"].any()
    # The rest lie on edges thinner than a cell, or between two cycles that are equally stable.
    by_chance = np.mean([share_on_an_edge(shift) for shift in (-8, -4, 4, 8)])
    assert share_on_an_edge(0) > max(0.7, by_chance + 0.15)


@pytest.mark.parametrize("name", ["alpha", "delta", "beta1"])
def test_the_plain_exponent_is_zero_on_the_flip_curves(name):
    """Here no grid blurs the edge. Where basins interleave, the start may miss the cycle."""
    x, v0, _, reached = points(figure_data(name), name, "flip")
    chosen = np.flatnonzero(reached & np.isfinite(v0))[::8]
    cells = {key: xr.DataArray(z[chosen], dims="cell") for key, z in ((name, x), ("v0", v0))}
    cells["v0"] = cells["v0"] + xr.DataArray([0, MAX_V0[name] / 50], dims="shift")
    exponent = planes.plain_exponent(SEIRS.defaults | cells, dt=0.005, transient=500, duration=500)
    on_the_curves, beside_them = (abs(exponent) < 0.005).mean("cell").values
    assert on_the_curves > 0.5 > 3 * beside_them
