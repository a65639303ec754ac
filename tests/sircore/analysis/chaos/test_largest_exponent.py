import math

import numpy as np
import pytest

from sircore import InputError, Map, largest_exponent, lyapunov
from tests.support.systems import henon, logistic


def test_a_fixed_point_chaos_and_a_failed_run():
    found = largest_exponent(logistic, 0.3, transient=100, duration=1e5, params={"r": [2.5, 4, 5]})
    assert list(found.coords) == ["r"]
    np.testing.assert_allclose(found, [-math.log(2), math.log(2), np.nan], atol=1e-3)


def test_it_is_the_first_exponent_of_lyapunov():
    given = {"start": [[0, 0], [0.1, 0.1]], "transient": 100, "duration": 1e5}
    found = largest_exponent(henon, **given)
    assert found.dims == ("start",)
    np.testing.assert_array_equal(found, lyapunov(henon, **given)["exponents"][:, 0])
    np.testing.assert_allclose(found, 0.419, atol=0.005)


def test_settling_gives_the_exact_exponent_of_a_cycle():
    found = largest_exponent(logistic, 0.3, duration=1e5, params={"r": 3.2}, settle=True)
    assert found.item() == pytest.approx(math.log(0.16) / 2, abs=1e-12)


def test_a_block_of_variables_has_its_own_exponent():
    saddle = Map(lambda n, x, y: (2 * x, y / 3))
    found = largest_exponent(saddle, (0, 0), duration=100, variables=["y"])
    assert found.item() == pytest.approx(-math.log(3))


def test_a_bad_duration_is_refused():
    with pytest.raises(InputError, match="duration must be a positive number"):
        largest_exponent(logistic, 0.3, duration=0)
