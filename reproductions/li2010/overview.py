"""What a reader of the report needs before the details."""

from reproductions.audit import Quantity

SAYS = (
    "An epidemic model in discrete steps changes its behaviour at proven thresholds, and its "
    "simulations show cycles and chaos."
)
FINDING = "Bifurcations and chaos are confirmed; the reported periods are not"

EQUATIONS = [
    "S[n + 1] = (a + 1)*S[n] - c*S[n]**2 - b*S[n]**2*I[n]",
    "I[n + 1] = b*S[n]**2*I[n]",
]

SYMBOLS = {
    "S": Quantity("susceptibles"),
    "I": Quantity("infected"),
    "a": Quantity("growth rate of the susceptibles, over the death rate"),
    "b": Quantity("transmission rate, over the death rate"),
    "c": Quantity("crowding: a over the carrying capacity"),
}

TERMS = {
    "centre manifold": "the surface on which the motion near a bifurcation is decided",
    "E₁": "the steady state without infection",
    "E₂": "the steady state with infection",
    "invariant circle": "a closed curve that a map's orbit fills without repeating",
    "tangent bifurcation": "a fold, where a stable and an unstable cycle are born together",
}
