import json

import numpy as np
import pytest
import xarray as xr

from sircore import InputError, Map, execution, lyapunov, orbit
from tests.support.systems import decay, henon

SUM = Map(lambda n, x, y, *, a=1.0, b=10.0: (x + a + b, y))


def end(start=(0, 0), **params):
    return orbit(SUM, start, transient=1, duration=0, params=params)["x"].isel(time=0)


def test_a_number_overrides_and_a_sequence_adds_an_axis():
    assert end(a=2) == 12
    assert end(a=[1, 2], b=range(3)).values.tolist() == [[1, 2, 3], [2, 3, 4]]
    assert end(a=[5]).dims == ("a",)


def test_a_table_of_starts_adds_the_last_axis():
    found = end([(100, 0), (200, 0), (300, 0)], a=[1, 2])
    assert found.dims == ("a", "start")
    assert found.sel(a=2).values.tolist() == [112, 212, 312]


def test_data_arrays_vary_together():
    a = xr.DataArray([1, 2], {"case": ["low", "high"]})
    found = end((100 * a, 0), a=a, b=10 * a)
    assert found.sel(case="high") == 222
    assert found["b"].values.tolist() == [10, 20]


def test_a_result_carries_its_settings_to_disk(tmp_path):
    scan = lyapunov(decay, 1, transient=0.5, duration=2, params={"rate": [1, 2], "forcing": 3})
    scan.to_netcdf(tmp_path / "scan.nc", engine="h5netcdf")
    found = xr.load_dataset(tmp_path / "scan.nc", engine="h5netcdf").attrs
    assert (found["dt"], found["transient"], found["duration"]) == (0.01, 0.5, 2)
    assert json.loads(found["parameters"]) == {"forcing": 3}
    assert found["equations"] == "dx/dt = forcing*cos(t) - rate*x"
    assert found["format_version"] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start": (np.nan,)}, "start must be finite"),
        ({"start": (1, 2)}, r"start has 2 values, but the model has 1 variables \(x\)"),
        ({"start": [[1], [1, 2]]}, "rows of one length"),
        ({"params": {"rat": 1}}, "unknown parameter 'rat'; did you mean 'rate'"),
        ({"params": {"rate": []}}, "rate is empty"),
        ({"params": {"rate": "0,5"}}, "rate must be real numbers"),
        ({"params": {"rate": [1, np.inf]}}, "rate must be finite"),
        ({"params": {"rate": np.ones((2, 2))}}, "1-D sequence"),
        ({"params": [1, 2]}, "must be a dict"),
        ({"params": {"rate": xr.DataArray([1], dims="time")}}, "uses the name 'time'"),
        ({"duration": 0.015}, "duration = 0.015 is not a whole number of steps of dt = 0.01"),
        ({"duration": -1}, "duration must be a non-negative number"),
        ({"transient": np.nan}, "transient must be"),
        ({"every": 0}, "every must be a positive number"),
        ({"every": 0.3}, "not a whole multiple of every"),
        ({"duration": 1e20}, "the limit is 1e"),
        ({"duration": 1e9}, "the limit is 4 GiB"),
        ({"params": {"rate": range(10**6), "forcing": range(10**6)}}, "the limit is 4 GiB"),
    ],
)
def test_bad_input_is_named_in_one_line(changes, message):
    with pytest.raises(InputError, match=message) as caught:
        orbit(decay, **{"start": (1,), "duration": 1} | changes)
    assert "\n" not in str(caught.value)


def test_a_maps_times_are_whole():
    with pytest.raises(InputError, match="whole number of steps"):
        orbit(henon, (0, 0), duration=2.5)


def test_execution_settings_are_checked():
    with pytest.raises(InputError, match="threads must be"), execution(threads=0):
        pass


def along(dim, labels, values=(1, 2), **others):
    return xr.DataArray(list(values), {dim: labels} | {k: (dim, v) for k, v in others.items()}, dim)


CASES = along("case", ["low", "high"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"a": CASES, "b": along("case", ["low", "mid"])}, "a and b have different coord"),
        ({"a": CASES, "b": CASES[::-1]}, r"\[low, high\] and \[high, low\]"),
        ({"a": along("k", [1e-20, 1]), "b": along("k", [2e-20, 1])}, "coordinates 'k'"),
        ({"a": along("k", [0, 1]), "b": along("k", ["0", "1"])}, "coordinates 'k'"),
        ({"start": (CASES, CASES[::-1])}, "two entries of start"),
        ({"start": (CASES[::-1], 0), "a": CASES}, "a and start"),
        ({"a": [1, 2], "b": along("a", [2, 1])}, "a and b have different coordinates 'a'"),
        ({"a": along("k", [0, 1], age=[5, 6]), "b": along("k", [0, 1], age=[5, 7])}, "'age'"),
        ({"a": along("k", [0, 1]), "b": along("k", [0, 1], a=[3, 4])}, "coordinates 'a'"),
        ({"b": along("a", [3, 4])}, "the parameter a is 1 in every cell"),
        ({"a": CASES, "b": along("a", [1, 2])}, "varies along 'case'"),
        (
            {
                "start": along("start", [7, 8]) * along("variable", [0, 1]),
                "a": along("start", [8, 7]),
            },
            "coordinates 'start'",
        ),
    ],
)
def test_arrays_whose_labels_disagree_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        end(**arguments)


def test_labels_may_be_missing_rounded_or_inherited():
    assert end(a=CASES, b=xr.DataArray([10, 20], dims="case")).values.tolist() == [11, 22]
    rounded = along("k", [0.1 + 0.2 - 0.3, 0.1 + 0.2])
    assert end(a=along("k", [0, 0.3]), b=rounded).values.tolist() == [2, 4]
    axis = along("a", [1, 2])
    doubled = end(a=2 * axis, b=10 * axis)
    assert (doubled["a"].values.tolist(), doubled.values.tolist()) == ([2, 4], [12, 24])
    assert end((doubled, 0), a=2 * axis, b=10 * axis).values.tolist() == [24, 48]
