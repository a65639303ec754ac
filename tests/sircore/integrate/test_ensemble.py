"""An ensemble can be stopped, thinned and resumed, and its tallies add up."""

from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from sircore import Flow, Status
from sircore.core.status import Note
from sircore.integrate import Tangents
from sircore.integrate.clock import anchor_before
from sircore.integrate.stepper import stepper
from tests.support.ensembles import ensemble
from tests.support.systems import henon, logistic, sir

SPECTRUM = Tangents(2, (0, 1), orthogonal=True)
SEASONAL = ensemble(sir, [[0.06, 1e-3], [0.05, 1e-4], [0.07, 1e-5]], beta1=[0.1, 0.2, 0.3])


def ran(orbits, steps):
    return orbits.record(wait=steps, samples=1)[1]


def test_samples_are_one_interval_apart_and_end_at_the_new_ensemble():
    start = replace(ensemble(logistic, [[0.5]], r=2.5), interval=2)
    samples, end = start.sample(wait=1, samples=3)
    series = [0.5]
    for _ in range(5):
        series.append(2.5 * series[-1] * (1 - series[-1]))
    assert_allclose(samples[0, 0], series[1::2], rtol=1e-15)
    assert (end.step, end.states[0, 0], start.step) == (5, samples[0, 0, -1], 0)


def test_a_long_run_of_few_cells_takes_a_narrow_block_and_keeps_its_bits():
    kernels, steps = stepper(sir), 100_000
    assert kernels.suited_to(cells=3, steps=steps).width < kernels.width
    assert kernels.suited_to(cells=3, steps=100) is kernels
    crowd = SEASONAL[np.arange(33) % 3]
    assert_array_equal(ran(SEASONAL, steps).states, ran(crowd, steps).states[:3])


def test_a_run_that_stops_at_an_anchor_goes_on_with_the_same_bits():
    start, stop = SEASONAL.with_tangents(SPECTRUM), int(anchor_before(3000))
    whole, resumed = ran(start, 10_000), ran(ran(start, stop), 10_000 - stop)
    assert_array_equal(resumed.states, whole.states)
    assert_array_equal(resumed.log_growth, whole.log_growth)
    assert_allclose(resumed.divergence, whole.divergence, rtol=1e-12)


def test_some_cells_run_as_they_would_among_all_and_can_be_put_back():
    start = replace(SEASONAL.with_tangents(SPECTRUM), step=np.zeros(3, int))
    whole, some = ran(start, 1024), np.array([2, 0])
    mixed = start.updated(some, ran(start[some], 1024))
    assert mixed.step.tolist() == [1024, 0, 1024]
    assert_array_equal(mixed.states, [whole.states[0], start.states[1], whole.states[2]])
    assert_array_equal(mixed.log_growth, whole.log_growth * [[1], [0], [1]])
    assert_array_equal(start.states, SEASONAL.states)


def test_growth_adds_up_to_the_divergence_and_leaves_a_transient_out():
    spring = Flow(lambda t, x, v: (v, -x - 3 * v), dt=0.01)
    start = ensemble(spring, [[1, 0]]).with_tangents(SPECTRUM)
    _, end = start.record(wait=2000, every=1000, samples=2, discard_wait=True)
    assert_allclose(end.log_growth, [[-15 + 5 * 5**0.5, -15 - 5 * 5**0.5]], rtol=1e-7)
    assert_allclose(end.divergence, -30)


def test_growth_beyond_the_range_of_a_double_is_kept():
    end = ran(ensemble(henon, [[0.1, 0.1]]).with_tangents(SPECTRUM), 10_000)
    assert_allclose(end.log_growth.sum(), 10_000 * np.log(0.3))


def test_the_first_failure_stays():
    coarse = Flow(lambda t, x, *, rate=1.0: -rate * x, dt=0.1)
    end = ensemble(coarse, [[1], [1]], rate=[1, 30]).after(20).after(20)
    assert end.status.tolist() == [Status.OK, Status.STEP_TOO_LARGE]


def test_a_note_stays_until_a_transient_ends():
    switching = Flow(lambda t, x: 2.0 if x > 1 else 1.0, dt=0.03)
    crossed = ran(ensemble(switching, [[0]]), 100)
    assert ran(crossed, 100).notes.tolist() == [Note.STATE_JUMP]
    assert crossed.after(100).notes.tolist() == [0]


def test_an_empty_ensemble_runs():
    none = SEASONAL.with_tangents(SPECTRUM)[np.zeros(3, bool)]
    assert none.sample(wait=5, samples=2)[0].shape == (0, 2, 2)
