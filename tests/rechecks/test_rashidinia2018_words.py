"""The return map and the worked example, without the kernels or the kneading module."""

import itertools

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import spearmanr

from tests.support.committed import stored
from tests.support.rashidinia2018 import confirm, exponent, rechecks, series

NAN = float("nan")


def peaks(h, returns, alpha=1.2):
    bands = series(h, alpha, 7 * returns)[:, 0].reshape(returns, 7)
    return bands[:, bands.mean(axis=0).argmax()]


def letters(values, count):
    top = 1 + np.argmax(values[1:-count])
    return "".join(np.where(values[top : top + count] > values[top - 1], "R", "L"))


def entropy(values):
    """From the least zero of the kneading series, cut off at 600 terms."""
    signs = np.cumprod([1, *(-1 if letter == "R" else 1 for letter in letters(values, 600))])
    t = np.linspace(0.45, 0.96, 5101)
    negative = t[np.polynomial.polynomial.polyval(t, signs) < 0]
    return -np.log(negative[0]) if negative.size else 0.0


@pytest.fixture(scope="module", autouse=True)
def as_printed_there_are_no_maxima():
    assert np.ptp(series(np.linspace(3.255, 3.31097, 57), 0.72, 50, 200)[:, 0]) < 1e-12


def every_maximum(returns):
    S = series(3.31075, 1.2, 7 * returns)[:, 0]
    return S[1:-1][(S[1:-1] > S[:-2]) & (S[1:-1] > S[2:])]


def best_falling_curve(heights):
    """The slope of the least concave curve above the running sum."""
    sums, fit = np.append(0, np.cumsum(heights)), []
    while len(sums) > 1:
        slopes = (sums[1:] - sums[0]) / np.arange(1, len(sums))
        fit += [slopes.max()] * (slopes.argmax() + 1)
        sums = sums[slopes.argmax() + 1 :]
    return fit


def scatter_about_a_hump(values):
    heights = values[1:][np.argsort(values[:-1])]
    top = heights.argmax()
    fit = best_falling_curve(heights[:top][::-1])[::-1] + best_falling_curve(heights[top:])
    return np.sqrt(np.mean((fit - heights) ** 2)) / np.ptp(values)


def test_successive_maxima_are_far_from_any_one_hump():
    assert scatter_about_a_hump(every_maximum(4_000)) == pytest.approx(0.14, abs=0.01)


@rechecks("successive-maxima")
def test_every_second_maximum_lies_on_one_hump():
    found = every_maximum(4_000)
    values = max(found[::2], found[1::2], key=np.mean)
    confirm("successive-maxima", NAN, scatter_about_a_hump(values))
    # A polynomial, which is not made to have one hump, has one and fits nearly as well.
    curve = np.polynomial.Chebyshev.fit(values[:-1], values[1:], 14)
    rising = np.diff(curve.linspace(200)[1]) > 0
    assert rising[0]
    assert np.count_nonzero(np.diff(rising)) == 1
    assert np.std(curve(values[:-1]) - values[1:]) / np.ptp(values) < 0.0022


@rechecks("peak-prediction")
def test_a_polynomial_predicts_the_next_peak():
    values = peaks(3.31075, 4_000)
    curve = np.polynomial.Chebyshev.fit(values[:2000], values[1:2001], 14)
    error = np.std(curve(values[2000:-1]) - values[2001:]) / np.ptp(values)
    # A smooth curve runs between the strands; interpolation also inherits a neighbour's error.
    confirm("peak-prediction", NAN, error, within=0.001)


def test_a_maximum_predicts_the_very_next_only_with_its_band():
    found = every_maximum(4_000)

    def error(now, after):
        """Half the mean square gap between neighbours' successors is the variance left."""
        return np.sqrt(np.mean(np.diff(after[np.argsort(now)]) ** 2) / 2) / np.ptp(after)

    assert error(found[:-1], found[1:]) > 0.08
    assert max(error(found[k:-1:2], found[k + 1 :: 2]) for k in (0, 1)) < 0.02


@rechecks("family-of-maps")
def test_the_maps_across_m_are_thin_humps():
    h = np.arange(32910, 33108, 2) / 10_000
    bands = series(h[exponent(h, 1.2) > 1e-3], 1.2, 7 * 300)[:, 0].T.reshape(-1, 300, 7)
    scatters = [scatter_about_a_hump(each[:, each.mean(axis=0).argmax()]) for each in bands]
    confirm("family-of-maps", NAN, np.median(scatters))


