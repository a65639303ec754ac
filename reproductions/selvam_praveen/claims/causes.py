"""Why several claims on the examples are undetermined."""

from reproductions.selvam_praveen.model import EXAMPLES, SMALL_BETA

OPEN_EXAMPLE_1 = "Example 1 needs another α or β"
OPEN_STARTS = "the allowed starts are not stated"
CAUSES = {
    OPEN_EXAMPLE_1: (
        "Example 1 gives no α, and with the paper's only one its R0 is above 1, not below as "
        f"stated. Either it has a larger α of its own, or its β = {EXAMPLES[1]['beta']:g} has lost "
        f"a zero; with {SMALL_BETA:g}, one α serves all four examples. The text does not tell "
        "which."
    ),
    OPEN_STARTS: (
        "A large enough infection makes the number of susceptibles negative, and it then runs off "
        "without bound. So an equilibrium is globally stable only if such starts are ruled out, "
        "and the paper does not say which are allowed."
    ),
}
