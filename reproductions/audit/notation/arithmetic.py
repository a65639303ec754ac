"""A number as people type it: 0.02, 1/50, 2pi, 10^-3. It is read here, and never run as code."""

import math
import re

from reproductions.audit.notation.characters import SUPERSCRIPTS, from_superscript
from sircore import InputError

_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "π": "pi"})
_NUMBER = re.compile(r"(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[-+]?\d+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|pi|[-+*/^()]")
_LONGEST = 200  # which also keeps the reader's recursion shallow


def evaluate(text: str) -> float:
    """The finite value of the text. Otherwise the error says what is wrong with it."""
    if len(text) > _LONGEST:
        raise InputError("it is too long")
    if not is_arithmetic(text):
        raise InputError("it may hold only numbers, pi, + - * / ^ and brackets")
    reader = _Reader(_TOKEN.findall(_plain(text)))
    try:
        value = reader.sum()
    except ZeroDivisionError:
        raise InputError("it divides by zero") from None
    except OverflowError:
        raise InputError("it is too large") from None
    if reader.tokens:
        raise InputError(f"{reader.tokens[0]!r} is out of place")
    return value


def is_arithmetic(text: str) -> bool:
    """Whether the text has only numbers, pi, signs and brackets, in whatever order."""
    return not _TOKEN.sub("", _plain(text)).strip()


def ends_open(text: str) -> bool:
    """Whether the text ends with an operator or an opening bracket."""
    return _plain(text).rstrip().endswith(tuple("+-*/^("))


def _plain(text: str) -> str:
    powers = re.sub(f"[{SUPERSCRIPTS}]+", lambda raised: f"^({from_superscript(raised[0])})", text)
    return powers.lower().translate(_SIGNS).replace("**", "^")


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise OverflowError
    return value


def _not_vanished(value: float, *, may_be_zero: bool) -> float:
    if value == 0 and not may_be_zero:
        raise InputError("it is too small to be told from 0")
    return _finite(value)


class _Reader:
    """A recursive-descent evaluator: each method takes its part from the front of `tokens`."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = tokens

    def sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            value = _finite(value + term if sign == "+" else value - term)
        return value

    def _product(self) -> float:
        value, sign = self._signed(), "*"
        while True:
            if self._next() in ("pi", "("):  # a product without its sign, as in 2pi
                if sign == "/":
                    raise InputError("it is ambiguous; write 1/(2*pi) or (1/2)*pi, for example")
            elif not (sign := self._take("*", "/")):
                return value
            factor = self._signed()
            result = value * factor if sign == "*" else value / factor
            value = _not_vanished(result, may_be_zero=0 in (value, factor))

    def _signed(self) -> float:
        """A power and its sign, which binds more loosely: -10^2 is -100."""
        sign = self._sign()
        base = self._operand()
        if not self._take("^"):
            return sign * base
        exponent = self._sign() * self._operand()
        if self._next() in ("^", "pi", "("):
            raise InputError("it is ambiguous; put the whole exponent in brackets, or write a *")
        if base < 0 and not exponent.is_integer():
            raise InputError("it is not a real number")
        return sign * _not_vanished(base**exponent, may_be_zero=base == 0)

    def _sign(self) -> float:
        return -1.0 if self._take("+", "-") == "-" else 1.0

    def _operand(self) -> float:
        if self._take("pi"):
            return math.pi
        if self._take("("):
            value = self.sum()
            if not self._take(")"):
                raise InputError("a bracket is not closed")
            return value
        if not _NUMBER.fullmatch(self._next()):
            raise InputError(
                f"{self._next()!r} is out of place" if self.tokens else "it ends early"
            )
        number = self.tokens.pop(0)
        if self._next() == "(" and "." in number:
            raise InputError("a bracket after decimals may be an uncertainty; write a * or drop it")
        return _not_vanished(float(number), may_be_zero=float(number.partition("e")[0]) == 0)

    def _next(self) -> str:
        return self.tokens[0] if self.tokens else ""

    def _take(self, *wanted: str) -> str:
        return self.tokens.pop(0) if self._next() in wanted else ""
