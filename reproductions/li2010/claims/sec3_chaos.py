"""Section 3: the map is chaotic within the range of Fig. 1."""

from reproductions.audit import Claim, InWords, Measured, Run, Tolerance, above, reproduced
from reproductions.li2010.claims import measures
from reproductions.li2010.model import CHAOTIC


def greatest_exponent(run: Run) -> Measured:
    largest = measures.route(run)["largest"].dropna("a")
    return Measured(largest.max(), detail=f"It is reached at a = {float(largest.idxmax()):.3f}.")


CLAIMS = [
    Claim(
        name="chaos",
        where="Abstract, Fig. 1(a)",
        statement=(
            "The map is chaotic for some a. Compared: the greatest Lyapunov exponent along a."
        ),
        printed=InWords("chaos", test=above(0, strict=True)),
        tolerance=Tolerance(CHAOTIC, "well above the numerical error of an exponent of 0"),
        measure=greatest_exponent,
        expected=reproduced(0.177, relative=0.03),
        headline=True,
        unit="per step",
    ),
]
