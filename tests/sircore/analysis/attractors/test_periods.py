import numpy as np
import pytest
import sympy

from sircore import Flow, InputError, Map, periods
from tests.support.systems import decay, logistic


def test_the_logistic_doublings_and_the_window_of_three():
    doublings = np.array([3, 1 + np.sqrt(6), 3.5440904, 3.5644073])
    r = [*np.ravel([doublings - 1e-4, doublings + 1e-4], order="F"), 3.8318741, 4]
    found = periods(logistic, 0.3, transient=500_000, duration=64, params={"r": r})
    assert found["period"].values.tolist() == [1, 2, 2, 4, 4, 8, 8, 16, 3, 0]


def test_a_subharmonic_on_the_stroboscopic_section():
    flow = Flow(lambda t, x: sympy.cos(2 * sympy.pi * t / 3) - x, dt=0.01)
    assert periods(flow, 0, transient=50, duration=12, every=1)["period"] == 3


def test_tiny_values_differ_on_a_log_scale():
    """Beside its start, the orbit is within the tolerance of 0, but it does not die out."""
    falling = Map(lambda n, i: sympy.Piecewise((1e-12, i < 1e-20), (1e-30, True)))
    run = {"start": 0.1, "transient": 10, "duration": 8}
    assert periods(falling, **run)["period"] == periods(falling, **run, log=["i"])["period"] == 2

    troughs = Map(lambda n, i: sympy.Piecewise((1, i < 1), (1e-30, n % 4 < 2), (1e-12, True)))
    run = {"start": 1, "transient": 0, "duration": 8}
    assert periods(troughs, **run)["period"] == 2
    assert periods(troughs, **run, log=["i"])["period"] == 4


def test_a_diverged_cell_has_no_period():
    assert periods(logistic, 0.3, transient=50, duration=8, params={"r": 5})["period"].isnull()


def test_a_flow_needs_its_forcing_period():
    with pytest.raises(InputError, match="need `every`"):
        periods(decay, 1, transient=1, duration=1)
