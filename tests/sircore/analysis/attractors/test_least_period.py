import numpy as np
import pytest

from sircore import InputError, least_period, orbit
from tests.support.systems import logistic


def of_series(series, tolerance=1e-6, **given):
    return least_period(np.array(series)[None, :, None], tolerance, **given).item()


def test_the_logistic_cycles_chaos_and_a_failed_orbit():
    r = [2.8, 3.2, 3.5, 3.835, 4, 5]
    x = orbit(logistic, 0.3, transient=2000, duration=64, params={"r": r})["x"]
    for log in ([], [0], [-1]):
        found = least_period(x.expand_dims("variable", -1), 1e-6, log)
        assert found.tolist() == [1, 2, 4, 3, 0, 0]


def test_all_variables_and_all_samples_must_repeat():
    n = np.arange(12)
    assert least_period(np.stack([n % 2, n % 3], axis=-1)[None], 0).tolist() == [6]
    assert of_series([0, 1, 0, 1, 0, 2]) == 0
    assert of_series([0, 1, 0, 1, 0, np.nan]) == 0


def test_a_period_must_be_seen_twice():
    assert [of_series(np.arange(samples) % 3) for samples in (1, 5, 6)] == [0, 0, 3]


def test_the_tolerance_is_absolute_up_to_1_and_relative_above():
    wobble = np.array([1, 1.01, 1, 1.01])
    assert [of_series(size * wobble, 1e-3) for size in (0.01, 1, 100)] == [1, 2, 2]
    assert of_series(100 + wobble, 1e-3) == 1


def test_logarithms_part_small_values_and_leave_the_states_alone():
    states = np.array([1e-30, 1e-12] * 2)[None, :, None]
    assert least_period(states, 1e-6).item() == 1
    assert least_period(states, 1e-6, log=[0]).item() == 2
    assert states.ravel().tolist() == [1e-30, 1e-12] * 2


def test_the_logarithms_of_whole_numbers_keep_their_fractions():
    assert of_series([3, 4, 3, 4], log=[0]) == 2


def test_no_orbits_give_no_periods():
    assert least_period(np.empty((0, 8, 2)), 1e-6, log=[1]).shape == (0,)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"states": np.ones(8)}, r"x\[None, :, None\]"),
        ({"states": np.ones((1, 0, 2))}, "at least one sample"),
        ({"states": np.ones((1, 8, 0))}, "one variable"),
        ({"states": [[[1], [2, 3]]]}, "rows of one length"),
        ({"states": [[["1"]]]}, "real numbers"),
        ({"states": [[[0], [1], [2], [np.inf]]]}, "holds infinity"),
        *[({"tolerance": bad}, "tolerance must") for bad in (-1, np.nan, np.inf, "1", None)],
        *[({"log": bad}, "from 0 to 1") for bad in (0, "x", ["x"], [2], [0.0], [0, 0], [1, -1])],
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        least_period(**{"states": np.ones((1, 8, 2)), "tolerance": 1e-6} | given)
