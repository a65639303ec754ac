"""What vaccination does to the chaos, in plain NumPy."""

import functools

import numpy as np
import pytest

from tests.support.rashidinia2018 import H, confirm, exponent, rechecks

NAN = float("nan")


def vaccinated(v0, epsilon, *, h=H, steps=5_000):
    """(v0, h), with the corrected alpha."""
    return exponent(h, 1.2 * (1 - np.c_[v0]), epsilon, steps=steps, transient=steps // 5)


def mean_positive(exponents):
    return exponents.mean(axis=1, where=exponents > 0)


def next_after_last(v0, holds):
    assert holds.any()
    assert not holds[-1]
    return v0[np.flatnonzero(holds)[-1] + 1]


@functools.cache
def means_near_the_threshold(epsilon):
    last = {0.001: 24, 0.002: 26, 0.0055: 30, 0.0075: 38}[epsilon]
    v0 = np.array([0, *range(16, last + 1)]) / 1000
    return v0, mean_positive(vaccinated(v0, epsilon))


@pytest.fixture(scope="module", autouse=True)
def as_printed_there_is_no_chaos_to_remove():
    births, epsilon = 0.72 * np.c_[[1, 0.98, 0.95]], np.reshape([0.001, 0.0075], (2, 1, 1))
    assert exponent(H[::20], births, epsilon, steps=500, transient=200).max() < 0


@rechecks("chaos-below-threshold", "chaos-fades", "chaos-suppressed")
def test_chaos_on_both_sides_of_the_threshold():
    # Every value of the claims' grid just past the threshold, where most is left, then fewer.
    past = [0.02, 0.0205, 0.021, 0.0215, 0.025, 0.03, 0.035, 0.04, 0.05]
    exponents = vaccinated([0, 0.015, *past], 0.002, steps=20_000)
    at_rest = exponent(H, 0.72 * (1 - 0.015), 0.002, steps=2_000, transient=200)
    confirm("chaos-below-threshold", at_rest.max(), exponents[1].max())
    counts, areas = (exponents > 1e-3).sum(axis=1), exponents.clip(0).sum(axis=1)
    confirm("chaos-fades", NAN, counts[[2, 6]].max() / counts[1])
    confirm("chaos-suppressed", NAN, areas[2:].max() / areas[0])


@rechecks("vaccination-threshold")
def test_the_threshold_belongs_to_the_range_of_h():
    v0, means = means_near_the_threshold(0.002)
    confirm("vaccination-threshold", NAN, next_after_last(v0, means >= 1e-3), within=0.002)
    [shorter] = mean_positive(vaccinated([0.014], 0.002, h=H[H <= 3.35]))
    [longer] = mean_positive(vaccinated([0.026], 0.002, h=np.arange(2920, 3501) / 1000))
    assert shorter < 1e-3 < longer


@rechecks("threshold-independence")
def test_the_level_decides_whether_the_seasons_matter():
    thresholds = []
    for v0, means in map(means_near_the_threshold, (0.001, 0.002, 0.0055, 0.0075)):
        levels = means[0] / 10, 0.005, 0.001
        thresholds.append([next_after_last(v0, means >= level) for level in levels])
    confirm("threshold-independence", *np.transpose(thresholds))
