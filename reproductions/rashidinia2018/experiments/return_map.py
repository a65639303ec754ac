"""The return map of the peaks of S, its entropy and its kneading words: Fig. 2 and Table 1."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
import xarray as xr

from reproductions.audit import Run, experiment, shared
from reproductions.rashidinia2018.algebra import characteristic_polynomial, evaluate
from reproductions.rashidinia2018.experiments.exponents import exponent_from_start
from reproductions.rashidinia2018.experiments.parameters import corrected_params
from reproductions.rashidinia2018.model import SIR, START, Params
from reproductions.rashidinia2018.printed import CORRECTED_WORD, M_RANGE, TABLE
from sircore import (
    InputError,
    kneading_determinant,
    kneading_word,
    markov_matrix,
    maxima,
    orbit,
    portable,
    topological_entropy,
)

BANDS = 7
TRANSIENT = 21_000
WORDS = (*TABLE, CORRECTED_WORD)
# An orbit whose S varies by less than this is at a fixed point.
AT_REST = 1e-9
_PEAKS_KEPT = 300
# Over all the cells of one batch, which bounds its memory.
_RETURNS_AT_ONCE = 320_000
_GUESSES = 4


@dataclass(frozen=True, kw_only=True)
class ReturnGrid:
    """A grid of `points` values of h across M, with `returns` rounds of seven steps at each."""

    points: int
    returns: int

    def steps(self) -> float:
        # Keeping a state and reading its symbol costs about 50 steps.
        return self.points * (2 * TRANSIENT + 50 * BANDS * self.returns)


def peak_states(params: Params, *, returns: int) -> np.ndarray:
    """Every seventh state, in the band where S is highest, as (..., return, variable)."""
    run = orbit(SIR, START, transient=TRANSIENT, duration=BANDS * returns - 1, params=params)
    states = np.stack([run["S"], run["I"]], axis=-1)
    bands = states.reshape(*states.shape[:-2], returns, BANDS, 2)
    highest = bands[..., :1].mean(axis=-3, keepdims=True).argmax(axis=-2, keepdims=True)
    peaks = np.take_along_axis(bands, highest, axis=-2)[..., 0, :]
    peaks[np.ptp(states[..., 0], axis=-1) < AT_REST] = np.nan
    return peaks


def peak_states_along(params: Params, *, along: str, returns: int) -> Iterator[np.ndarray]:
    """`peak_states` at each value of one swept parameter, computed a batch at a time."""
    values, batch = np.asarray(params[along]), _RETURNS_AT_ONCE // returns
    for begin in range(0, len(values), batch):
        yield from peak_states(params | {along: values[begin : begin + batch]}, returns=returns)


def successive_maxima(params: Params, *, returns: int) -> np.ndarray:
    """Every local maximum of S, two for each return where there are seven bands."""
    found = maxima(
        SIR,
        START,
        variable="S",
        transient=TRANSIENT,
        duration=BANDS * returns,
        count=2 * returns,
        params=params,
    )
    return found["maxima"].values


def word_of(peaks: np.ndarray) -> str:
    """The peaks' kneading word; empty without peaks, or if their map is not unimodal."""
    try:
        return kneading_word(peaks)
    except InputError:
        return ""


def entropy_of(word: str) -> float:
    return topological_entropy(word) if word else math.nan


def _words_across_m(run: Run, size: ReturnGrid) -> xr.Dataset:
    """At each h the last peaks, their word and entropy, and the state at the turning point."""
    h = np.linspace(*M_RANGE, size.points)
    params = corrected_params(run, h=h)
    words, kept, turning = [], [], []
    for peaks in peak_states_along(params, along="h", returns=size.returns):
        words.append(word_of(peaks[:, 0]))
        kept.append(peaks[-_PEAKS_KEPT:, 0].copy())
        turning.append(peaks[np.argmax(peaks[1:, 0])].copy())
    variables = {
        "word": ("h", words),
        "entropy": ("h", list(map(entropy_of, words))),
        "peaks": (("h", "peak"), kept),
        "turning": (("h", "variable"), turning),
        "exponent": exponent_from_start(params, transient=TRANSIENT, duration=BANDS * size.returns),
    }
    return xr.Dataset(variables, {"h": h})


