"""A step that invokes its equations gives what the same step gives when it is written out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sircore import Flow, Map
from sircore.codegen import kernels
from sircore.codegen.block_layout import Tangents
from sircore.integrate.clock import Clock
from sircore.integrate.stepper import Cells, Stepper


def seasonal(t, s, e, i, r, *, beta=6.0):
    new = beta * (1 + 0.3 * np.cos(2 * np.pi * t)) * s * i / (s + e + i + r)
    return r - new, new - 3 * e, 3 * e - 2 * i, 2 * i - r


def switching(t, s, e, i, r, *, beta=6.0):
    new = beta * np.where(t % 1 < 0.63, 1.3, 0.6) * np.where(i > 0.2, 0.5, 1) * s * i
    return r - new, new - 3 * e, 3 * e - 2 * i, 2 * i - r


def generations(n, s, e, i, r, *, beta=6.0):
    new = s * -np.expm1(-beta * i * (1 + n % 2))
    return s - new + 0.1 * r, 0.4 * e + new, 0.6 * e + 0.3 * i, 0.9 * r + 0.7 * i


def vaccinate(t, s, e, i, r):
    return s / (1 + s), e, i, r + s * s / (1 + s)


ALL = (0, 1, 2, 3)
CASES = {
    "no tangents": (lambda: Flow(seasonal, dt=0.01), Tangents()),
    "spectrum": (lambda: Flow(seasonal, dt=0.01), Tangents(4, ALL, orthogonal=True)),
    "some positions": (lambda: Flow(seasonal, dt=0.01), Tangents(2, (0, 2, 3))),
    "switches": (lambda: Flow(switching, dt=0.013), Tangents(2, ALL, orthogonal=True)),
    "pulse": (
        lambda: Flow(seasonal, dt=0.01, period="beta/7", pulse=vaccinate),
        Tangents(2, ALL, orthogonal=True),
    ),
    "map": (lambda: Map(generations), Tangents(3, ALL, orthogonal=True)),
}


@pytest.mark.parametrize("case", CASES)
def test_both_forms_agree(case, monkeypatch):
    build, tangents = CASES[case]
    system, beta = build(), np.linspace(3, 9, 11)[:, None]
    cells = Cells(np.tile([0.7, 0.05, 0.15, 0.1], (len(beta), 1)), beta)
    runs = []
    for most in (np.inf, 0):
        monkeypatch.setattr(kernels, "MOST_UNROLLED", most)
        stepper = Stepper(system, tangents)
        assert stepper.advance.is_unrolled == bool(most)
        # The cells are sampled at different steps, so that lanes must wait for each other.
        every = 30 + np.arange(len(beta))
        runs.append(stepper.record(cells, Clock.of(system, beta), 70, every, samples=4))
    unrolled, looped = runs
    assert not looped.status.any()
    assert_array_equal(looped.states, unrolled.states)
    assert_array_equal(looped.scales, unrolled.scales)
    assert_array_equal(looped.jumped, unrolled.jumped)
    assert looped.jumped.any() == (case == "switches")
    assert_allclose(looped.vectors, unrolled.vectors, atol=1e-9)
    assert_allclose(looped.divergence, unrolled.divergence, rtol=1e-12)
