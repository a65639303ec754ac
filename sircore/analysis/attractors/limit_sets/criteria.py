"""The thresholds by which samples are classified. Those without a derivation are empirical.

docs/methods.md describes the tests, under "Periods and basins".
"""

import enum
from typing import NamedTuple

# An orbit that just repeats within the tolerance can be this many tolerances from its limit, as it
# is at a multiplier of 0.9.
TOLERANCES_TO_LIMIT = 10


class Stage(enum.Enum):
    """Which samples are being classified."""

    FIRST = enum.auto()  # the user's own
    LATER = enum.auto()
    LAST = enum.auto()


class Extension(NamedTuple):
    """One further run of an orbit that is in doubt."""

    stage: Stage
    wait: int  # in runs as long as the user's
    windows: int  # it takes so many times the user's samples,
    samples: int  # and at least these
    stretches: tuple[float, ...]  # an autonomous flow is also sampled at these times its interval


# Each is four times as long as the last, so the work is that of the last that is needed. The
# stretches are near quadratic irrationals, which no simple resonance matches.
EXTENSIONS = (
    Extension(Stage.LATER, wait=0, windows=3, samples=256, stretches=(1.618,)),
    Extension(Stage.LATER, wait=1, windows=4, samples=1024, stretches=(2.414,)),
    Extension(Stage.LAST, wait=2, windows=5, samples=4096, stretches=(3.303, 1.303)),
)
# A period that a further run confirms is given if the user's samples show it to within this share,
# about a line's width in a plot.
VISIBLE = 1e-3


class Dying:
    """When a variable is dying out, so that its own fall does not count against a period."""

    blocks = 8  # of samples, whose maxima must fall at rates within a factor of 2
    # How far its logarithm must still be set to fall: as that of 1 / sqrt(t) is or, for a variable
    # that is compared by its logarithm, past the smallest number.
    further_fall, further_logged_fall = 0.4, 700
    faint = 1e-6  # of its start: below this it may be mere rounding, so its terms are measured


class Converging:
    """When samples that repeat within the tolerance will keep their period."""

    last_digits = 0.004  # of the allowance for rounding: about 20 last bits, which need no proof
    reach = 0.01  # of a unit: a cycle that is further away may not be the one that the orbit nears
    whole_growth = 37  # the logarithm of the factor from a last bit to a whole unit
    laps_seen = 4  # of a cycle whose forcing may not repeat; a second forcing can miss one or two


class Screen:
    """When samples that do not repeat need the full test. Plain chaos is spared it.

    Each is a share of the orbit's spread. An error towards doubt costs only time.
    """

    predictable = 0.35  # the mean miss at the best lag; for independent samples it is over 1
    roughly_predictable = 0.8  # the same for an autonomous flow, which slips in phase
    ends_predictably = 0.25  # the same over the last samples, for an orbit that arrives late
    shrunk = 0.8  # the spread of the last third of the samples, beside that of the first


class Stationary:
    """When samples that do not repeat are stationary. Shares are of the averaged quantity."""

    least_samples = 128  # with fewer, weighted averages are too rough to show it
    spans = 7  # of the averages; chance puts so many in order about once in 2,500 times
    still = 1e-3  # averages that vary by less have converged, as on a torus
    thin = 0.03  # of the spread: an orbit that returns this near lies on something like a curve
    # A trend for each sample. RK4 damps an undamped swing, but more slowly at a fair step.
    slowest = 3e-7
    geometric = 0.25  # a spiral's steps keep their ratio within this; a slow beat's do not
    far = 0.15  # a move one way that is larger is a trend, whatever its steps
    nearly_there = 0.01  # a trend with less to go has stopped; a swing that falls so low is a burst


class Crossing:
    """How the crossings of a surface are compared."""

    least = 3  # two samples, as each holds the time since the crossing before
    overdue = 3  # an orbit that takes so many times as long as it did may have stopped crossing
    replayed = 16  # crossings that are computed again, to measure the step's error
    piled_up = 8  # those errors add up where the cycle attracts weakly, as at a multiplier of 7/8
    max_error = 1e-3  # of a variable's scale: a larger error could hide a doubling
    # Of the speed: a spiral that has all but sunk into rounding would pass for a cycle without it.
    max_speed_rounding = 1e-7
    # `basins` calls no orbit aperiodic on fewer samples, which are those of the first further run.
    # It keeps half of them, a kilobyte for each start and variable, so no cycle may be longer.
    located = EXTENSIONS[0].samples
