"""Scan a small map or differential equation for chaos, on every core and vector lane."""

import importlib
from types import ModuleType

from sircore.core import fingerprints  # noqa: F401 (first, to note the code before any of it loads)

# isort: split
from sircore import portable
from sircore.analysis.attractors.basins import basins
from sircore.analysis.attractors.hysteresis import hysteresis
from sircore.analysis.attractors.maxima import maxima
from sircore.analysis.attractors.orbits import orbit
from sircore.analysis.attractors.periods import least_period, periods
from sircore.analysis.attractors.poincare import poincare
from sircore.analysis.attractors.tori import phase_gap, torus_periods
from sircore.analysis.chaos.kneading import (
    kneading_determinant,
    kneading_word,
    markov_matrix,
    topological_entropy,
)
from sircore.analysis.chaos.lyapunov import largest_exponent, lyapunov
from sircore.analysis.chaos.sali import sali
from sircore.analysis.chaos.sali_at import sali_at
from sircore.analysis.continuation.one_parameter import continuation
from sircore.analysis.continuation.two_parameters import bifurcation_curves
from sircore.analysis.equilibria.fixed_points import fixed_points
from sircore.analysis.equilibria.normal_forms import normal_form
from sircore.analysis.periodic.floquet import floquet
from sircore.core.errors import AccuracyWarning, ComputationError, InputError
from sircore.core.status import Status
from sircore.sweep.axes import axis
from sircore.sweep.execution import execution
from sircore.systems import Flow, Map, System

__version__ = "0.2.0"

# Without `plot`, so that a star import neither loads Matplotlib nor hides the `plot` of pylab.
__all__ = [
    "AccuracyWarning",
    "ComputationError",
    "Flow",
    "InputError",
    "Map",
    "Status",
    "System",
    "axis",
    "basins",
    "bifurcation_curves",
    "continuation",
    "execution",
    "fixed_points",
    "floquet",
    "hysteresis",
    "kneading_determinant",
    "kneading_word",
    "largest_exponent",
    "least_period",
    "lyapunov",
    "markov_matrix",
    "maxima",
    "normal_form",
    "orbit",
    "periods",
    "phase_gap",
    "poincare",
    "portable",
    "sali",
    "sali_at",
    "topological_entropy",
    "torus_periods",
]


def __getattr__(name: str) -> ModuleType:
    """Import `plot` only when it is asked for, since it loads Matplotlib."""
    if name == "plot":
        return importlib.import_module(f"{__name__}.plot")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
