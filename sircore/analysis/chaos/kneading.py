"""Symbolic dynamics of maps with one hump: kneading words, Markov matrices and entropy.

A word lists on which side of the turning point its images fall, L or R, until it returns to
itself, C. The logistic map's superstable orbit of period 3 is "RLC". The theory is Milnor and
Thurston's (On iterated maps of the interval, 1988).
"""

import itertools
import numbers
import operator
import re
from typing import Any

import numpy as np
import scipy
from numpy.polynomial import Polynomial

from sircore import portable
from sircore.core.checks import whole_number
from sircore.core.errors import InputError, ignoring_float_errors

LONGEST_WORD = 1024  # the Markov matrix is dense, and its eigenvalues take seconds at this size
_SLOPES = {"L": 1, "C": 0, "R": -1}
# Values this close, relative to the largest, are one point of a periodic orbit: well above
# rounding, and below the gaps of any word that a series can resolve.
_RESOLUTION = 1e-9


@ignoring_float_errors
def kneading_word(series: Any, *, length: int = 64, thickness: float = 0.05) -> str:
    """The kneading word of a map with one hump, read from one orbit on its attractor.

    The word lists on which side of the turning point its images fall, L or R, until it returns to
    itself, C [1]_. The value before the series' largest stands for the turning point, so the map
    x[n] -> x[n + 1] need not be known.

    Parameters
    ----------
    series : array_like, 1-D
        Successive values of one variable, in any unit: finite, and at least ``2 * length + 2`` of
        them. For a map with one valley, pass the negated series.
    length : int, default 64
        The most letters in the word, up to 1,024.
    thickness : float, default 0.05
        How far the points (x[n], x[n + 1]) may depart from one hump, as a share of the series'
        range. Beyond that it raises `InputError`. A return map taken from a larger system is never
        quite a curve.

    Returns
    -------
    str
        Letters L and R, and then one C.

    Notes
    -----
    A periodic orbit gives the word of its window. Any other gives the longest admissible word of at
    most `length` letters that its itinerary begins with, so entropy converges as the series and
    `length` grow.

    References
    ----------
    .. [1] J. Milnor and W. Thurston, "On iterated maps of the interval", Lecture Notes in
       Mathematics 1342, 465-563 (1988). doi:10.1007/BFb0082847

    Examples
    --------
    The logistic map's window of period 3:

    >>> from sircore import Map, kneading_word, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> run = orbit(logistic, 0.3, transient=1000, duration=500, params={"r": 3.8318741})
    >>> kneading_word(run["x"])
    'RLC'
    """
    length = whole_number("length", length, maximum=LONGEST_WORD)
    if not (isinstance(thickness, numbers.Real) and thickness >= 0):
        raise InputError(f"thickness must be a non-negative number, not {thickness!r}")
    values = _checked_series(series, 2 * length + 2)
    resolution = _RESOLUTION * np.abs(values).max()
    departure = _departure_from_one_hump(values)
    if departure > thickness * np.ptp(values) + resolution:
        raise InputError(
            f"series is not an orbit of a map with one hump: it departs from one by "
            f"{departure / np.ptp(values):.2g} of its range, and thickness allows {thickness:g}"
        )
    top = 1 + int(np.argmax(values[1:-length]))
    offsets = values[top : top + length - 1] - values[top - 1]
    letters = np.where(np.abs(offsets) <= resolution, "C", np.where(offsets < 0, "L", "R"))
    itinerary = "".join(letters).partition("C")[0]
    words = (itinerary[:end] + "C" for end in range(len(itinerary), -1, -1))
    return next(word for word in words if not _shift_beyond(word))


@ignoring_float_errors
def markov_matrix(word: str) -> np.ndarray:
    """The transition matrix between the intervals that a kneading word's orbit marks off [1]_.

    Parameters
    ----------
    word : str
        A kneading word, such as "RLC": the sides of the turning point, L or R, on which its images
        fall, and then one C for its return. It has at most 1,024 letters, and must be admissible,
        which means that some map with one hump has it.

    Returns
    -------
    ndarray of int, shape (k - 1, k - 1)
        The k points of the orbit of a word of k letters bound k - 1 intervals, numbered from the
        left. An entry is 1 where an interval's image (row) covers an interval (column), and 0
        elsewhere.

    References
    ----------
    .. [1] J. Milnor and W. Thurston, "On iterated maps of the interval", Lecture Notes in
       Mathematics 1342, 465-563 (1988). doi:10.1007/BFb0082847

    Examples
    --------
    At period 3 the left interval covers the right one, which covers both.

    >>> from sircore import markov_matrix
    >>> markov_matrix("RLC").tolist()
    [[0, 1], [1, 1]]
    """
    _require_admissible(word)
    period = len(word)
    from_left = sorted(range(period), key=lambda point: _position(word[point:]))
    rank = np.argsort(from_left)
    images = rank[(np.array(from_left) + 1) % period]
    matrix = np.zeros((period - 1, period - 1), int)
    for row, ends in enumerate(itertools.pairwise(images)):
        matrix[row, min(ends) : max(ends)] = 1
    return matrix


