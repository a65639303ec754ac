import numpy as np
import pytest
import sympy
import xarray as xr

from sircore import Flow, Map, Status, lyapunov, orbit
from tests.support.systems import decay, henon


def test_a_diverged_cell_is_flagged_and_leaves_its_neighbours_alone():
    run = {"start": (0.1, 0.1), "duration": 5000, "count": 2}
    mixed = lyapunov(henon, **run, params={"a": [1.2, 3.0, 1.4]})
    assert mixed["status"].values.tolist() == [0, Status.DIVERGED, 0]
    assert mixed["exponents"].sel(a=3.0).isnull().all()
    alone = lyapunov(henon, **run, params={"a": [1.2, 1.4]})
    xr.testing.assert_equal(mixed.sel(a=[1.2, 1.4]), alone)
    assert mixed["status"].attrs["flag_meanings"].split()[Status.DIVERGED] == "diverged"


def test_leaving_the_domain_is_flagged():
    run = orbit(Map(lambda n, x: sympy.log(x)), 2, duration=5)
    assert run["status"] == Status.DIVERGED
    assert run["x"].isnull().all()


def test_an_infinite_derivative_is_flagged():
    assert lyapunov(Map(lambda n, x: sympy.sqrt(x)), 0, duration=5)["status"] == Status.SINGULAR


@pytest.mark.filterwarnings("ignore:.*mean divergence")
@pytest.mark.parametrize("analysis", [orbit, lyapunov])
@pytest.mark.parametrize("duration", [0.05, 100])
def test_a_step_beyond_stability_gives_no_number(analysis, duration):
    # RK4 is stable on the negative axis up to rate * dt = 2.785.
    result = analysis(decay, 1, duration=duration, params={"rate": [100, 275, 280, 300, 1000]})
    assert result["status"].values.tolist() == [0, 0, *[Status.STEP_TOO_LARGE] * 3]


def test_an_oscillation_too_fast_for_the_step_is_flagged():
    spin = Flow(lambda t, x, y, *, w=1.0: (w * y, -w * x), dt=0.1)
    status = orbit(spin, (1, 0), duration=2, params={"w": [1, 25, 30]})["status"]
    assert status.values.tolist() == [0, 0, Status.STEP_TOO_LARGE]


def test_rk4s_false_fixed_points_and_false_chaos_are_flagged():
    growth = Flow(lambda t, x, *, r=1.0: r * x * (1 - x), dt=1)
    scan = lyapunov(
        growth, 0.5, transient=200, duration=100, params={"r": np.linspace(2.8, 3.6, 30)}
    )
    assert (scan["status"] == Status.STEP_TOO_LARGE).all()


def test_badly_scaled_variables_are_not_mistaken_for_stiffness():
    spin = Flow(lambda t, x, y: (1e9 * y, -1e-9 * x), dt=0.01)
    assert orbit(spin, (1, 0), duration=1)["x"][-1] == pytest.approx(np.cos(1))
