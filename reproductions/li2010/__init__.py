"""Li, Sun and Jin (2010): bifurcations of a discrete epidemic model with nonlinear incidence."""

from pathlib import Path

from reproductions.audit import Paper, Quantity
from reproductions.li2010.claims import CLAIMS
from reproductions.li2010.claims.causes import CAUSES
from reproductions.li2010.conclusions import CONCLUSIONS
from reproductions.li2010.experiments import ASSUMPTIONS
from reproductions.li2010.experiments.stored_variables import NOISE, QUANTITIES
from reproductions.li2010.figures import FIGURES, TABLES
from reproductions.li2010.model import CORRECTIONS, EPIDEMIC

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Li et al. 2010",
    citation=(
        "L. Li, G.-Q. Sun and Z. Jin, Bifurcation and chaos in an epidemic model with nonlinear "
        "incidence rates, Applied Mathematics and Computation 216(4), 1226-1234 (2010)"
    ),
    doi="",
    summary=(
        "The abstract's bifurcations and chaos are confirmed. The theorems hold once omitted "
        "conditions are added, though one step of the last proof is wrong. The simulations report "
        "cycles of 4, 5 and 6 steps and a return to stability. These do not follow from the "
        "printed equations, even with other values of the two fixed parameters."
    ),
    transcribed=True,
    systems=[EPIDEMIC],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    causes=CAUSES,
    figures=FIGURES,
    tables=TABLES,
    retired={
        "fig01_starts": "fig01",
        "fig03_route": "fig03",
        "misprint_search": "table_other_parameters",
    },
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=(
        "An epidemic model in discrete steps changes its behaviour at proven thresholds, and its "
        "simulations show cycles and chaos."
    ),
    finding="Bifurcations and chaos are confirmed; the reported periods are not",
    picture="fig01",
    equations=[
        "S[n + 1] = (a + 1)*S[n] - c*S[n]**2 - b*S[n]**2*I[n]",
        "I[n + 1] = b*S[n]**2*I[n]",
    ],
    symbols={
        "S": Quantity("susceptibles"),
        "I": Quantity("infected"),
        "a": Quantity("growth rate of the susceptibles, over the death rate"),
        "b": Quantity("transmission rate, over the death rate"),
        "c": Quantity("crowding: a over the carrying capacity"),
    },
    terms={
        "centre manifold": "the surface on which the motion near a bifurcation is decided",
        "E₀": "the steady state without any population",
        "E₁": "the steady state without infection",
        "E₂": "the steady state with infection",
        "Euler's scheme": "the simplest way to turn a differential equation into steps",
        "fixed point": "a steady state, which a step leaves unchanged",
        "invariant circle": "a closed curve that a map's orbit fills without repeating",
        "locking": "the change of quasi-periodic motion into an exact cycle",
        "map": "a model that advances in discrete steps",
        "normal form": "the simplest equation that behaves as a model does near a bifurcation",
        "saddle": "a steady state or cycle that attracts in one direction and repels in another",
        "tangent bifurcation": "a fold, where a stable and an unstable cycle are born together",
    },
)
