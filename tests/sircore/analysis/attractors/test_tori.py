import math

import numpy as np
import pytest
from sympy import cos, sin

from sircore import Flow, InputError, Map, Status, execution, periods, torus_periods
from sircore.analysis.attractors.tori import phase_gap
from tests.support.systems import GOLDEN, shaken_logistic

RUN = {"frequency": "w", "most": 4, "transient": 2000, "duration": 400, "every": 1}
LOGISTIC = Map(shaken_logistic)


@pytest.mark.parametrize("size", [0, 1e-3])
def test_a_cycle_keeps_its_period_under_a_weak_second_forcing(size):
    params = {"r": [2.8, 3.2, 3.5, 3.835, 3.9, 3.74], "size": size}
    found = torus_periods(LOGISTIC, 0.3, **RUN, tolerance=1e-4, params=params)
    np.testing.assert_array_equal(found["period"], [1, 2, 4, 3, 0, 0])
    repeats = periods(LOGISTIC, 0.3, transient=2000, duration=400, params=params)["period"]
    assert bool(repeats.any()) == (size == 0)


def test_a_linear_flow_has_one_curve_however_strong_the_forcing():
    def driven(t, x, *, w=1.0):
        return -x + cos(2 * math.pi * t) + 5 * cos(w * t)

    times = {"transient": 30, "duration": 400, "every": 1}
    found = torus_periods(
        Flow(driven, dt=0.05), 0, **(RUN | times), params={"w": [GOLDEN, math.sqrt(2), 1.0]}
    )
    np.testing.assert_array_equal(found["period"], 1)


def test_resonant_and_diverged_cells_are_flagged_whatever_the_tiles():
    params = {"w": [GOLDEN, math.pi, 0.75 * math.pi + 1e-4], "r": [3.2, 5.0]}
    for tile in (1, 6):
        with execution(tile=tile):
            found = torus_periods(LOGISTIC, 0.3, **RUN, params=params)
        bunched = [Status.NOT_CONVERGED, Status.DIVERGED]
        np.testing.assert_array_equal(found["status"], [[0, Status.DIVERGED], bunched, bunched])
        np.testing.assert_array_equal(found["period"][:, 0], [2, np.nan, np.nan])


def test_the_phase_gap_is_the_number_of_samples_in_a_bunch():
    gaps = phase_gap(math.tau / np.array([60, 6, 1]), samples=60, most=1)
    np.testing.assert_allclose(gaps, [1, 10, 60])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"frequency": "omega"}, "unknown parameter"),
        ({"most": 0}, "whole number"),
        ({"most": 40}, "640 samples"),
        ({"tolerance": -1}, "tolerance"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        torus_periods(LOGISTIC, 0.3, **(RUN | change))


def test_cells_with_their_own_periods_are_sampled_once_in_each():
    def driven(t, x, *, T, w=GOLDEN):
        return -x + cos(math.pi * t / T) + 0.1 * cos(w * t)

    flow = Flow(driven, dt=0.05, period="T")
    found = torus_periods(flow, 0, **(RUN | {"every": None}), params={"T": [0.75, 1, 1.9]})
    np.testing.assert_array_equal(found["period"], 2)
    with pytest.raises(InputError, match="needs `every`"):
        torus_periods(flow.with_period(None), 0, **(RUN | {"every": None}), params={"T": 1})


def test_a_curve_may_cross_the_cut_of_an_angle():
    def held(n, x, *, w=GOLDEN, origin):
        return (x - 0.1 * sin(math.tau * (x - origin)) + 0.05 * cos(w * n)) % 1

    found = torus_periods(Map(held), 0.1, **RUN, params={"origin": [0, 0.02, 0.4]})
    np.testing.assert_array_equal(found["period"], 1)
