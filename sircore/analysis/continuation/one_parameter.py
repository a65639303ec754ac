"""Follow equilibria and cycles along one parameter, and locate their bifurcations."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sircore.analysis.continuation.branch_dataset import branch_dataset, require_free_names
from sircore.analysis.continuation.branch_tree import Branch, followed
from sircore.analysis.continuation.family import is_unforced
from sircore.analysis.continuation.family_setup import Solution, SoughtBranch
from sircore.analysis.continuation.first_points import checked_cycles, first_points
from sircore.analysis.continuation.limits import checked_limits, checked_stepping
from sircore.analysis.continuation.thresholds import MAX_UNKNOWNS
from sircore.core.checks import true_or_false
from sircore.core.errors import InputError
from sircore.core.progress import public_analysis
from sircore.sweep import Grid, Params
from sircore.systems import System


@public_analysis
def continuation(
    system: System,
    start: Any,
    *,
    along: str,
    between: Sequence[float],
    cycles: int | None = None,
    hopf_cycles: bool = False,
    doublings: int = 0,
    transient: float = 0,
    log: Sequence[str] = (),
    step: float = 0.02,
    most: int = 2000,
    params: Params | None = None,
) -> xr.Dataset:
    """Follow equilibria or cycles along one parameter, stable or not, and find their bifurcations.

    A map gives cycles, as does a flow with a `period`. Any other flow gives equilibria or, with
    `cycles` or `hopf_cycles`, limit cycles. The first point is sought at `params`, from where the
    transient ends. Its branch is then followed both ways by pseudo-arclength steps [1]_, through
    folds.

    Parameters
    ----------
    system : Map or Flow
        The model. A flow that depends on time must declare its `period`.
    start : float, array_like or dict by name
        One state, with a number for each variable, or a table with a state in each row. Each start
        leads to a branch, and starts on one branch give that branch once.
    along : str
        The parameter that varies.
    between : (float, float)
        Its two limits, which must enclose its value in `params`, or else its default.
    cycles : int, optional
        The period of the cycle, in forcing periods or steps of a map; by default 1. If the cycle
        that is found has a shorter period, that is followed, with a warning. For an autonomous
        flow, leave it out for equilibria. There 1 gives the limit cycle that holds or attracts the
        start, or else one of a single lap nearby. A larger number asks for so many laps, which are
        the maxima of the variable that has the fewest.
    hopf_cycles : bool, default False
        Whether to follow an autonomous flow's equilibria, and the limit cycles born at their Hopf
        points. With `cycles` too, each start leads both to an equilibrium and to a cycle.
    doublings : int, default 0
        How many times in succession the doubled branch is taken up at each flip.
    transient : float, default 0
        The time to run first, in the model's unit (for a map, steps). It is rounded up to whole
        cycles.
    log : sequence of str, default ()
        Variables to solve for by their logarithms, such as a prevalence with deep troughs. Below
        1e-308 they must be in the system's own `log`, which changes the integration too.
    step : float, default 0.02
        The most that the parameter moves at once, as a share of its range, up to 0.25.
    most : int, default 2000
        The most points in each direction. A branch that needs more ends as "lost".
    params : dict, optional
        One number for any parameter, by name, in place of the model's default. The value of `along`
        is where the branch begins. Nothing is swept here, so sequences are refused.

    Returns
    -------
    xarray.Dataset
        What lies along "point" is NaN after a branch's last point.

        <along> : (branch, point)
            The parameter's value.
        <each variable> : (branch, point), or for cycles (branch, point, phase)
            The equilibrium, or the cycle's state at each of its whole periods. A limit cycle has
            one for each lap, from an arbitrary phase.
        period : (branch, point)
            Only with limit cycles: the time once round, with all its laps. NaN for an equilibrium.
        minimum, maximum : (branch, point, variable)
            Only with limit cycles: each variable's extremes on the cycle, or its equilibrium.
        multipliers_real, multipliers_imag : (branch, point, index)
            A cycle's multipliers. Equilibria have eigenvalues_real and eigenvalues_imag instead.
            A result with both kinds has all four, with NaN for the other kind.
        unstable, stable : (branch, point)
            The number of directions that grow; and 1 where all directions decay, or else 0.
        cycles, status : (branch)
            The period, which is 0 for equilibria; and a `Status`, which is not 0 if the first point
            was not found, or if the transient underflowed.
        ending, reason : (branch, end)
            How the branch ends, and in words where and why. The ending is "limit", "closed" (a
            loop), "halving" (a flip of half its period), "hopf" (a limit cycle shrinks to a point),
            "homoclinic" (its period grows without bound), "zero" (a variable in `log` tends to 0)
            or "lost", which also gives an `AccuracyWarning`.
        kind : (bifurcation)
            "fold", "flip", "neimark-sacker", "hopf", "branch" (another branch crosses, as at a
            transcritical or pitchfork point), "degenerate" (several at once) or "jump" (stability
            changes where the equations are not smooth).
        critical, critical_cycles : (bifurcation)
            The parameter's value there, and the period of the orbit concerned.
        on_branch, at_point : (bifurcation)
            The indices of its point.

    Notes
    -----
    Steps shorten where the branch bends or a multiplier nears the unit circle, but two bifurcations
    within one step can still be missed.

    A total that the model conserves, such as S + I + R, keeps the start's value, and a counter of
    cases is set aside. Their neutral directions are in the spectrum, but do not count against
    stability. The attributes "fixed_by_totals" and "counters" name those variables.

    A very unstable cycle of a flow is followed by multiple shooting within each period. A branch
    goes on through a corner, where continuous equations switch as at ``min(i, 0.4)``.

    A limit cycle has a multiplier of 1 along itself, which is no bifurcation and does not count
    against stability. A crossing branch, as where a symmetry breaks, is followed only if a start
    leads to it. The longest period times the number of variables may be 1,024 at most.

    References
    ----------
    .. [1] H. B. Keller, "Numerical solution of bifurcation and nonlinear eigenvalue problems", in
       Applications of Bifurcation Theory, Academic Press, 359-384 (1977).

    Examples
    --------
    The logistic map doubles its period at r = 3, and again at 1 + sqrt(6).

    >>> from sircore import Map, continuation
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> found = continuation(
    ...     logistic, 0.6, along="r", between=(2.5, 3.5), doublings=1, params={"r": 2.8}
    ... )
    >>> found["kind"].values.tolist(), found["critical"].values.round(5).tolist()
    (['flip', 'flip'], [3.0, 3.44949])

    Van der Pol's limit cycle is born at a Hopf point, and has the period 6.6633 at mu = 1.

    >>> from sircore import Flow
    >>> oscillator = Flow(lambda t, x, v, *, mu=-0.5: (v, (mu - x**2) * v - x), dt=0.02)
    >>> found = continuation(oscillator, (0, 0), along="mu", between=(-1, 1), hopf_cycles=True)
    >>> found["period"].sel(branch=1).dropna("point").values[[0, -1]].round(4).tolist()
    [6.2832, 6.6633]
    """
    limits = {along: checked_limits(system, along, between)}
    stepping, logged = checked_stepping(step, most), system.names(log)
    grid = Grid(system, start, params)
    for name in system.defaults.keys() - grid.fixed.keys():
        raise InputError(
            f"continuation takes one number for {name} in params; {along} varies `between` limits"
        )
    if not limits[along][0] <= grid.fixed[along] <= limits[along][1]:
        raise InputError(
            f"the branch starts at {along} = {grid.fixed[along]:g}, which is not between "
            f"{limits[along][0]:g} and {limits[along][1]:g}; give its first value in params"
        )
    cycles = checked_cycles(system, grid, cycles, along=along)
    _check_hopf_cycles(system, hopf_cycles)
    longest = max(cycles, int(hopf_cycles))
    _check_doublings(system, longest, doublings)
    timed = longest > 0 and is_unforced(system)
    require_free_names("continuation", system, [along], limit_cycles=timed)

    sought, of_equilibria = SoughtBranch(limits, cycles, logged), hopf_cycles or not cycles
    seeds = [
        seed
        for each in dict.fromkeys([0, cycles] if hopf_cycles else [cycles])
        for seed in first_points(system, grid, sought._replace(cycles=each), transient=transient)
    ]
    at_hopf = sought._replace(cycles=1) if hopf_cycles else None
    branches = followed(seeds, stepping, doublings=doublings, at_hopf=at_hopf)
    settings: dict[str, Any] = {"parameters": grid.fixed, "start": grid.start, "along": along}
    settings |= {"between": limits[along], "transient": float(transient), "log": logged}
    settings |= {"hopf_cycles": True} if hopf_cycles else {}
    if solutions := _critical_solutions(branches):
        settings["critical_solutions"] = solutions
    result = branch_dataset(
        "continuation",
        system,
        [branch.curve for branch in branches],
        axis="branch",
        free=[along],
        of_cycles=longest > 0,
        of_equilibria=of_equilibria,
        settings=settings | {"doublings": int(doublings)} | stepping._asdict(),
    )
    return result.assign(_stability(branches, result) | _bifurcations(branches))


def _check_hopf_cycles(system: System, hopf_cycles: bool) -> None:
    if true_or_false("hopf_cycles", hopf_cycles) and not is_unforced(system):
        raise InputError(
            "hopf_cycles needs the equilibria of a flow without a forcing period"
            + ("" if system.period is None else "; if its forcing is off, use .with_period(None)")
        )


def _check_doublings(system: System, cycles: int, doublings: int) -> None:
    if not isinstance(doublings, numbers.Integral) or doublings < 0:
        raise InputError(f"doublings must be a whole number, at least 0, not {doublings!r}")
    if doublings and not cycles:
        raise InputError(
            "an equilibrium has no flips; doublings needs cycles=1 or hopf_cycles=True"
        )
    if cycles * len(system.variables) * 2 ** min(doublings, 64) > MAX_UNKNOWNS:
        raise InputError(
            f"cycles = {cycles} with doublings = {doublings} is too long: the longest period times "
            f"the number of variables may be {MAX_UNKNOWNS:,} at most"
        )


def _stability(branches: list[Branch], result: xr.Dataset) -> dict[str, Any]:
    stable = np.full(result["unstable"].shape, np.nan)
    for k, (curve, events, _) in enumerate(branches):
        critical = {event.point for event in events}
        stable[k, : len(curve.points)] = [
            point not in critical and point.spectrum.stable for point in curve.points
        ]
    return {"stable": (("branch", "point"), stable)}


def _critical_solutions(branches: list[Branch]) -> dict[str, Solution]:
    """The cycles at those bifurcations that the result's own states do not give back.

    A run would leave a cycle that needs segments, and a logarithm's variable may underflow.
    """
    found = {}
    for k, (curve, events, _) in enumerate(branches):
        for _, point, cycles in events:
            family = point.family
            if cycles and (family.segments > 1 or family.system.coordinates.logged):
                [states], [parameters] = family.unpack(point.unknowns[None])
                own, whole = states[: cycles * family.segments], family.duration(point.unknowns)
                duration = None if whole is None else float(whole) * cycles / family.cycles
                found[f"{k} {curve.points.index(point)}"] = Solution.of(
                    family.system, own, parameters, duration
                )
    return found


def _bifurcations(branches: list[Branch]) -> dict[str, Any]:
    events = [(k, event) for k, branch in enumerate(branches) for event in branch.events]
    places = [branches[k].curve.points.index(event.point) for k, event in events]
    columns = {
        "kind": np.array([event.kind for _, event in events], str),
        "critical": np.array([event.point.unknowns[-1] for _, event in events], float),
        "critical_cycles": np.array([event.cycles for _, event in events], np.int32),
        "on_branch": np.array([k for k, _ in events], np.int32),
        "at_point": np.array(places, np.int32),
    }
    return {name: ("bifurcation", column) for name, column in columns.items()}
