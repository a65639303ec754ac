"""Section 3: the map is chaotic within the range of Fig. 1."""

import numpy as np

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, above, reproduced
from reproductions.li2010.claims import exponents
from reproductions.li2010.model import CHAOTIC


def greatest_exponent(run: Run) -> Measured:
    typical = exponents.along_a(run).dropna("a", how="all").median("start")
    if not typical.size:
        return Measured(np.nan, detail="Every orbit diverges.")
    return Measured(typical.max(), detail=f"It is reached at a = {float(typical.idxmax()):.3f}.")


CLAIMS = [
    Claim(
        name="chaos",
        where="Abstract, Fig. 1(a)",
        statement=(
            "The map is chaotic for some a. Compared: the greatest Lyapunov exponent along a."
        ),
        printed=InWords("chaos", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC, "well above the exponent's error on an invariant circle"),
        measure=greatest_exponent,
        expected=reproduced(0.174, relative=0.03),
        headline=True,
        unit="per step",
    ),
]
