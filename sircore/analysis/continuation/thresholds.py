"""The tolerances of continuation. Those without a derivation are empirical.

Lengths are in the units of `Family.units`: a parameter's range is 1, and so is a variable's size.
"""

# Each Newton step solves a dense system in all the states of a cycle, whose cost grows as the cube.
MAX_UNKNOWNS = 1024
# Points closer than this are one, and branches that come closer are taken to cross: about half of
# a double's digits, which is all that a point keeps at a crossing.
SAME_SOLUTION = 1e-7
# The parameters stand still if they make up less than this of the tangent, for the same reason.
STILL = 1e-7


class FirstPoint:
    """The search for the solution at which a branch begins."""

    tolerance = 1e-10  # of shooting, as in `floquet`
    vanished = 1e-9  # a variable that shooting shrinks by this factor, ten tolerances, is 0
    repeats = 1e-8  # states within a hundred tolerances are one: the cycle has a shorter period
    least_size = 1e-2  # of the least change that matters: the size of a variable that is near 0
    difference = 1e-6  # of a parameter's range: the step that measures how much it matters
    # Where single shooting may fail, these shares of the start's orbit serve as guesses in turn.
    followed_shares = (1, 0, 1 / 2, 1 / 4, 3 / 4)
    finer = 4  # times the segments that a branch needs, since a guess is far rougher than a step
    max_iterations = 60  # halved steps included, as in single shooting
    on_cycle = 1e-6  # of each variable: a start that has six digits of a cycle means that one
    near_cycle = 0.05  # an unstable cycle this close is preferred to one that is twice as far


class Segments:
    """The limits on the derivative over one segment of multiple shooting."""

    # Newton's method converges from within about 1 / growth^2, and steps began to crawl at 1e5.
    growth = 1e3
    # For variables that stay at 0, which only must not overflow or underflow: not even in a minor
    # of three rows, after a step beyond this.
    range = 1e60
    # Steps this short may be due to growth within a segment, which is then measured, but only once
    # in so many points, as it costs several steps.
    short_step, every = 1e-4, 16
    # The fewest in a lap of a limit cycle: a sine and a cosine then both show their size.
    of_a_lap = 4


class Corner:
    """The passage from one smooth piece of the equations to the next."""

    # How far to either side the two pieces are taken up, tried in turn. The first is clear of the
    # differences of `Corrector`, unless the limits are narrow.
    leaps = (1e-6, 1e-5, 1e-4, 1e-3)
    least_turn = 1e-2  # radians: tangents that differ by less meet at no clear point
    least_reversal = 1e-5  # a hundred times a tangent's error: a sharper turn is the way back
    gap = 100  # leaps: a residual that is larger just beyond a switch is a jump in the equations


class Corrector:
    """Newton's method for one point."""

    max_iterations = 10  # a good prediction needs three or four, and a shorter step is cheaper
    step = 1e-9  # of the last step, which is still taken and so leaves only rounding
    residual = 1e-7  # before that step, which can be short beside a singularity without closing
    digits = 1e-7  # of each value: the same as `step`, for a value far below its unit
    stalled = 1e-4  # between narrow limits, rounding alone can keep the step as long as this
    # Differences steer Newton's method and the tangent, and do not enter the equations. They are
    # this share of each value, about the root of its rounding, and the second share of its range.
    difference, least_difference = 1e-7, 1e-3
    pole = 1e-3  # a larger test function with a short Newton step is at a pole, and not at a zero
    max_period_steps = 10**7  # more mean that the period is running away
    period_leap = 1.0  # in its logarithm, ten of the longest steps: no trial beyond this is run