def _window_centres(run: Run, words: xr.Dataset) -> xr.DataArray:
    """The h of each word's superstable cycle, sought from the h whose own words are nearest."""
    scan = words.dropna("h", subset=["entropy"])
    params = corrected_params(run, h=M_RANGE)
    complexities = np.array([_complexity(word) for word in scan["word"].values])

    def centre(word: str) -> float:
        # Among cells of the same word, the most stable lies nearest the centre.
        for cell in np.lexsort((scan["exponent"], np.abs(complexities - _complexity(word))))[
            :_GUESSES
        ]:
            near, state = params | {"h": float(scan["h"][cell])}, scan["turning"].values[cell]
            guess = orbit(SIR, state, duration=BANDS * len(word) - 1, params=near)
            cycle = _superstable_cycle(near, np.column_stack([guess["S"], guess["I"]]))
            if cycle and word_of(np.resize(cycle[1][::BANDS, 0], 200)) == word:
                return cycle[0]
        return math.nan

    return xr.DataArray(list(map(centre, WORDS)), {"word": list(WORDS)})


@experiment(
    draft=ReturnGrid(points=141, returns=1_000),
    standard=ReturnGrid(points=561, returns=4_000),
    paper=ReturnGrid(points=5598, returns=40_000),
    steps=ReturnGrid.steps,
)
def return_map(run: Run, size: ReturnGrid) -> xr.Dataset:
    params = corrected_params(run)
    states = orbit(SIR, START, transient=TRANSIENT, duration=BANDS * 1_000, params=params)
    peaks = peak_states(params, returns=size.returns)[:, 0]
    scan = _words_across_m(run, size)
    example = {
        "S": states["S"],
        "I": states["I"],
        "example_h": params["h"],
        "example_peaks": ("return", peaks),
        "example_entropy": entropy_of(word_of(peaks)),
        "example_maxima": ("maximum", successive_maxima(params, returns=size.returns)),
        "centre": _window_centres(run, scan),
    }
    return (
        scan[["peaks", "entropy", "exponent"]]
        .assign(example)
        .assign(
            word_entropy=("word", list(map(topological_entropy, WORDS))),
            polynomial=("word", [characteristic_polynomial(markov_matrix(word)) for word in WORDS]),
        )
    )


@shared
def words_of_every_maximum(run: Run) -> xr.Dataset:
    """The scan of Fig. 2 with its words read from every local maximum, as in the text."""
    scan, size = return_map(run), return_map.settings[run.quality]
    each = successive_maxima(corrected_params(run, h=scan["h"].values), returns=size.returns)
    words = list(map(word_of, each))
    return scan[["exponent"]].assign(
        word=("h", words),
        entropy=("h", list(map(entropy_of, words))),
        peaks=(("h", "peak"), each[:, :_PEAKS_KEPT]),
    )


def _superstable_cycle(params: Params, guess: np.ndarray) -> tuple[float, np.ndarray] | None:
    """The h and the states of a cycle whose multipliers sum to 0, near params["h"] and the guess.

    All its states (step, variable) are unknowns, as shooting from one would amplify the error.
    """
    step_and_jacobian = (tuple(SIR.equations), SIR.jacobian)

    def mismatch(unknowns: np.ndarray) -> np.ndarray:
        states = unknowns[1:].reshape(-1, 2).T
        after, jacobians = evaluate(step_and_jacobian, params | {"h": unknowns[0]}, state=states)
        product = functools.reduce(portable.matmul, np.moveaxis(jacobians, -1, 0)[::-1])
        return np.append(after - np.roll(states, -1, axis=1), np.trace(product))

    with np.errstate(all="ignore"):  # a trial step may overflow
        found = scipy.optimize.root(mismatch, np.append(params["h"], guess), tol=1e-12)
    if not np.abs(found.fun).max() < 1e-8:
        return None
    return float(found.x[0]), found.x[1:].reshape(-1, 2)


def _complexity(word: str) -> float:
    """A number that grows with the complexity of the word."""
    return -kneading_determinant(word)(1 / 3)
