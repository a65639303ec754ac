"""Printed and measured values: bounds, tolerances, and when two values agree."""

from reproductions.audit.values.agreement import agrees, distance, has_nan, is_number, plain, shown
from reproductions.audit.values.kinds import Between, InWords, Value, above, below, range_text
from reproductions.audit.values.tolerances import Tolerance, digits, exact

__all__ = [
    "Between",
    "InWords",
    "Tolerance",
    "Value",
    "above",
    "agrees",
    "below",
    "digits",
    "distance",
    "exact",
    "has_nan",
    "is_number",
    "plain",
    "range_text",
    "shown",
]
