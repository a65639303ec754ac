"""Between plain text and Unicode's raised characters, as in 10⁻⁶."""

RAISED = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_NUMERALS = "+-0123456789"
# The letters that `raised` knows.
LETTERS = "abcdekmnt"

_UP = str.maketrans(_NUMERALS + LETTERS, RAISED + "ᵃᵇᶜᵈᵉᵏᵐⁿᵗ")
_DOWN = str.maketrans(RAISED, _NUMERALS)


def raised(text: str) -> str:
    return text.translate(_UP)


def lowered(numerals: str) -> str:
    return numerals.translate(_DOWN)
