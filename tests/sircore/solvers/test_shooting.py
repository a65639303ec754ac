"""Shooting, with a known period and with a phase condition, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sircore import Flow, Status
from sircore.solvers.phase_condition import with_periods
from sircore.solvers.sections import read_surface
from sircore.solvers.shooting import shoot
from tests.support.ensembles import ensemble
from tests.support.systems import logistic

pytestmark = pytest.mark.usefixtures("quiet_floats")


def hopf(t, x, y, *, a=1.0, w=2.0):
    """For a > 0, a circle of radius sqrt(a) with the period 2 pi / w."""
    growth = a - x * x - y * y
    return growth * x - w * y, growth * y + w * x


def closed(guess, *, log=(), surface=None):
    section = surface and read_surface(guess.system, surface, "up")
    logged = np.isin(guess.system.variables, log)
    return shoot(guess, logged=logged, tolerance=1e-10, section=section)


def test_a_two_cycle_of_a_map_whether_it_is_stable_or_not():
    r = np.array([3.2, 3.9])
    found = closed(replace(ensemble(logistic, [[0.82], [0.88]], r=r), interval=2))
    assert_allclose(found.states[:, 0], (r + 1 + np.sqrt((r - 3) * (r + 1))) / (2 * r), rtol=1e-9)


@pytest.mark.parametrize("rate", [-1.0, 15.0])
def test_the_response_to_a_forcing_even_if_it_is_very_unstable(rate):
    forced = Flow(lambda t, x, *, a=0.0: a * x + np.cos(2 * np.pi * t), dt=0.001, period=1)
    found = closed(ensemble(forced, [[1.0]], a=rate))
    assert found.status.tolist() == [Status.OK]
    assert_allclose(found.states, -rate / (rate**2 + 4 * np.pi**2), rtol=1e-7)


def test_logarithms_close_an_orbit_in_a_deep_trough():
    """ln x relaxes to -60 + 3 cos(2 pi t)."""
    deep = Flow(lambda t, x: x * (3 * np.cos(2 * np.pi * t) - 60 - np.log(x)), dt=0.001, period=1)
    found = closed(ensemble(deep, [[1e-20]]), log=["x"])
    assert_allclose(np.log(found.states), -60 + 3 / (1 + 4 * np.pi**2), rtol=1e-9)


def test_a_cell_that_fails_keeps_its_cause_and_spares_the_others():
    guess = replace(ensemble(logistic, [[0.6], [1e200]], r=2.5), interval=3)
    found = closed(guess)
    assert found.status.tolist() == [Status.OK, Status.DIVERGED]
    assert_allclose(found.states[:, 0], [0.6, np.nan])


@pytest.mark.parametrize("direction", [1, -1], ids=["forwards", "backwards"])
def test_a_phase_condition_finds_the_period_and_a_point_on_the_section(direction):
    w = np.array([2.0, 2.5])
    guess = ensemble(Flow(hopf, dt=0.005), [[0.52, 0.01]] * 2, a=0.25, w=w)
    found = closed(with_periods(guess, direction * np.array([3.0, 2.6])), surface="y")
    assert_allclose(found.interval_time, direction * 2 * np.pi / w, rtol=1e-9)
    assert_allclose(found.states, [[0.5, 0]] * 2, atol=1e-9)
    assert (np.abs(found.clock.dt) <= 0.005 * 1.001).all()


@pytest.mark.parametrize("a", [-0.1, 0.0])
def test_an_orbit_that_shrinks_to_an_equilibrium_is_no_cycle(a):
    guess = with_periods(ensemble(Flow(hopf, dt=0.005), [[0.1, 0]], a=a), np.array([np.pi]))
    assert closed(guess, surface="y").status.tolist() == [Status.NOT_CONVERGED]
