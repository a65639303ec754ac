import warnings

import pytest
from sympy import Abs, Min, floor

from sircore import Map, basins, periods
from sircore.core.errors import AccuracyWarning

RUN = {"transient": 200, "duration": 64}
TENT = Map(lambda n, x, *, slope=2.0: slope * Min(x, 1 - x))


@pytest.mark.parametrize(
    ("system", "start"),
    [
        (TENT, 0.3),
        (Map(lambda n, x: 1 - 2 * Abs(x)), 0.123),
        (Map(lambda n, x: 2 * x % 1), 0.7),
        (Map(lambda n, x, y: (2 * x % 1, (y + floor(2 * x)) / 2)), (0.3, 0.4)),
    ],
)
def test_a_slope_of_two_draws_a_warning(system, start):
    with pytest.warns(AccuracyWarning, match="binary rounding"):
        periods(system, start, **RUN)


def test_basins_warns_of_the_collapsed_starts_alone():
    with pytest.warns(AccuracyWarning, match="in 2 of 3 cells binary rounding"):
        basins(TENT, [[0.3], [0], [0.71]], **RUN)


def test_orbits_that_truly_end_on_a_round_number_draw_none():
    saddle = Map(lambda n, x, y: (x / 64, 2 * y))
    with warnings.catch_warnings(action="error"):
        assert (periods(TENT, [[0], [0.25]], **RUN)["period"] == 1).all()
        assert periods(saddle, (0.3, 0), **RUN)["period"] == 1
        found = periods(TENT, 0.3, **RUN, params={"slope": [0.01, 1.9999999]})
    assert found["period"].values.tolist() == [1, 0]
