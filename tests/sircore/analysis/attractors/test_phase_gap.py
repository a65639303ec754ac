import math

import numpy as np
import pytest

from sircore import InputError, axis, phase_gap


def test_golden_steps_leave_the_gaps_of_the_three_distance_theorem():
    # The 55 phases, a Fibonacci number, have gaps of g^8 and g^9 turns.
    g = (math.sqrt(5) - 1) / 2
    assert phase_gap(math.tau * g, samples=55, most=1) == pytest.approx(55 * g**8)


def test_the_worst_number_of_curves_counts():
    # Twice round 30 phases. Each of q curves meets 30 / gcd(q, 30) of them, with 60 / q samples.
    assert phase_gap(math.tau / 30, samples=60, most=4) == pytest.approx(2)
    # Every seventh of 60 even phases leaves eight gaps of 7 and one of 4.
    assert phase_gap(math.tau / 60, samples=60, most=6) == pytest.approx(1)
    assert phase_gap(math.tau / 60, samples=60, most=7) == pytest.approx(7 * 9 / 60)


def test_a_phase_that_stands_still_leaves_the_whole_circle():
    assert phase_gap(0, samples=60, most=1) == pytest.approx(60)


def test_shapes_and_missing_values_are_kept():
    gaps = phase_gap([[math.tau / 6, np.nan]], samples=60, most=1)
    np.testing.assert_allclose(gaps, [[10, np.nan]])
    assert phase_gap(np.empty((0, 3)), samples=60, most=2).shape == (0, 3)
    assert phase_gap(axis("w", [math.tau / 6]), samples=60, most=1) == pytest.approx([10])


@pytest.mark.parametrize(
    "given",
    [
        *[{"advance": bad} for bad in ("w", None, 1j, [[1], [2, 3]])],
        *[{name: bad} for name in ("samples", "most") for bad in (0, -1, 2.5, None)],
    ],
)
def test_refusals(given):
    with pytest.raises(InputError, match=f"{next(iter(given))} must be"):
        phase_gap(**{"advance": 1.0, "samples": 60, "most": 4} | given)