@rechecks("unimodal-range")
def test_the_bands_merge_before_the_end_of_m():
    h = np.linspace(3.3108, 3.31097, 35)
    bands = series(h, 1.2, 70_000)[:, 0].reshape(-1, 7, len(h))
    intact = np.ptp(bands, axis=0).max(axis=0) < 0.7
    assert intact[0]
    assert not intact[-1]
    confirm("unimodal-range", NAN, h[np.argmin(intact)] - 3.255)


@rechecks("entropy-increases")
def test_entropy_increases():
    h = np.linspace(3.291, 3.3108, 34)
    confirm("entropy-increases", NAN, spearmanr(h, [entropy(peaks(x, 2_000)) for x in h])[0])


def test_only_the_corrected_alpha_gives_the_entropy_of_the_example():
    lower, corrected = (entropy(peaks(3.31075, 4_000, alpha)) for alpha in (1.1999, 1.2))
    assert corrected == pytest.approx(0.675975, abs=0.001)
    assert lower < corrected - 0.015


def test_the_stored_entropies():
    for cell in stored("rashidinia2018/fig02")["entropy"].sel(h=[3.3, 3.308], method="nearest"):
        assert cell.item() == pytest.approx(entropy(peaks(cell["h"].item(), 4_000)), abs=0.002)
    along_alpha = stored("rashidinia2018/fig02_birth_rate")["entropy"]
    for cell in along_alpha.sel(alpha=[1.198, 1.1999], method="nearest"):
        found = entropy(peaks(3.31075, 4_000, cell["alpha"].item()))
        assert cell.item() == pytest.approx(found, abs=0.002)


@rechecks("entropy-marks-chaos")
def test_entropy_and_exponent_become_positive_together():
    h = np.arange(32903, 32913) / 10_000
    positive = np.array([entropy(peaks(x, 2_000)) > 0 for x in h])
    chaotic = exponent(h, 1.2, steps=20_000) > 1e-3
    assert not positive[0]
    assert not chaotic[0]
    confirm("entropy-marks-chaos", NAN, abs(h[positive][0] - h[chaotic][0]))


@rechecks("words-found")
def test_each_word_is_the_attractor_at_its_step():
    centres = stored("rashidinia2018/table1")["centre"].to_series().drop("RLLLLC")
    found = 0
    for word, h in [("C", 3.255), *centres.items()]:
        values = peaks(h, 6_000)[-60:]
        repeats = np.allclose(values[len(word) :], values[: -len(word)], rtol=0, atol=1e-8)
        found += repeats and letters(values, 10).startswith(word[:-1]) and 3.255 <= h <= 3.31097
    confirm("words-found", 0, int(found))


def logistic_cycle(period, bracket):
    def points(r):
        steps = range(period)
        return np.array([*itertools.accumulate(steps, lambda x, _: r * x * (1 - x), initial=0.5)])

    return points(brentq(lambda r: points(r)[-1] - 0.5, *bracket, xtol=1e-14))[:-1]


@rechecks("example-period", "example-ordering", "example-matrix", "example-word")
def test_the_example_on_the_logistic_map():
    cycles = {
        "RLLLC": logistic_cycle(5, (3.985, 3.995)),
        "RLLLLC": logistic_cycle(6, (3.997, 3.998)),
    }
    orders, matrices = [], []
    for word, x in cycles.items():
        assert "".join(np.where(x[1:] > 0.5, "R", "L")) + "C" == word
        order = np.argsort(x)
        middles, images = (x[order][1:] + x[order][:-1]) / 2, np.roll(x, -1)[order]
        rows = [
            (min(ends) < middles) & (middles < max(ends)) for ends in itertools.pairwise(images)
        ]
        orders.append(" < ".join(f"x{k}" for k in order))
        matrices.append(np.array(rows, int))
    confirm("example-period", *map(len, cycles.values()))
    confirm("example-ordering", *orders)
    confirm("example-matrix", *(" ".join("".join(map(str, row)) for row in m) for m in matrices))
    paths = [[np.linalg.matrix_power(m, n).sum() for n in (50, 51)] for m in matrices]
    confirm("example-word", *(np.log(more / fewer) for fewer, more in paths))