@ignoring_float_errors
def topological_entropy(word: str) -> float:
    """The topological entropy of a map with one hump, from its kneading word.

    Parameters
    ----------
    word : str
        A kneading word, such as "RLC": the sides of the turning point, L or R, on which its images
        fall, and then one C for its return. It has at most 1,024 letters, and must be admissible,
        which means that some map with one hump has it.

    Returns
    -------
    float
        The natural log of the spectral radius of the word's `markov_matrix`, per step of the map.
        It is at most ln 2, and exactly 0 where there is no chaos.

    Notes
    -----
    The entropy counts unstable orbits too, so it is positive in a periodic window, where the
    attractor is a cycle.

    References
    ----------
    .. [1] J. Milnor and W. Thurston, "On iterated maps of the interval", Lecture Notes in
       Mathematics 1342, 465-563 (1988). doi:10.1007/BFb0082847

    Examples
    --------
    Period 3 gives the log of the golden ratio, and the period 4 of the doubling cascade gives 0.

    >>> from sircore import topological_entropy
    >>> round(topological_entropy("RLC"), 6), topological_entropy("RLRC")
    (0.481212, 0.0)
    """
    matrix = markov_matrix(word)
    # Block by block the largest eigenvalue is simple. The whole matrix can repeat the eigenvalue
    # 1, which rounding would split into a false entropy.
    count, labels = scipy.sparse.csgraph.connected_components(matrix, connection="strong")
    radius = 1.0
    for label in range(count):
        block = matrix[np.ix_(labels == label, labels == label)]
        if block.sum() > len(block):
            # Without negative entries, the eigenvalue of the largest modulus is positive.
            radius = max(radius, portable.eigenvalues(block).real.max())
    return float(portable.log(radius))


@ignoring_float_errors
def kneading_determinant(word: str) -> Polynomial:
    """The polynomial of a kneading word, whose least zero in (0, 1) is exp(-entropy).

    Parameters
    ----------
    word : str
        A kneading word, such as "RLC": the sides of the turning point, L or R, on which its images
        fall, and then one C for its return. It has at most 1,024 letters, and must be admissible,
        which means that some map with one hump has it.

    Returns
    -------
    numpy.polynomial.Polynomial
        In the symbol t. The coefficient of t^n is the sign of the map's slope along the first n
        letters.

    Notes
    -----
    Where the entropy is 0, there is no zero in (0, 1). The value at t = 1/3 falls from word to word
    in the order in which the logistic map meets them.

    References
    ----------
    .. [1] J. Milnor and W. Thurston, "On iterated maps of the interval", Lecture Notes in
       Mathematics 1342, 465-563 (1988). doi:10.1007/BFb0082847

    Examples
    --------
    Period 3 gives 1 - t - t^2, whose positive zero is one over the golden ratio.

    >>> from sircore import kneading_determinant
    >>> determinant = kneading_determinant("RLC")
    >>> determinant.coef.tolist(), round(float(determinant.roots().real.max()), 6)
    ([1.0, -1.0, -1.0], 0.618034)
    """
    _require_admissible(word)
    return Polynomial([1, *(-sign for sign in _position(word)[:-1])], symbol="t")


def _position(itinerary: str) -> tuple[int, ...]:
    """A key that sorts itineraries as their points lie: each R reverses the order after it."""
    slopes = itertools.accumulate(map(_SLOPES.__getitem__, itinerary), operator.mul)
    return tuple(-slope for slope in slopes)


def _shift_beyond(word: str) -> str:
    """A tail of the word whose point would lie above the map's maximum, or "" if none does."""
    highest = _position(word)
    tails = (word[start:] for start in range(1, len(word)))
    return next((tail for tail in tails if _position(tail) > highest), "")


def _require_admissible(word: str) -> None:
    if not (isinstance(word, str) and re.fullmatch("[LR]*C", word)):
        shown = " ".join(repr(word).split())[:60]
        raise InputError(f"a word is letters L and R and then one C, such as 'RLC', not {shown}")
    if len(word) > LONGEST_WORD:
        raise InputError(f"the word has {len(word):,} letters; the limit is {LONGEST_WORD:,}")
    if tail := _shift_beyond(word):
        raise InputError(
            f"the word {word} is not admissible: its tail {tail} would lie above the map's maximum"
        )


def _checked_series(series: Any, least: int) -> np.ndarray:
    try:
        values = np.asarray(series)
    except ValueError:
        values = np.empty((0, 0))
    if values.ndim != 1 or values.dtype.kind not in "fiu":
        raise InputError("series must be a 1-D sequence of real numbers: one variable of one orbit")
    if len(values) < least:
        raise InputError(f"series has {len(values)} values, and this length needs {least} or more")
    if not np.isfinite(values).all():
        raise InputError("series must be finite, but holds NaN or infinity")
    return values.astype(float)


def _departure_from_one_hump(values: np.ndarray) -> float:
    """The depth of the return map's deepest dip between two higher points."""
    heights = values[1:][np.argsort(values[:-1], kind="stable")]
    from_left = np.maximum.accumulate(heights)
    from_right = np.maximum.accumulate(heights[::-1])[::-1]
    return float((np.minimum(from_left, from_right) - heights).max())
