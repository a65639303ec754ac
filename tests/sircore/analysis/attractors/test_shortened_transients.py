"""`orbit` with `merge` or `settle`: less work, and the samples of the plain run."""

import math

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from sympy import cos, sin

from sircore import AccuracyWarning, Flow, InputError, Map, execution, orbit
from sircore.integrate.ensemble import Ensemble

GOLDEN = math.pi * (math.sqrt(5) - 1)
STARTS = np.linspace(0.05, 0.94, 60)[:, None]
RUN = {"transient": 4096, "duration": 16}
SHAKEN = Map(lambda n, x, *, r=3.2: (r + 1e-3 * cos(GOLDEN * n)) * x * (1 - x))
LOGISTIC = Map(lambda n, x, *, r=3.2: r * x * (1 - x))


def both_ways(system, starts, option="merge", **arguments):
    return (orbit(system, starts, **RUN | arguments, **{option: x}) for x in (True, False))


@pytest.mark.parametrize(("system", "option"), [(SHAKEN, "merge"), (LOGISTIC, "settle")])
def test_regular_orbits_keep_their_phases_and_chaos_keeps_its_bits(system, option):
    arguments = {"transient": 2**18 + 1, "params": {"r": [2.8, 3.2, 3.5, 3.9, 5]}}
    with pytest.warns(AccuracyWarning, match="DIVERGED"):
        short, plain = both_ways(system, STARTS, option, **arguments)
    xr.testing.assert_allclose(short, plain, rtol=1e-10, atol=0)
    xr.testing.assert_equal(short.sel(r=[3.9, 5]), plain.sel(r=[3.9, 5]))


@pytest.mark.parametrize(("system", "option"), [(SHAKEN, "merge"), (LOGISTIC, "settle")])
def test_most_of_the_steps_are_saved(monkeypatch, system, option):
    steps, record = [], Ensemble.record

    def counted(orbits, **arguments):
        run, end = record(orbits, **arguments)
        steps.append(np.broadcast_to(end.step - orbits.step, len(orbits)).sum())
        return run, end

    monkeypatch.setattr(Ensemble, "record", counted)
    with execution(threads=1, cache=False):
        orbit(system, STARTS, transient=2**18, duration=16, **{option: True})
    assert 0 < sum(steps) < len(STARTS) * 2**18 / 4


def test_merged_starts_of_a_flow_follow_scipy():
    def rate(t, x, cos):
        return x - x**3 + 0.1 * cos(2 * math.pi * t) + 0.1 * cos(GOLDEN * t)

    flow, starts = Flow(lambda t, x: rate(t, x, cos), dt=0.01, period=1), 4 * STARTS - 2
    x = orbit(flow, starts, transient=30, duration=0, merge=True)["x"].values[:, 0]
    solved = solve_ivp(rate, (0, 30), starts[:, 0], args=[np.cos], rtol=1e-10, atol=1e-10)
    np.testing.assert_allclose(x, solved.y[:, -1], rtol=1e-7)
    assert x.min() < 0 < x.max()


def test_starts_that_part_after_a_regular_spell_are_all_run():
    spell = Map(lambda n, x: 1 + (x - 1) * (0.993 if n < 2048 else 1.007))
    merged, plain = both_ways(spell, STARTS)
    assert np.ptp(plain["x"].values) > 0.1
    xr.testing.assert_equal(merged, plain)


def test_angles_keep_their_own_whole_turns():
    locked = Map(lambda n, x: x - 0.5 * sin(x), angles={"x": 2 * math.pi})
    merged, plain = both_ways(locked, 1 + 40 * STARTS**2)
    assert len(np.unique(plain["x"].round(3))) > 3
    xr.testing.assert_allclose(merged, plain, rtol=1e-10)


def test_merging_depends_on_neither_the_tile_nor_the_other_parameters():
    params = {"r": [2.99, 3.2, 3.9]}
    together = orbit(SHAKEN, STARTS, **RUN, merge=True, params=params)
    with execution(tile=1, cache=False):
        xr.testing.assert_equal(orbit(SHAKEN, STARTS, **RUN, merge=True, params=params), together)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"merge": 1e-6}, "merge must be True or False"),
        ({"settle": "yes"}, "settle must be True or False"),
        ({"merge": True, "settle": True}, "not both"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        orbit(LOGISTIC, STARTS, **RUN, **options)
