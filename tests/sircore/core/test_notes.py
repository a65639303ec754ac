"""What tangent vectors cannot see is warned of, and what they can see is not."""

import numpy as np
import pytest
import sympy
from sympy import Max, Piecewise, sign

from sircore import (
    AccuracyWarning,
    Flow,
    Map,
    Status,
    basins,
    execution,
    lyapunov,
    orbit,
    periods,
    sali,
)
from tests.support.systems import decay, lorenz

pytestmark = pytest.mark.filterwarnings("error")

RUN = {"start": (1, 0.1), "transient": 50, "duration": 50}


def oscillator(force, **options):
    return Flow(lambda t, x, y, *, a=1.0: (y, -x - 0.2 * y + a * force(t, x, y)), 0.01, **options)


@pytest.mark.parametrize(
    "force",
    [
        lambda t, x, y: sign(y),
        lambda t, x, y: 1e-6 * sympy.Heaviside(y) + sympy.cos(t),
        lambda t, x, y: sympy.floor(x) / 4 + sympy.cos(t),
        lambda t, x, y: Piecewise((1, (y > 0) & (t % 1 < 0.9)), (0, True)),
        lambda t, x, y: 0.3 - 2 * sign(y),  # friction, which sticks
    ],
)
def test_a_jump_with_the_state(force):
    with pytest.warns(AccuracyWarning, match="in 1 of 1 cells .* jump with the state") as caught:
        result = lyapunov(oscillator(force), **RUN)
    assert caught[0].filename == __file__
    assert result.attrs["warnings"] == str(caught[0].message)


def test_only_the_cells_that_jump_are_counted_and_a_stored_result_warns_again():
    relay = oscillator(lambda t, x, y: sign(y))
    for _ in range(2):
        with execution(cache=True), pytest.warns(AccuracyWarning, match="in 2 of 3 cells"):
            lyapunov(relay, (1, 0.1), duration=40_000, params={"a": [0, 1, 2]})


@pytest.mark.parametrize("analysis", [sali, periods, basins])
def test_other_analyses_warn_too(analysis):
    relay = oscillator(lambda t, x, y: sign(y) / 10 + sympy.cos(t), period="2*pi")
    with pytest.warns(AccuracyWarning, match=f"{analysis.__name__}: .* jump with the state"):
        analysis(relay, [(1, 0.1), (2, 0.1)], transient=200, duration=50)


def test_an_orbit_that_binary_rounding_ends():
    tent = Map(lambda n, x, *, slope: slope * min(x, 1 - x))
    with pytest.warns(AccuracyWarning, match="orbit: in 1 of 3 cells binary rounding"):
        orbit(tent, 0.3, duration=100, params={"slope": [0.5, 1.9, 2]})


@pytest.mark.parametrize(
    "force",
    [
        lambda t, x, y: abs(y) / 10 + Max(x, 0) / 2 + sympy.cos(t),
        lambda t, x, y: Piecewise((x - 0.3, x > 0.3), (0, True)) / 2 + 0.3,  # rests on its kink
        lambda t, x, y: sympy.sin(x % (2 * sympy.pi)) + sympy.cos(t),
        lambda t, x, y: Piecewise((1, x > 100), (sympy.cos(t), True)),
        lambda t, x, y: Piecewise((-y, x > 0.9), (0, True)),  # crossed only in the transient
        lambda t, x, y: sign(sympy.sin(t)) + abs(x) / 2,
    ],
)
def test_kinks_and_jumps_that_are_not_met_give_no_warning(force):
    result = lyapunov(oscillator(force), (1, 0.1), transient=50, duration=500)
    assert result["exponents"] < 0
    assert "warnings" not in result.attrs


def test_a_maps_jump_is_no_part_of_its_derivative():
    found = lyapunov(Map(lambda n, x: 2.5 * x % 1), 0.3, duration=100)
    assert found["exponents"] == pytest.approx(np.log(2.5))


def test_an_escape_that_rk4s_damping_holds_is_flagged():
    # Every orbit spirals out, ever faster, until the step is too long to follow it.
    def spiral(t, x, y, *, growth):
        spin = 1 + x**2 + y**2
        return growth * x - spin * y, growth * y + spin * x

    # So no step would do, and one that passes a shortened trial must not be promised outright.
    with pytest.warns(AccuracyWarning, match="1 STEP_TOO_LARGE.*judging by .*% of the run"):
        scan = lyapunov(
            Flow(spiral, dt=0.01), (1, 0), transient=500, duration=200, count=2,
            params={"growth": [-0.01, 0.01]},
        )  # fmt: skip
    assert scan["status"].values.tolist() == [0, Status.STEP_TOO_LARGE]


def test_a_decay_too_fast_to_be_measured_is_warned_of():
    with pytest.warns(AccuracyWarning, match="in 1 of 2 cells .* mean divergence"):
        lyapunov(decay, 1, duration=100, params={"rate": [20, 200]})


def test_sound_spectra_pass():
    assert lyapunov(lorenz.with_step(0.02), (1, 1, 1), duration=5000, count=3)["status"] == 0
    pendulum = Flow(lambda t, x, y: (y, -sympy.sin(x)), dt=0.05)
    assert lyapunov(pendulum, (1, 0), duration=1e5, count=2)["status"] == 0
