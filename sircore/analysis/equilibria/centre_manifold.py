"""The normal form of a map or flow at a bifurcation, and whether its terms vanish.

A slope or coefficient has a unit, so it is never compared with a constant. It vanishes if its
terms cancel, or if it would be 0 at a point that rounding cannot tell from the one located.
"""

from typing import NamedTuple

import numpy as np

from sircore.analysis.equilibria.taylor_expansion import Expansion, refined_solve
from sircore.core.precision import ROUNDING
from sircore.solvers.monodromy import STABILITY_MARGIN

RESONANCES = {f"resonance 1:{k}": np.exp(2j * np.pi / k) for k in (1, 2, 3, 4)}
# Terms cancel if they leave this share of their size. Eigenvectors lose some digits.
_CANCELLED = 1e-10
# Points whose residuals differ by this share of their terms cannot be told apart: a few times
# what Newton's method accepts.
_RESOLUTION = 10 * ROUNDING


class NormalForm(NamedTuple):
    kind: str
    slope: float = np.nan
    coefficient: float = np.nan

    def stretched(self, factor: complex) -> "NormalForm":
        """The form for a coordinate that is this factor times the present one."""
        if self.kind not in ("fold", "transcritical"):
            return self._replace(coefficient=self.coefficient / abs(factor) ** 2)
        slope = self.slope * factor.real if self.kind == "fold" else self.slope
        return NormalForm(self.kind, slope, self.coefficient / factor.real)


def classify(at: Expansion) -> NormalForm:
    if at.neutral and len(at.critical) == 2:
        upper = at.critical.real + 1j * np.abs(at.critical.imag)
        for kind, root in RESONANCES.items():
            if np.all(np.abs(upper - root) <= STABILITY_MARGIN):
                return NormalForm(kind)
    if len(at.critical) != (2 if at.multiplier.imag else 1):
        return NormalForm("degenerate")
    if at.multiplier.imag or (at.neutral and at.multiplier.real < 0):
        form = _oscillation(at)
        vanishes = _oscillation_vanishes(at, form)
    else:
        form, vanishes = _fold_or_crossing(at)
        if vanishes and (pitchfork := _pitchfork(at)):
            return pitchfork
    return form._replace(kind="degenerate") if vanishes else form


def _cancels(value: float, size: float) -> bool:
    return abs(value) <= _CANCELLED * size < np.inf


def _changes(value: float, nearby: float) -> bool:
    return abs(nearby - value) > abs(value) / 2


class _Quadratic(NamedTuple):
    """The normal form u -> u + drift d + (uu u^2 + 2 ud u d + dd d^2) / 2 at a multiplier of 1.

    At a flow's eigenvalue of 0, the same terms make up du/dt.
    """

    drift: float
    uu: float
    ud: float
    dd: float
    shift: np.ndarray  # how the state and parameter move with d, at u = 0

    @classmethod
    def of(cls, at: Expansion) -> "_Quadratic":
        shift = _off_centre(at, at.slopes[:, -1]) + at.axes[-1]
        pairs = (at.q, at.q), (at.q, shift), (shift, shift)
        uu, ud, dd = ((at.p @ at(*pair)).real for pair in pairs)
        return cls((at.p @ at.slopes[:, -1]).real, uu, ud, dd, shift)

    @property
    def discriminant(self) -> float:
        return self.ud**2 - self.uu * self.dd

    @property
    def slope(self) -> float:
        """The rate at which the multipliers of two crossing branches pass 1, in opposite ways.

        Without two real branches the point is isolated, and the slope is 0.
        """
        return np.copysign(np.sqrt(np.maximum(self.discriminant, 0)), self.ud)


def _off_centre(at: Expansion, forcing: np.ndarray) -> np.ndarray:
    """The displacement that a steady forcing keeps up, apart from that along q."""
    bordered = np.block([[at.neutral * at.axes[1:, 1:] - at.matrix, at.q[:-1, None]], [at.p, 0]])
    return np.append(refined_solve(bordered, np.append(forcing, 0))[:-1].real, 0)


def _cubic(at: Expansion) -> float:
    """The third derivative by u on the centre manifold."""
    q = at.q
    return (at.p @ (at(q, q, q) + 3 * at(q, _off_centre(at, at(q, q))))).real


