"""Arithmetic that gives the same bits on every processor with fused multiply-add.

NumPy's exp and log, LAPACK and libm each choose their code by the processor, and differ in the last
bit. Fed to a chaotic orbit, that bit changes every digit. Sums, products, quotients and square
roots of real numbers are the same everywhere, and need no replacement.

`LN2` and `LN10` are the floats nearest to ln 2 and ln 10.
"""

from sircore.portable.functions import (
    LN2,
    LN10,
    cos,
    exp,
    geomspace,
    log,
    log10,
    power,
    sin,
    times_power_of_two,
)
from sircore.portable.linear import determinants, eigenvalues, matmul, solve
from sircore.portable.polar import angle, hypot
from sircore.portable.products import product_log_eigenvalues

__all__ = [
    "LN2",
    "LN10",
    "angle",
    "cos",
    "determinants",
    "eigenvalues",
    "exp",
    "geomspace",
    "hypot",
    "log",
    "log10",
    "matmul",
    "power",
    "product_log_eigenvalues",
    "sin",
    "solve",
    "times_power_of_two",
]
