"""Unicode's Greek letters, superscripts and subscripts, to and from plain text."""

import unicodedata

_GREEK_NAMES = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
    "omega",
)
GREEK = {
    spelling: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in _GREEK_NAMES
    for spelling, case in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
}

MINUS = "\N{MINUS SIGN}"
SUPERSCRIPTS = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
# The letters that `superscript` can raise.
RAISABLE_LETTERS = "abcdekmnt"
_NUMERALS = "+-0123456789"


def superscript(text: str) -> str:
    return text.translate(str.maketrans(_NUMERALS + RAISABLE_LETTERS, SUPERSCRIPTS + "ᵃᵇᶜᵈᵉᵏᵐⁿᵗ"))


def subscript(digits: str) -> str:
    return digits.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def from_superscript(numerals: str) -> str:
    return numerals.translate(str.maketrans(SUPERSCRIPTS, _NUMERALS))


def greek_name(character: str) -> str:
    """A Greek letter's name, such as beta or Omega; empty for any other character."""
    words = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "").split()
    if words[:1] != ["GREEK"] or "LETTER" not in words[:-1]:
        return ""
    letter = words[words.index("LETTER") + 1].replace("LAMDA", "LAMBDA")
    return letter.title() if "CAPITAL" in words else letter.lower()


def power_of_ten(scientific: str) -> str:
    """Scientific notation as it is printed: 1.50e-06 as 1.5 × 10⁻⁶."""
    mantissa, _, exponent = scientific.partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    factor = {"1": "", "-1": "−"}.get(mantissa, f"{mantissa} × ")
    return f"{factor}10{superscript(str(int(exponent)))}"
