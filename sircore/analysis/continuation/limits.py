"""Check the limits on parameters and steps that both kinds of continuation take."""

import math
import numbers
from typing import Any

from sircore.analysis.continuation.arclength import StepLimits
from sircore.core.checks import positive_number, whole_number
from sircore.core.errors import InputError
from sircore.systems import System
from sircore.systems.base import parameter_position


def checked_limits(system: System, name: Any, limits: Any) -> tuple[float, float]:
    parameter_position(system, name)
    try:
        low, high = sorted(limits)
        valid = all(isinstance(x, numbers.Real) and math.isfinite(x) for x in (low, high))
    except (TypeError, ValueError):
        valid = False
    if not valid or low == high:
        shown = " ".join(repr(limits).split())[:60]
        raise InputError(f"the limits of {name} must be two different numbers, not {shown}")
    return float(low), float(high)


def checked_stepping(step: float, most: int) -> StepLimits:
    if positive_number("step", step) > 0.25:
        raise InputError(f"step is a share of the parameter's range, at most 0.25, not {step!r}")
    return StepLimits(float(step), whole_number("most", most))
