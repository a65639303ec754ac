"""One spelling for the symbols and numbers in a paper's sentences: β₁ for beta1 and β1."""

import re
import unicodedata
from collections.abc import Collection

from reproductions.audit.notation import superscripts
from reproductions.audit.report.numbers import power_of_ten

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

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# A hyphen or an underscore beside a name makes it part of an id, which must stay as it is typed.
_ALONE = r"(?<![\w.-]){}(?![\w-])"
_SPELT_OUT = re.compile(_ALONE.format(r"([A-Za-z]+)(\d*|_[a-z])"))
_NUMBERED = re.compile(r"(?<!Table )(?<!Fig\. )(?<!Eq\. )" + _ALONE.format(r"([^\W\d_])(\d)"))
_SCIENTIFIC = re.compile(_ALONE.format(r"-?\d+(?:\.\d+)?e[-+]?\d+"))
_MINUS = re.compile(r"(?<![^\s(\[])-(?=\d)|(?<= )-(?= )")
_POWER = re.compile(rf"(?<=[\w)])\^(\d+|[{superscripts.LETTERS}])(?!\w|\.\d)")
_ROOT = re.compile(r"\bsqrt\((\w)\)")
SUBSCRIPTED = re.compile(_ALONE.format(r"([^\W\d_])_([A-Za-z]{1,3})"))


def tidy(text: object, parameters: Collection[str]) -> str:
    """A Greek letter's name is replaced only if it is a parameter: "delta" may be a variant."""

    def greek(match: re.Match[str]) -> str:
        is_symbol = match[0] in parameters and match[1] in GREEK
        return GREEK[match[1]] + match[2] if is_symbol else match[0]

    tidied = _SPELT_OUT.sub(greek, str(text))
    tidied = _SCIENTIFIC.sub(lambda match: power_of_ten(match[0]), tidied)
    tidied = _NUMBERED.sub(lambda match: match[1] + match[2].translate(_LOWERED), tidied)
    tidied = _POWER.sub(lambda match: superscripts.raised(match[1]), tidied)
    return _ROOT.sub(r"√\1", _MINUS.sub("\N{MINUS SIGN}", tidied))