class StepControl:
    """The length of the predictor's step."""

    first = 1 / 16  # of the longest, since nothing is known of the curvature yet
    turn = 0.15  # radians: the most that the tangent turns in a step, for some 40 steps in a loop
    askew = 2 * turn  # a tangent that is further off the chord is that of another branch
    # The most that a multiplier moves in a step, on a scale with 1 between the multipliers 1 and
    # -1, so that a stable window has several points.
    multiplier_move = 0.3
    state_stride = 5  # the states may move this many times as far as a parameter, as near a fold
    # The next step aims at this share of what is allowed, and is from 0.3 to 2 times the last.
    safety, least_ratio, greatest_ratio = 0.75, 0.375, 2.5
    shortest = 1e-11  # a hundred times the rounding of a point: the branch is lost
    beside_a_halving = 1e-5  # steps this short that still land on the half period have reached it
    near_a_crossing = 3e-6  # the corrector may fail this near to a branch point
    # A limit cycle's tangent has the rounding of a long run, over the distance to a branch point.
    # In the dengue model that spoilt it at a tenth of this, so such a point is neared no further.
    clear_of_crossing = 3e-4
    # A limit cycle, moved in phase, is on a branch if it is this near: above the error of RK4
    # between two ways of cutting it.
    same_cycle = 1e-5
    on_chord = 1.05  # a point of a step is at most this many chords from its two ends together


class Detection:
    """The reading of test functions."""

    # Growth below this, per cycle or as a share of an eigenvalue, has no sign. It is finer than the
    # stability margin, which would hide a pair that only just crosses the axis and returns.
    neutral = 1e-7
    straight = 0.1  # less growth has a sign after all, if it keeps this close to a straight line
    noise = 1e-11  # of a multiplier's test, or of an equilibrium's rates: what rounding may leave
    # A test must rise so many times above that to show a dip, a zero on a limit, or a jump. The
    # less a sign of it can be checked, the clearer it must be.
    clear_dip, clear_on_limit, clear_jump = 100, 1e4, 1e5
    jump = 1e-2  # a test that changes by this share of its size at one point has jumped over 0
    on_fold = 1e-6  # of the test at its neighbours: a point that is on a fold itself
    blur = 1e-4  # what RK4 leaves in a limit cycle's fold test, at a step that is not too coarse
    on_limit = 1e-9  # the same on a limit, where no change of sign confirms it
    echo = 1e-6  # a fold test below this, beside a halving, may change its sign by rounding
    zero = 1e-8  # of its size on the branch: what interpolation leaves of a variable that is 0
    clearance = 1e-6  # the corrector keeps this far from a branch point, and interpolates the rest


class Termination:
    """The signs that a branch has ended."""

    at_limit = 1e-8  # of the range: the equations may be singular on a limit, as at a threshold
    # Of the range, and of the fold test's largest: a stuck branch this near to a limit, and to
    # being neutral, meets a line of solutions there, as two strains do when they become alike.
    beside_limit, neutral = 1e-4, 0.1
    halves_met = 1e-2  # a stuck cycle whose halves are this close, and closing, is at a halving
    reversed = 0.8  # the halves have passed each other if their gap turns by more than this cosine
    clear = 0.03  # of a step: the last point keeps so far from a halving, where rounding would rule
    collapsed = 1e-3  # a gap between the halves that falls so far in a step is of the half period
    # A branch runs off if its parameters stand still for so many points while its states move by
    # the second number. A variable grows without bound once it is the third times its first size.
    still_points, moved, unbounded = 4, 1e-2, 1e3
    # A period has no bound if it grows e-fold within this share of the parameters' range. The
    # second share holds once no step succeeds, or once the period's logarithm has grown by the
    # third number (30-fold), since at a saddle-node it grows only as a power.
    period_runs, period_creeps, long_period = 1e-6, 1e-3, 3.4
    # The extremes must meanwhile move by less than this share of the swing; in a canard explosion
    # they move by all of it. That is measured over the second number, in the period's logarithm.
    same_shape, shape_span = 0.1, 0.1


class Switching:
    """The passage between a cycle and its double at a flip, or its equilibrium at a Hopf point."""

    max_iterations, tolerance = 12, 1e-10  # of Newton's method for the flip, as for a first point
    nearby = 0.02  # one default step: a longer Newton step is after another flip
    moves = 1e-9  # of the eigenvector's largest entry: a smaller one is its rounding
    same_hopf = 1e-6  # two places of one Hopf point differ by far less, even in narrow limits
    inverse_iterations = 3  # each gains the seven digits of the next number
    faint = 1e-7  # of the sizes: a swing at a Hopf point that is linear, but far above rounding
