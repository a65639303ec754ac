"""What the claims on printed formulas share."""

import functools

from reproductions.audit import InWords, side_by_side
from reproductions.selvam_praveen import printed
from reproductions.selvam_praveen.algebra import K, gamma, mu

AS_PRINTED = InWords("the formulas as they are printed", test=0)

# The report explains the paper's K and A, and shows the derived formulas without them.
beside_derived = functools.partial(
    side_by_side, where=printed.ABBREVIATIONS, substitute={K: mu + gamma}
)