def _fold_or_crossing(at: Expansion) -> tuple[NormalForm, bool]:
    """The form at a multiplier of 1, and whether a term of it vanishes."""
    q, terms = at.q, _Quadratic.of(at)
    drift, uu, ud, _, shift = terms
    cubic = abs(_cubic(at))
    resolution = _RESOLUTION * at.projected_size()
    # The cubic term undoes uu at u = uu / cubic. Is the multiplier any different there?
    no_quadratic = _cancels(uu, at.projected_size(q, q))
    no_quadratic |= uu**2 <= _RESOLUTION * at.multiplier_size() * cubic < np.inf
    # Likewise the quadratic terms undo the drift nearby. Is the residual any different there?
    no_drift = _cancels(drift, at.projected_size(at.axes[-1]))
    no_drift |= abs(drift**2 * uu) < resolution * abs(terms.discriminant) and not no_quadratic
    if not no_drift:
        return NormalForm("fold", drift, uu / 2), no_quadratic

    form = NormalForm("transcritical", terms.slope, uu / 2)
    # Without a drift, only the residual fixes u.
    no_quadratic |= abs(uu) ** 3 < resolution * cubic**2 < np.inf
    size = abs(ud) * at.projected_size(q, shift) + abs(uu) * at.projected_size(shift, shift)
    if no_quadratic or terms.slope == 0 or _cancels(terms.discriminant, size):
        return form, True
    along_branches = shift - ud / uu * q.real
    nearby = at.moved_to(at.point + STABILITY_MARGIN * at.rate / terms.slope * along_branches)
    return form, _changes(abs(terms.slope), abs(_Quadratic.of(nearby).slope))


def _pitchfork(at: Expansion) -> NormalForm | None:
    """The form if the drift and uu vanish, while the slope and the cubic term do not."""
    q, cubic = at.q, _cubic(at)
    drift, uu, ud, dd, shift = _Quadratic.of(at)
    bent = _off_centre(at, at(q, q))
    cubic_size = at.projected_size(q, q, q) + 3 * at.projected_size(q, bent)
    if _cancels(cubic, cubic_size) or _cancels(ud, at.projected_size(q, shift)):
        return None
    # The residual cannot tell points apart that lie within this of each other along q.
    reach = np.cbrt(_RESOLUTION * at.projected_size() / abs(cubic))
    no_drift = _cancels(drift, at.projected_size(at.axes[-1])) or abs(drift) <= abs(ud) * reach
    no_quadratic = _cancels(uu, at.projected_size(q, q)) or abs(uu) <= abs(cubic) * reach
    no_quadratic |= uu**2 <= _RESOLUTION * at.multiplier_size() * abs(cubic)
    if not (no_drift and no_quadratic and np.isfinite([reach, cubic, ud]).all()):
        return None
    along_branch = STABILITY_MARGIN * at.rate / ud * (shift - dd / (2 * ud) * q.real)
    for step in (along_branch, reach * q.real):
        nearby = at.moved_to(at.point + step)
        if _changes(ud, _Quadratic.of(nearby).ud) or _changes(cubic, _cubic(nearby)):
            return None
    centre = pitchfork_centre(at)
    return NormalForm("pitchfork", _Quadratic.of(centre).ud, _cubic(centre) / 6)


def pitchfork_centre(at: Expansion) -> Expansion:
    """The point moved to where uu vanishes. Newton's method leaves u a third of its digits."""
    uu, cubic = _Quadratic.of(at).uu, _cubic(at)
    if _cancels(uu, at.projected_size(at.q, at.q)):
        return at
    return at.moved_to(at.point - uu / cubic * at.q.real)


def _branch(at: Expansion) -> np.ndarray:
    """How the fixed point moves with the parameter."""
    return at.response(at.neutral, at.slopes[:, -1]) + at.axes[-1]


def _oscillation(at: Expansion) -> NormalForm:
    q, multiplier = at.q, at.multiplier
    slope = at.growth_gradient() @ _branch(at)
    mean = at.response(at.neutral, at(q, q.conj()))
    if not multiplier.imag:
        return NormalForm("flip", slope, -(at.p @ (at(q, q, q) / 6 + at(q, mean) / 2)).real)
    harmonic = at.response(at.harmonic, at(q, q))
    cubic = at(q, q, q.conj()) + 2 * at(q, mean) + at(q.conj(), harmonic)
    if not at.neutral:
        return NormalForm("hopf", slope, (at.p @ cubic).real / 2)
    return NormalForm("neimark-sacker", slope, (at.p @ cubic / multiplier).real / 2)


def _oscillation_vanishes(at: Expansion, form: NormalForm) -> bool:
    q, parameter = at.q, at.axes[-1]
    branch = at.response_size(at.neutral, at.size(parameter)) + parameter
    squares = at.size(q, q)
    bent = at.response_size(at.neutral, squares) + at.response_size(at.harmonic, squares)
    cubic = at.projected_size(q, q, q) + at.projected_size(q, bent)
    if _cancels(form.slope, at.projected_size(q, branch)) or _cancels(form.coefficient, cubic):
        return True
    reach = _RESOLUTION * at.multiplier_size() / form.slope
    nearby = _oscillation(at.moved_to(at.point + reach * _branch(at)))
    return _changes(form.slope, nearby.slope) or _changes(form.coefficient, nearby.coefficient)
