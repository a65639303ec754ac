"""The errata of Gabrick's Sec. IV, from Eqs. 1-5 typed afresh and integrated by plain RK4."""

import math

import numpy as np
import pytest

from tests.support.gabrick2024 import Ensemble
from tests.support.recorded import assert_confirms

# The printed frequency, then the corrected one.
BAND_II, BAND_III = (2.512, 2.513), (3.139, 3.138)
XI = np.linspace(0.02, 0.1, 201).round(4)
BEYOND_BAND_II = XI > 0.064
STEPS_A_YEAR = 125
TRANSIENT, RECORD_ENDS, LAST_YEAR = 500, 1500, 1560
# How far a shadow orbit is kept from its orbit, in the logarithms of s, e and i.
APART = 1e-7


@pytest.fixture(scope="module")
def runs():
    """By frequency: i as (xi, year), and for band II the exponents beyond it, from shadows."""
    frequencies = (*BAND_II, *BAND_III)
    omega_v, xi = np.repeat(frequencies, len(XI)), np.tile(XI, len(frequencies))
    count = len(xi)
    shadowed = np.flatnonzero(np.isin(omega_v, BAND_II) & (xi > 0.064))
    omega_v, xi = (np.concatenate([values, values[shadowed]]) for values in (omega_v, xi))
    y = np.outer([0.999, 0, 0.001], np.ones_like(xi))
    y[2, count:] *= 1 + APART
    section, growth = [y[2, :count]], []
    ensemble = Ensemble(xi.shape, steps=STEPS_A_YEAR, beta1=0.15, omega_v=omega_v, xi=xi)
    for year in range(LAST_YEAR):
        [y] = ensemble.one_year(y, year)
        gap = np.log(y[:, count:] / y[:, shadowed])
        grown = np.linalg.norm(gap, axis=0) / APART
        y[:, count:] = y[:, shadowed] * np.exp(gap / grown)
        section.append(y[2, :count])
        growth.append(np.log(grown))
    sections = np.split(np.transpose(section), len(frequencies))
    exponents = np.split(np.mean(growth[TRANSIENT:RECORD_ENDS], axis=0), len(BAND_II))
    return dict(zip(frequencies, sections, strict=True)), dict(zip(BAND_II, exponents, strict=True))


def periods(section, cycle):
    """At each xi, after how many cycles ln i repeats around the record, drift aside; or 0."""
    levels, found = np.log(section), np.zeros(len(XI), int)
    for count in (8, 4, 2, 1):
        period = count * cycle
        half = max(period, 12) // 2
        at = RECORD_ENDS + np.arange(-half, half + 1)
        bend = levels[:, at - period] + levels[:, at + period] - 2 * levels[:, at]
        found[np.abs(bend).max(axis=1) < 0.15] = count
    return found


def extent(holds):
    """The first and last xi of the cells that lie in a row of four for which it holds."""
    rows = np.flatnonzero(np.lib.stride_tricks.sliding_window_view(holds, 4).all(axis=1))
    return (XI[rows[0]], XI[rows[-1] + 3]) if len(rows) else (np.nan, np.nan)


@pytest.mark.rechecks(
    "gabrick2024/band-8-ii-onset",
    "gabrick2024/band-8-ii-first-doubling",
    "gabrick2024/band-8-ii-second-doubling",
    "gabrick2024/band-8-ii-third-doubling",
)
def test_the_bifurcations_of_band_ii(runs):
    both = [periods(runs[0][omega_v], cycle=5) for omega_v in BAND_II]
    found = {
        "onset": [extent(each > 0)[0] for each in both],
        "first-doubling": [extent(each == 2)[0] for each in both],
        "second-doubling": [extent(each == 4)[0] for each in both],
        "third-doubling": [extent(each == 4)[1] for each in both],
    }
    for topic, values in found.items():
        assert_confirms(f"gabrick2024/band-8-ii-{topic}", *values, within=0.002)


@pytest.mark.rechecks("gabrick2024/band-8-ii-chaos-returns")
def test_chaos_returns_in_band_ii(runs):
    quartiles = [np.quantile(runs[1][omega_v], 0.25) for omega_v in BAND_II]
    assert_confirms("gabrick2024/band-8-ii-chaos-returns", *quartiles, within=0.02)


@pytest.mark.rechecks("gabrick2024/band-8-ii-chaos-is-higher")
def test_chaos_reaches_higher_in_band_ii(runs):
    periodic = (XI >= 0.027) & (XI <= 0.06)
    heights = [runs[0][w][:, RECORD_ENDS - 19 : RECORD_ENDS + 1].max(axis=1) for w in BAND_II]
    ratios = [np.median(each[BEYOND_BAND_II]) / np.median(each[periodic]) for each in heights]
    assert_confirms("gabrick2024/band-8-ii-chaos-is-higher", *ratios, relative=0.2)


@pytest.mark.rechecks("gabrick2024/band-8-iii-onset", "gabrick2024/band-8-iii-halving")
def test_the_bifurcations_of_band_iii(runs):
    both = [periods(runs[0][omega_v], cycle=2) for omega_v in BAND_III]
    onsets = [extent(each > 0)[0] for each in both]
    assert_confirms("gabrick2024/band-8-iii-onset", *onsets, relative=0.1)
    assert_confirms("gabrick2024/band-8-iii-halving", *[extent(each == 2)[0] for each in both])


@pytest.mark.rechecks("gabrick2024/band-8-iii-amplitudes", "gabrick2024/band-8-iii-trough")
def test_the_branches_of_band_iii(runs):
    # One period of the orbit at xi = 0.1 holds every branch: eight years as printed, then four.
    both = [
        np.sort(runs[0][omega_v][-1, RECORD_ENDS - years + 1 : RECORD_ENDS + 1])[::-1]
        for omega_v, years in zip(BAND_III, (8, 4), strict=True)
    ]
    highest, third = [each[:2] for each in both], [each[2] for each in both]
    assert_confirms("gabrick2024/band-8-iii-amplitudes", *highest, relative=0.05)
    assert_confirms("gabrick2024/band-8-iii-trough", *third, relative=0.05)


@pytest.mark.rechecks("gabrick2024/band-9-shortest-months")
def test_the_upper_frequency_of_fig_9():
    printed, mended = (12 * 2 * math.pi / omega_v for omega_v in (1.70, 1.75))
    assert_confirms("gabrick2024/band-9-shortest-months", printed, mended)
