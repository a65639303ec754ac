"""The branches and the curve that every tool for continuation is timed on."""

import functools
import itertools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from reproductions.gabrick2024.model import LOGGED, SEIRS
from sircore import Flow, bifurcation_curves, continuation, fixed_points

# Of a parameter's range. Where a tool stops is no result, but it must have gone all the way.
SAME_ENDS = 1e-3


class Followed(NamedTuple):
    """A tool's answer, point by point from the start. Curves have no kinds and no stability."""

    points: np.ndarray  # (point, parameter), as shares of the parameters' ranges
    kinds: np.ndarray  # of bifurcation, or ""
    stable: np.ndarray

    @property
    def events(self):
        """The bifurcations in order, with the stability of the stretches between them."""
        labels = np.where(self.kinds == "", np.where(self.stable, "stable", "unstable"), self.kinds)
        return [str(label) for label, _ in itertools.groupby(labels)]

    def distance(self, reference):
        """The largest error of a bifurcation on a branch, or of any point of a curve."""
        ends = self.points[[0, -1]] - reference.points[[0, -1]]
        if self.events != reference.events or np.abs(ends).max() > SAME_ENDS:
            return np.inf
        if self.points.shape[1] == 1:
            errors = self.points[self.kinds != ""] - reference.points[reference.kinds != ""]
        else:
            errors = self.points[:, 0] - CubicSpline(*reference.points.T[::-1])(self.points[:, 1])
        return np.abs(errors).max()


@dataclass(frozen=True)
class BranchProblem:
    """A branch along the first parameter in `limits`, or with a second the curve of its flip.

    Both begin at a limit, so that one direction covers them.
    """

    flow: Flow
    start: tuple
    params: dict
    limits: dict
    log: tuple = ()

    @property
    def is_curve(self):
        return len(self.limits) == 2

    @property
    def direction(self):
        """Whether the last parameter rises from the start, as 1 or -1."""
        name, (low, _) = list(self.limits.items())[-1]
        return 1 if self.params[name] == low else -1

    def by_sircore(self, dt):
        """The call to time. A curve's flip is found beforehand."""
        flow, (along, between) = self.flow.with_step(dt), next(iter(self.limits.items()))
        options = {"along": along, "between": between, "log": self.log, "params": self.params}
        branch = functools.partial(continuation, flow, self.start, **options)
        if not self.is_curve:
            return branch
        found = branch()
        flip = found.isel(bifurcation=found["kind"].values == "flip")
        return functools.partial(bifurcation_curves, flow, flip, between=self.limits)

    def followed(self, result):
        """From a result of sircore's."""
        shares = [(result[x] - low) / (high - low) for x, (low, high) in self.limits.items()]
        [points] = np.stack(shares, axis=-1)
        kinds, stable = np.full(len(points), "", object), np.zeros(len(points), bool)
        if not self.is_curve:
            kinds[result["at_point"]], stable = result["kind"], result["stable"].values[0] == 1
        return Followed(*(column[:: self.direction] for column in (points, kinds, stable)))


def sirs(t, i, r, *, beta=200.0, gamma=4.0, delta=1.0):
    """Infection takes two contacts. The Hopf point is at beta = 361/3, and the fold at 80."""
    return beta * (1 - i - r) * i**2 - gamma * i, gamma * i - delta * r


def at_equilibrium(flow, guess, params, **fields):
    found = fixed_points(flow, guess, params=params)
    start = tuple(found[name].item() for name in flow.variables)
    return BranchProblem(flow, start, flow.defaults | params, **fields)


def equilibria():
    """From the stable endemic state through a Hopf point and a fold, and back as a saddle."""
    return at_equilibrium(Flow(sirs, dt=0.01), (0.18, 0.7), {}, limits={"beta": (60, 200)})


def forced_cycles():
    """Gabrick's yearly cycle as the seasons grow, through two folds and a flip."""
    params, limits = {"beta0": 800, "beta1": 0}, {"beta1": (0, 1)}
    flow = SEIRS.with_period(1)
    return at_equilibrium(flow, (0.125, 2e-3, 2e-3), params, limits=limits, log=LOGGED)


def flip_curve():
    """That flip as vaccination grows."""
    branch = forced_cycles()
    return replace(branch, limits=branch.limits | {"v0": (0.1, 0.6)})
