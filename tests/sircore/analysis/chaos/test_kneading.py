import itertools
import math

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from sircore import (
    InputError,
    kneading_determinant,
    kneading_word,
    markov_matrix,
    topological_entropy,
)

SUPERSTABLE = {
    "C": 2.0,
    "RC": 3.2360680,
    "RLRC": 3.4985617,
    "RLRRC": 3.7389149,
    "RLC": 3.8318741,
    "RLLRC": 3.9057065,
    "RLLC": 3.9602701,
    "RLLLC": 3.9902670,
    "RLLLLC": 3.9975831,
}
GOLDEN = (1 + math.sqrt(5)) / 2


def iterate(step, x, count, transient=0):
    values = itertools.accumulate(range(transient + count - 1), lambda x, _: step(x), initial=x)
    return np.array(list(values)[transient:])


def logistic(r, count=200, start=0.5, transient=2000):
    return iterate(lambda x: r * x * (1 - x), start, count, transient)


def admissible(word):
    try:
        kneading_determinant(word)
    except InputError:
        return False
    return True


@pytest.mark.parametrize(("word", "r"), SUPERSTABLE.items())
def test_superstable_logistic_orbits_give_their_words(word, r):
    assert kneading_word(logistic(r)) == word


@pytest.mark.parametrize("r", [3.829, 3.84])
def test_both_sides_of_a_window_give_its_word(r):
    assert kneading_word(logistic(r)) == "RLC"


def test_the_word_does_not_depend_on_units():
    assert kneading_word(1e-20 * (logistic(SUPERSTABLE["RLLRC"]) - 7)) == "RLLRC"


@pytest.mark.parametrize(("word", "r"), list(SUPERSTABLE.items())[1:])
def test_the_matrix_says_which_intervals_the_logistic_map_covers(word, r):
    points = np.sort(logistic(r, len(word), transient=0))
    images, middles = r * points * (1 - points), (points[1:] + points[:-1]) / 2
    covered = [(min(ends) < middles) & (middles < max(ends)) for ends in itertools.pairwise(images)]
    np.testing.assert_array_equal(markov_matrix(word), covered)


def test_period_three_by_hand():
    assert markov_matrix("RLC").tolist() == [[0, 1], [1, 1]]
    assert kneading_determinant("RLC").coef.tolist() == [1, -1, -1]
    assert topological_entropy("RLC") == pytest.approx(math.log(GOLDEN), abs=1e-14)


def test_doubling_a_word_halves_its_entropy():
    assert topological_entropy("RLRRRC") == pytest.approx(math.log(GOLDEN) / 2, abs=1e-14)


def test_the_doubling_cascade_has_no_entropy_at_all():
    word = "C"
    for _ in range(8):
        assert topological_entropy(word) == 0
        word = word[:-1] + "RL"[word.count("R") % 2] + word


@pytest.mark.parametrize("slope", [1.2, 1.5, 1.7, 1.95])
def test_a_tent_map_has_the_entropy_of_its_slope(slope):
    series = iterate(lambda x: slope * min(x, 1 - x), 0.3, 50_000, transient=100)
    assert topological_entropy(kneading_word(series)) == pytest.approx(math.log(slope), abs=1e-3)


@pytest.mark.parametrize(("r", "entropy"), [(3.6785735, math.log(2) / 2), (4.0, math.log(2))])
def test_chaotic_logistic_orbits(r, entropy):
    word = kneading_word(logistic(r, 50_000, start=0.3))
    assert topological_entropy(word) == pytest.approx(entropy, abs=1e-3)


def test_length_limits_the_word():
    assert kneading_word(logistic(4.0, 5000, start=0.3), length=5) == "RLLLC"


def test_as_many_words_are_admissible_as_the_logistic_map_has_windows():
    words = [map("".join, itertools.product(*["LR"] * n, "C")) for n in range(10)]
    assert [sum(map(admissible, some)) for some in words] == [1, 1, 1, 2, 3, 5, 9, 16, 28, 51]


def test_the_determinant_orders_words_as_the_logistic_map_does():
    values = [kneading_determinant(word)(1 / 3) for word in SUPERSTABLE]
    assert np.all(np.diff(values) < 0)


@st.composite
def words(draw):
    """Of the rotations of any cycle of letters, at most one is admissible."""
    letters = draw(st.text("LR", min_size=2, max_size=18))
    rotations = ((letters[k:] + letters[:k])[:-1] + "C" for k in range(len(letters)))
    return next(filter(admissible, rotations), "C")


@settings(max_examples=150, derandomize=True, database=None, deadline=None)
@given(words())
def test_markov_entropy_is_given_by_the_least_zero_of_the_determinant(word):
    coefficients = [int(c) for c in kneading_determinant(word).coef[::-1]]
    zeros = sympy.Poly(coefficients, sympy.Symbol("t")).intervals(inf=0, sup=1, eps=1e-12)
    least = min((float(low) for (low, _), _ in zeros), default=1.0)
    assert topological_entropy(word) == pytest.approx(-math.log(least), abs=1e-10)


@pytest.mark.parametrize("function", [markov_matrix, topological_entropy, kneading_determinant])
@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("LRC", "LRC is not admissible: its tail RC"),
        ("RLRLLC", "not admissible: its tail RLLC"),
        ("RL", "then one C"),
        ("RCLC", "then one C"),
        ("rlc", "not 'rlc'"),
        ("", "then one C"),
        (None, "not None"),
        ("R" + "L" * 2000 + "C", "the limit is 1,024"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_words_are_refused(function, word, cause):
    with pytest.raises(InputError, match=cause):
        function(word)


@pytest.mark.parametrize(
    ("series", "options", "cause"),
    [
        (logistic(3.9)[:20], {}, "has 20 values"),
        (np.ones((2, 200)), {}, "1-D sequence"),
        ([[1, 2], [3]], {}, "1-D sequence"),
        ("RLC", {}, "1-D sequence"),
        (np.full(200, np.nan), {}, "NaN"),
        (logistic(3.9), {"length": 0}, "length must be a whole number"),
        (logistic(3.9), {"thickness": -1}, "thickness must be"),
        (-logistic(3.9), {}, "not an orbit of a map with one hump"),
        (logistic(3.9, 2000)[::2], {}, "not an orbit of a map with one hump"),
    ],
)
def test_bad_series_are_refused(series, options, cause):
    with pytest.raises(InputError, match=cause):
        kneading_word(series, **options)


def test_thickness_decides_whether_a_blurred_map_is_read():
    blurred = logistic(3.9, 5000) + np.random.default_rng(0).uniform(-1e-4, 1e-4, 5000)
    sharp = topological_entropy(kneading_word(logistic(3.9, 5000)))
    assert topological_entropy(kneading_word(blurred)) == pytest.approx(sharp, abs=0.01)
    with pytest.raises(InputError, match="thickness allows 1e-05"):
        kneading_word(blurred, thickness=1e-5)
