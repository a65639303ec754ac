"""Section 3: the Jacobians and R0, against the algebra of Eq. 2."""

import sympy

from reproductions.audit import (
    IDENTITY,
    Claim,
    Measured,
    Run,
    canonical_text,
    contradicted,
    reproduced,
)
from reproductions.selvam_praveen import algebra, printed
from reproductions.selvam_praveen.claims.formulas import (
    AS_PRINTED,
    ENTRIES,
    beside_derived,
    beside_derived_at_e1,
)


def jacobian_at_e0() -> sympy.Matrix:
    return algebra.jacobian(algebra.equilibria().disease_free)


def jacobian_at_e1() -> sympy.Matrix:
    return algebra.jacobian(algebra.equilibria().endemic)


def endemic_jacobian(run: Run) -> Measured:
    true = jacobian_at_e1()
    return Measured(
        algebra.count_differing(true, printed.EQ_6),
        corrected=("signs at E1", algebra.count_differing(true, printed.EQ_6_SIGNS, mended=True)),
        detail=(
            "With the signs mended, both entries of the first column still have the factor K(1 + "
            "α) where Eq. 2 gives A. The printed trace and determinant inherit the differences."
        ),
    )


CLAIMS = [
    Claim(
        name="jacobian",
        where="Eq. 3",
        statement=(
            "The Jacobian of Eq. 2 has the printed entries, trace and determinant. Compared: how "
            "many of the six formulas differ from the derived ones."
        ),
        printed=AS_PRINTED,
        tolerance=IDENTITY,
        measure=lambda run: algebra.count_differing(
            algebra.jacobian_with_invariants(), printed.EQ_3
        ),
        expected=reproduced(),
        formulas=beside_derived(printed.EQ_3, algebra.jacobian_with_invariants),
        series=ENTRIES,
        row={"Where": "Eq. 3", "Formulas": "the Jacobian's four entries, trace and determinant"},
    ),
    Claim(
        name="jacobian-e0",
        where="Eq. 5",
        statement=(
            "The Jacobian at the disease-free point E0 has the printed entries. Compared: how many "
            "of the four differ from the derived ones."
        ),
        printed=AS_PRINTED,
        tolerance=IDENTITY,
        measure=lambda run: algebra.count_differing(jacobian_at_e0(), printed.EQ_5),
        expected=reproduced(),
        formulas=beside_derived(printed.EQ_5, jacobian_at_e0),
        series=ENTRIES,
        row={"Where": "Eq. 5", "Formulas": "the Jacobian at E0"},
    ),
    Claim(
        name="jacobian-e1",
        where="Eq. 6",
        statement=(
            "The Jacobian at the endemic point E1 has the printed entries. Compared: how many of "
            "the four differ from the derived ones."
        ),
        printed=AS_PRINTED,
        tolerance=IDENTITY,
        measure=endemic_jacobian,
        expected=contradicted(4, 2, miss="substantive"),
        headline=True,
        formulas=beside_derived_at_e1(
            printed.EQ_6, jacobian_at_e1, rewritten=printed.EQ_6_REWRITTEN
        ),
        series=ENTRIES,
        row={"Where": "Eq. 6", "Formulas": "the Jacobian at E1"},
    ),
    Claim(
        name="reproduction-number",
        where="Section 3",
        statement=(
            "The basic reproduction number R0 is given by this formula, where μ + γ is also "
            "written K."
        ),
        printed=canonical_text(*algebra.read_all(printed.R0)),
        tolerance=IDENTITY,
        measure=lambda run: canonical_text(algebra.reproduction_number()),
        expected=reproduced(),
        formulas=beside_derived(printed.R0, lambda: [algebra.reproduction_number()]),
    ),
]
