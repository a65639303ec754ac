"""What a paper's folder is built from. A paper imports only these names and `sircore`'s."""

import importlib
from types import ModuleType

from reproductions.audit.model.claims import Claim, Formula, Measured, Series, Slip, unflagged
from reproductions.audit.model.conclusions import Conclusion
from reproductions.audit.model.datasets import fixed_parameter, overrides_of
from reproductions.audit.model.experiment import Experiment, Run, experiment, shared
from reproductions.audit.model.paper import Figure, Paper, Table
from reproductions.audit.model.pins import (
    Expected,
    contradicted,
    corrected,
    reproduced,
    undetermined,
)
from reproductions.audit.model.quantities import Noise, Quantity
from reproductions.audit.notation.algebra import (
    IDENTITY,
    canonical_text,
    canonical_texts,
    exact_equations,
    factorised,
    parse_formula,
)
from reproductions.audit.notation.formulas import side_by_side
from reproductions.audit.notation.prose import formula_in_prose
from reproductions.audit.results.stored_findings import measured_value
from reproductions.audit.values.agreement import agrees, shown
from reproductions.audit.values.kinds import Between, InWords, Value, above, below
from reproductions.audit.values.stretches import ranges
from reproductions.audit.values.tolerances import Tolerance, digits, exact
from reproductions.audit.values.verdicts import NEAR_SHARE

__all__ = [
    "IDENTITY",
    "NEAR_SHARE",
    "Between",
    "Claim",
    "Conclusion",
    "Expected",
    "Experiment",
    "Figure",
    "Formula",
    "InWords",
    "Measured",
    "Noise",
    "Paper",
    "Quantity",
    "Run",
    "Series",
    "Slip",
    "Table",
    "Tolerance",
    "Value",
    "above",
    "agrees",
    "below",
    "canonical_text",
    "canonical_texts",
    "contradicted",
    "corrected",
    "digits",
    "exact",
    "exact_equations",
    "experiment",
    "factorised",
    "fixed_parameter",
    "formula_in_prose",
    "measured_value",
    "overrides_of",
    "parse_formula",
    "ranges",
    "reproduced",
    "shared",
    "shown",
    "side_by_side",
    "style",
    "undetermined",
    "unflagged",
]


def __getattr__(name: str) -> ModuleType:
    """Import `style` only when it is asked for, since it loads Matplotlib."""
    if name == "style":
        return importlib.import_module(f"{__name__}.style")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
