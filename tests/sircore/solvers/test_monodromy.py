"""Monodromy matrices and multipliers, against the exponential of a linear system."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm

from sircore import Flow, Map, Status, continuation, fixed_points, lyapunov
from sircore.solvers import monodromy
from sircore.solvers.monodromy import (
    FlowMapper,
    flow_map,
    leading_multipliers,
    log_multipliers,
    multipliers_from_logs,
)
from tests.support.ensembles import ensemble
from tests.support.systems import henon

pytestmark = pytest.mark.usefixtures("quiet_floats")

MATRIX = np.array([[-1.0, 2, 0], [-3, -1, 1], [0, 0, 0.5]])
LINEAR = Flow(lambda t, x, y, z: MATRIX @ np.array([x, y, z]), dt=0.001, period=1)
# Its second multiplier is exp(-400 t), which no product of the factors could hold beside the first.
STIFF = Flow(lambda t, x, y: (-200.5 * x + 199.5 * y, 199.5 * x - 200.5 * y), dt=1e-4, period=1)


def test_the_monodromy_of_a_linear_flow_is_its_exponential():
    run = flow_map(ensemble(LINEAR, [[1, 2, 3]]))
    assert_allclose(run.derivative.multiplied_out()[0], expm(MATRIX), atol=1e-10)
    assert_allclose(run.images[0], expm(MATRIX) @ [1, 2, 3], atol=1e-10)


def test_some_variables_give_their_block():
    block = flow_map(ensemble(LINEAR, [[1, 2, 3]]), positions=(0, 1)).derivative.multiplied_out()
    assert_allclose(block[0], expm(MATRIX[:2, :2]), atol=1e-10)


def test_one_vector_in_each_run_gives_the_same_bits(monkeypatch):
    orbits = replace(ensemble(henon, [[0.1, 0.2]]), interval=20)
    together = flow_map(orbits).derivative.multiplied_out()
    monkeypatch.setattr(monodromy, "MAX_VECTORS", 1)
    assert_array_equal(flow_map(orbits).derivative.multiplied_out(), together)


@pytest.mark.parametrize("vectors", [1, 8])
def test_a_mapper_keeps_nothing_of_its_last_run(vectors, monkeypatch):
    monkeypatch.setattr(monodromy, "MAX_VECTORS", vectors)
    intervals = np.array([30, 10, 20])  # out of order, so that the job rearranges its cells
    first = replace(ensemble(henon, [[9, 9], [0, 0], [0.1, 0]]), interval=intervals)
    then = replace(ensemble(henon, np.eye(3, 2) / 2, a=[1, 1.2, 1.4]), interval=intervals)
    mapper = FlowMapper(first)
    assert mapper(first.states, first.parameters).status.tolist() == [Status.DIVERGED, 0, 0]
    again = mapper(then.states, then.parameters)
    assert not again.status.any()
    for k, ((x, y), a) in enumerate(zip(then.states, [1, 1.2, 1.4], strict=True)):
        derivative = np.eye(2)
        for _ in range(intervals[k]):
            x, y, derivative = 1 - a * x * x + y, 0.3 * x, [[-2 * a * x, 1], [0.3, 0]] @ derivative
        assert_allclose(again.images[k], [x, y], rtol=1e-8)
        assert_allclose(again.derivative.multiplied_out()[k], derivative, rtol=1e-6)


def test_a_mapper_takes_a_new_step():
    orbits = ensemble(LINEAR, [[1, 2, 3]])
    halved = orbits.clock._replace(dt=orbits.clock.dt / 2)
    run = FlowMapper(orbits)(orbits.states, orbits.parameters, halved)
    assert_allclose(run.derivative.multiplied_out()[0], expm(MATRIX / 2), atol=1e-10)


def test_a_multiplier_that_underflows_keeps_its_logarithm():
    orbits = replace(ensemble(STIFF, [[0, 0]]), interval=20_000)
    assert_allclose(log_multipliers(orbits, positions=(0, 1)).logs.real, [[-2, -800]], rtol=1e-6)


def test_arcs_and_batches_change_no_multiplier(monkeypatch):
    orbits = replace(ensemble(LINEAR, np.zeros((3, 3))), interval=np.array([1000, 500, 250]))
    twice = orbits[np.repeat(np.arange(3), 2)]
    whole = log_multipliers(twice, positions=(0, 1, 2), each=2).logs
    assert_allclose(whole.real, np.outer([2, 1, 0.5], [0.5, -1, -1]), rtol=1e-9)
    monkeypatch.setattr(monodromy, "_MAX_ENTRIES", 1)
    assert_array_equal(log_multipliers(twice, positions=(0, 1, 2), each=2).logs, whole)


def test_an_orbit_that_fails_on_the_way_gives_its_status():
    orbits = replace(ensemble(henon, [[0, 0], [9, 9]]), interval=30)
    status = log_multipliers(orbits, positions=(0, 1)).status
    assert status.tolist() == [Status.OK, Status.DIVERGED]


def test_a_negative_multiplier_is_exactly_real():
    assert multipliers_from_logs(np.array([np.pi * 1j])).tolist() == [-1]


def test_a_huge_multiplier_does_not_drown_one_near_the_circle():
    turn = np.array([[0.6, -0.8], [0.8, 0.6]])
    factors = np.tile(turn @ np.diag([100, 0.99]) @ turn.T, (10, 1, 1))
    assert_allclose(leading_multipliers(factors)[0], [1e20, 0.99**10], rtol=1e-9)
    values, growth = leading_multipliers(np.tile(factors, (20, 1, 1)))
    assert np.isfinite(values).all()
    assert_allclose(growth, 200 * np.log([100, 0.99]), rtol=1e-9)


def test_powers_of_a_matrix_turn_vectors_as_its_steps_would():
    matrix = flow_map(ensemble(LINEAR, [[0, 0, 0]])).derivative
    expected = np.linalg.matrix_power(expm(MATRIX), 11)[:, 0]
    [[found]] = matrix.iterated(np.array([[[1.0, 0, 0]]]), 11)
    assert_allclose(found / found[0], expected / expected[0], atol=1e-8)


@pytest.mark.parametrize(("margin", "stable"), [(5e-7, False), (2e-6, True)])
def test_every_analysis_of_a_cycle_has_the_same_stability_margin(margin, stable):
    slow = Map(lambda n, x, *, b=1.0: b + (1 - margin) * (x - b))
    assert fixed_points(slow, 1)["stable"] == stable
    assert (continuation(slow, 1, along="b", between=(1, 2))["stable"] == stable).all()
    assert lyapunov(slow, 1, duration=1000, settle=True)["settled"] == stable
