"""Arrays in `start` and `params` reach the cells that their names and labels say."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sircore import InputError, Map, axis, orbit
from sircore.sweep import Analysis, Grid
from sircore.sweep.run import _tile_size
from tests.support.arrays import AGES, CONTACTS, START, by_age

FLOW = by_age()
DECLARED = by_age(dims={"S": "age", "I": "age", "contacts": ("age", "met")})
MATRIX = xr.DataArray(CONTACTS, {"age": AGES, "met": AGES})
SCALE = axis("scale", [1.0, 10.0])  # as long as the model's dimension, to tempt a mix-up
HENON = Map(lambda n, x, y, *, a=1.4: (1 - a * x**2 + y, 0.3 * x))


def cells(system, start, params=None):
    grid = Grid(system, start, params)
    return grid.cells(0, grid.size)


@pytest.mark.parametrize(
    "start",
    [
        {"I": [0.1, 0.2], "S": 0.4},
        {"I[1]": 0.2, "I": 0.1, "S": [0.4, 0.4]},
        {"S": 0.4, "I": xr.DataArray([0.2, 0.1], {"age": AGES[::-1]})},
        {"S": 0.4, "I": pd.Series({"adult": 0.2, "child": 0.1})},
        (0.4, np.array([0.1, 0.2])),
        (0.4, 0.4, 0.1, 0.2),
    ],
)
def test_each_way_to_give_one_start(start):
    assert cells(FLOW, start).starts.tolist() == [[0.4, 0.4, 0.1, 0.2]]


def test_many_starts():
    shares = xr.DataArray([1, 2], {"age": AGES})
    expected = [[5, 5, 1, 2], [5, 5, 10, 20]]
    for infected in (SCALE * shares, shares * SCALE, [[1, 2], [10, 20]]):
        assert cells(FLOW, {"S": 5, "I": infected}).starts.tolist() == expected
    assert cells(FLOW, expected).starts.tolist() == expected
    assert cells(FLOW, {"S": 5, "I": SCALE}).starts.tolist() == [[5, 5, 1, 1], [5, 5, 10, 10]]


def test_a_matrix_starts_by_the_names_of_its_dimensions():
    system = Map(lambda n, x: x, dims={"x": ("a", "b")}, coords={"a": [0, 1], "b": ["u", "v"]})
    table = xr.DataArray([[1, 2], [3, 4]], dims=("a", "b"))
    for start in (table, table.T, table.values, {"x": table.T}):
        assert cells(system, start).starts.tolist() == [[1, 2, 3, 4]]
    assert cells(system, (0, 0, 0, SCALE)).starts[:, 3].tolist() == [1, 10]
    assert cells(system, {"x": table[0]}).starts.tolist() == [[1, 2, 1, 2]]


def test_a_plain_model_starts_by_name():
    assert cells(HENON, {"y": 2, "x": [0, 1]}).starts.tolist() == [[0, 2], [1, 2]]
    assert cells(HENON, pd.DataFrame({"y": [2, 3], "x": [0, 1]})).starts[0].tolist() == [0, 2]
    swept = {"a": [1.0, 1.2]}
    half = orbit(HENON, (0, 0), duration=5, params=swept)
    rest = orbit(HENON, half.isel(time=-1), duration=5, params=swept)
    whole = orbit(HENON, (0, 0), duration=10, params=swept)
    np.testing.assert_array_equal(rest["x"], whole["x"][:, 5:])
    with pytest.raises(InputError, match="one moment"):
        Grid(HENON, half, swept)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"S": 1}, "no value for I"),
        ({"S": 1, "I[0]": 1}, "no value for I"),
        ({"S": 1, "I": 1, "R": 0}, "unknown variable 'R'"),
        ({"S": 1, "I": [1, 2, 3]}, r"shape \(2,\), not \(3,\)"),
        ({"S": 1, "I": [1, np.nan]}, "must be finite"),
        ({"S": 1, "I": xr.DataArray([1, 2], {"age": ["child", "old"]})}, "has the labels"),
        ({"S": 1, "I": xr.DataArray([1, 2], dims="ages")}, "needs 'age'"),
        ({"S": 1, "I": 1, "I[0]": xr.DataArray([1, 2], dims="age")}, "varies along 'age'"),
        ((1, 2, 3), "3 values, but the model has 4"),
    ],
)
def test_a_wrong_start_is_refused(start, message):
    with pytest.raises(InputError, match=message):
        Grid(FLOW, start, None)


@pytest.mark.parametrize("system", [FLOW, DECLARED])
def test_an_array_replaces_and_further_dimensions_sweep(system):
    def contacts(value, **more):
        return cells(system, START, {"contacts": value, **more}).parameters[:, :4].tolist()

    assert contacts([[1, 2], [3, 4]]) == contacts(xr.DataArray([[1, 2], [3, 4]])) == [[1, 2, 3, 4]]
    for swept in (MATRIX * SCALE, SCALE * MATRIX):
        assert contacts(swept) == [[6, 1, 2, 4], [60, 10, 20, 40]]
    assert contacts(CONTACTS, **{"contacts[1,0]": [7, 8]}) == [[6, 1, 7, 4], [6, 1, 8, 4]]


def test_labels_put_a_matrix_in_order():
    declared = by_age(
        dims={"S": "age", "I": "age", "contacts": ("age", "met")}, coords={"age": AGES, "met": AGES}
    )
    for system, value in ((declared, MATRIX.T[::-1]), (FLOW, MATRIX[::-1, ::-1])):
        assert cells(system, START, {"contacts": value}).parameters[0, :4].tolist() == [6, 1, 2, 4]


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"contacts": 2.0}, r"shape \(2, 2\), not \(\)"),
        ({"contacts": np.ones((3, 2, 2))}, "a DataArray with further dimensions"),
        ({"contacts": xr.DataArray(np.ones((2, 2, 2)))}, "unclear which are its own"),
        ({"contacts": MATRIX.assign_coords(met=["a", "b"])}, "has the labels"),
        ({"recovery": axis("kind", ["a", "b"]).copy(data=[1, 2]).expand_dims(run=2)}, "unclear"),
        ({"recovery": SCALE}, "multiply a DataArray of that shape"),
        ({"recovery[2]": 1}, r"from recovery\[0\] to recovery\[1\]"),
        ({"seasons": MATRIX[:, 0]}, "varies along 'age'"),
        ({"contact": CONTACTS}, "did you mean 'contacts'"),
    ],
)
def test_wrong_parameters_are_refused(params, message):
    with pytest.raises(InputError, match=message):
        Grid(FLOW, START, params)


def test_tiles_and_chunks_shrink_with_the_parameters():
    wide = Map(lambda n, x, *, w=np.ones(5000): w[0] * x)  # noqa: B008
    grid = Grid(wide, np.ones((10**6, 1)), None)
    analysis = Analysis("test", print, {}, {"x": {}}, steps=1)
    assert 8 * 5000 * _tile_size(grid, analysis) < 32 * 2**20
    assert next(grid.chunks()).parameters.nbytes < 32 * 2**20
