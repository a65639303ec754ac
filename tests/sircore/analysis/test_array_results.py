"""Every analysis takes arrays, gives what the same model gives in scalars, and folds its result."""

import json

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp

import sircore
from sircore import Flow, InputError, Map, axis, bifurcation_curves, continuation, orbit
from tests.support.arrays import AGES, CONTACTS, START, by_age, sir

FLOW = by_age(period=1)
PATCHES = {"dims": {"x": "patch"}, "coords": {"patch": ["town", "village"]}}


def coupled(n, x, *, r=(2.8, 2.6), mixing=0.05):
    grown = r * x * (1 - x)
    return grown + mixing * (grown[::-1] - grown)


def coupled_by_hand(n, x0, x1, *, r0=2.8, r1=2.6, mixing=0.05):
    return tuple(coupled(n, np.array([x0, x1]), r=np.array([r0, r1]), mixing=mixing))


def reloaded(result, folder):
    result.to_netcdf(folder / "result.nc")
    return xr.load_dataset(folder / "result.nc")


def test_an_orbit_follows_scipy_and_keeps_its_labels(tmp_path):
    contacts = xr.DataArray(CONTACTS, dims=("age", "met")) * axis("scale", [1, 2])
    run = orbit(FLOW, START, duration=2, params={"contacts": contacts})
    assert run["I"].dims == ("scale", "time", "age") and list(run["age"].values) == AGES
    np.testing.assert_array_equal(run["contacts"].sel(scale=2), 2 * CONTACTS)
    assert json.loads(run.attrs["parameters"]) == {"recovery": [2, 1.5], "seasons": 0.2}

    def rates(t, y):
        return np.concatenate(sir(t, y[:2], y[2:], contacts=2 * CONTACTS))

    exact = solve_ivp(rates, (0, 2), [0.4, 0.4, 0.1, 0.05], rtol=1e-11, atol=1e-13).y[:, -1]
    assert run["I"].sel(scale=2, time=2).values == pytest.approx(exact[2:], rel=1e-6)
    xr.testing.assert_identical(reloaded(run, tmp_path), run)

    half = orbit(FLOW, START, duration=1, params={"contacts": contacts}).isel(time=-1)
    rest = orbit(FLOW, half, duration=1, params={"contacts": contacts})
    np.testing.assert_allclose(rest["I"][:, -1], run["I"][:, -1], rtol=1e-12)


TIMES = {"transient": 200, "duration": 100}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("orbit", TIMES),
        ("lyapunov", TIMES | {"count": 2}),
        ("sali", TIMES),
        ("periods", TIMES),
        ("basins", TIMES),
        ("floquet", {}),
        ("fixed_points", {}),
        ("maxima", {"variable": "x[1]", "duration": 10, "count": 2}),
        ("normal_form", {"along": "r[0]"}),
        ("hysteresis", TIMES | {"along": "r[0]", "params": {"r[0]": [2.5, 3.3]}}),
        ("continuation", {"along": "r[0]", "between": (2.5, 3.4)}),
    ],
)
def test_arrays_give_what_scalars_give(name, options, tmp_path):
    analysis, flat = getattr(sircore, name), json.dumps(options).replace("r[0]", "r0")
    found = analysis(Map(coupled, **PATCHES), {"x": [[0.6, 0.5], [0.7, 0.6]]}, **options)
    by_name = {"x1": [0.5, 0.6], "x0": [0.6, 0.7]}
    expected = analysis(Map(coupled_by_hand), by_name, **json.loads(flat.replace("x[1]", "x1")))
    assert not expected["status"].any()
    for key, values in expected.data_vars.items():
        if key in ("x0", "x1"):
            own = found["x"].isel(patch=int(key[1]))
        else:
            own = found[key.replace("r0", "r[0]")]
        if values.dtype.kind == "f":
            np.testing.assert_allclose(own, values, rtol=1e-7, atol=1e-10, err_msg=key)
    if "variable" in found.dims:
        assert list(found["variable"].values) == ["x[0]", "x[1]"]
    xr.testing.assert_identical(reloaded(found, tmp_path), found)


def test_a_section_through_a_total():
    found = sircore.poincare(FLOW, START, surface="sum(I) = 0.3", direction="both", duration=9)
    totals = found["I"].sum("age", skipna=False).dropna("crossing")
    assert len(totals) and totals.values == pytest.approx(0.3)


def test_a_threshold_is_followed_from_a_saved_result_with_a_large_parameter(tmp_path):
    weights = np.full(600, 0.5)

    def sis(t, I, *, beta=(0.2, 0.3), w=weights):
        return (1 - I) * beta * I.sum() - w[599] * I

    flow = Flow(sis, dt=0.1, dims={"I": "age"}, coords={"age": AGES})
    found = continuation(flow, 0, along="beta[1]", between=(0.1, 1), params={"w": 2 * weights})
    assert found["critical"].item() == pytest.approx(0.8)
    assert len(found.attrs["parameters"]) < 100 and (found["w"] == 1).all()
    limits = {"beta[0]": (0.1, 0.8), "beta[1]": (0.1, 1)}
    curve = bifurcation_curves(flow, reloaded(found, tmp_path), between=limits)
    assert curve["I"].dims == ("curve", "point", "age") and curve.sizes["point"] > 3
    np.testing.assert_allclose(curve["beta[0]"] + curve["beta[1]"], 1)


@pytest.mark.parametrize(
    ("name", "options", "dim"),
    [
        ("orbit", TIMES, "time"),
        ("fixed_points", {}, "index"),
        ("fixed_points", {}, "stable"),
        ("continuation", {"along": "mixing", "between": (0, 1)}, "point"),
    ],
)
def test_a_dimension_cannot_take_a_name_of_the_result(name, options, dim):
    with pytest.raises(InputError, match=f"uses the name '{dim}'"):
        getattr(sircore, name)(Map(coupled, dims={"x": dim}, coords={dim: [0, 1]}), 0.5, **options)


def test_an_axis_cannot_take_the_name_of_an_array():
    with pytest.raises(InputError, match="uses the name 'I'"):
        orbit(FLOW, {"S": 0.5, "I": axis("I", [0.1, 0.2, 0.3])}, duration=1)
