"""One spelling for the symbols, numbers and formulas in a sentence: β₁ for beta1 and β1."""

import functools
import re
from collections.abc import Collection
from typing import Any

import sympy

from reproductions.audit.notation import characters
from reproductions.audit.notation.characters import GREEK, MINUS

# A hyphen or an underscore beside a name makes it part of an id, which must stay as it is typed.
_ALONE = r"(?<![\w.-]){}(?![\w-])"
_SPELT_OUT = re.compile(_ALONE.format(r"([A-Za-z]+)(\d*|_[a-z])"))
_NUMBERED = re.compile(r"(?<!Table )(?<!Fig\. )(?<!Eq\. )" + _ALONE.format(r"([^\W\d_])(\d)"))
_SCIENTIFIC = re.compile(_ALONE.format(r"-?\d+(?:\.\d+)?e[-+]?\d+"))
_MINUS = re.compile(r"(?<![^\s(\[])-(?=\d)|(?<= )-(?= )")
_POWER = re.compile(rf"(?<=[\w)])\^(\d+|[{characters.RAISABLE_LETTERS}])(?!\w|\.\d)")
_ROOT = re.compile(r"\bsqrt\((\w+)\)")
SUBSCRIPTED = re.compile(_ALONE.format(r"([^\W\d_])_([A-Za-z]{1,3})"))


def tidy(text: object, parameters: Collection[str]) -> str:
    """A sentence with its symbols and numbers typeset in Unicode.

    A Greek letter's name is replaced only if it is a parameter: "delta" may be a variant.
    """
    return _tidied(str(text), frozenset(parameters))


@functools.lru_cache(maxsize=8192)  # a report sets most of its sentences several times
def _tidied(text: str, parameters: frozenset[str]) -> str:
    def greek(match: re.Match[str]) -> str:
        is_symbol = match[0] in parameters and match[1] in GREEK
        return GREEK[match[1]] + match[2] if is_symbol else match[0]

    tidied = _SPELT_OUT.sub(greek, text)
    tidied = _SCIENTIFIC.sub(lambda match: characters.power_of_ten(match[0]), tidied)
    tidied = _NUMBERED.sub(lambda match: match[1] + characters.subscript(match[2]), tidied)
    return _MINUS.sub(MINUS, _with_powers_and_roots(tidied))


def formula_in_prose(expression: Any) -> str:
    """A short formula as it is written in prose, such as "−a b (a + 1)/16".

    Parameters
    ----------
    expression : sympy.Expr, number or str
        Anything that `sympy.sympify` takes.

    Returns
    -------
    str
        With a space for a product, a true minus sign, raised digits for a positive whole power, √
        for the root of one symbol and i for the imaginary unit. A Greek letter takes the place
        of its name.

    Examples
    --------
    >>> import sympy
    >>> from reproductions.audit import formula_in_prose
    >>> beta, r = sympy.symbols("beta r")
    >>> print(formula_in_prose(expression=-(beta**2) * sympy.sqrt(r) / 16))
    −β² √r/16
    """
    text = sympy.sstr(sympy.sympify(expression).xreplace({sympy.I: sympy.Symbol("i")}))
    text = re.sub("[A-Za-z]+", lambda name: GREEK.get(name[0], name[0]), text)
    return _with_powers_and_roots(text.replace("**", "^")).replace("*", " ").replace("-", MINUS)


def _with_powers_and_roots(text: str) -> str:
    """Raise simple exponents and write the root sign: x^2 as x², and sqrt(x) as √x."""
    return _ROOT.sub(r"√\1", _POWER.sub(lambda match: characters.superscript(match[1]), text))
