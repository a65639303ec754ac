"""What double precision can resolve. Each rounding is a share of the size that it names."""

import sys

# Of one value after a few operations, such as 2 pi / omega times omega.
FEW_ROUNDINGS = 1e-14
# Of the terms of an equation, which may take some hundreds of operations.
ROUNDING = 1e-13
# Of a result of thousands: the state of a weakly damped orbit, or a value that a user computed.
ACCUMULATED_ROUNDING = 1e-12
TINY = sys.float_info.min  # the smallest normal number; kernels flush what is less to 0
# Below this, a value's own rounding is no longer a normal number.
NEAR_UNDERFLOW = 1e-290
# Its multiples spread evenly modulo 1, so samples at them are in step with no period.
GOLDEN_SECTION = 0.6180339887498949
