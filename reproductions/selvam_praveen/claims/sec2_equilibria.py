"""Section 2: the two equilibria, against the algebra of Eq. 2."""

from reproductions.audit import (
    IDENTITY,
    Claim,
    Measured,
    Run,
    canonical_texts,
    corrected,
    reproduced,
)
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.claims.formulas import (
    AS_PRINTED,
    ENTRIES,
    beside_derived,
    beside_derived_at_e1,
)
from reproductions.selvam_praveen.model import REDUCED


def endemic_point(run: Run) -> Measured:
    point, params = algebra.equilibria().endemic, run.params(REDUCED)
    ours, theirs = (
        ", ".join(f"{algebra.evaluated(x, params):.3f}" for x in which)
        for which in (point, algebra.read_all(printed.E1))
    )
    return Measured(
        algebra.count_differing(point, printed.E1),
        corrected=(
            "signs at E1",
            algebra.count_differing(point, printed.E1_REWRITTEN, mended=True),
        ),
        detail=(
            f"For Example 3 with α = {params['alpha']:g} the point is (S, I) = ({ours}), where the "
            f"printed formula gives ({theirs})."
        ),
    )


CLAIMS = [
    Claim(
        name="disease-free-point",
        where="Section 2",
        statement="The disease-free equilibrium E0 has these coordinates (S, I).",
        printed=canonical_texts(*algebra.read_all(printed.E0)),
        tolerance=IDENTITY,
        measure=lambda run: canonical_texts(*algebra.equilibria().disease_free),
        expected=reproduced(),
        formulas=beside_derived(printed.E0, lambda: algebra.equilibria().disease_free),
        labels=["S", "I"],
    ),
    Claim(
        name="endemic-point",
        where="Section 2",
        statement=(
            "The endemic equilibrium E1 has the printed coordinates (S, I). Compared: how many of "
            "the two differ from those of Eq. 2's equilibrium."
        ),
        printed=AS_PRINTED,
        tolerance=IDENTITY,
        measure=endemic_point,
        expected=corrected(as_printed=2, value=0),
        headline=True,
        formulas=beside_derived_at_e1(
            printed.E1, lambda: algebra.equilibria().endemic, rewritten=printed.E1_REWRITTEN
        ),
        series=ENTRIES,
        row={"Where": "Section 2", "Formulas": "S and I at the endemic point E1"},
    ),
]
