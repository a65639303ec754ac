"""Set a formula's tree in a notation."""

import re
from dataclasses import dataclass, replace

from reproductions.audit.notation.characters import GREEK, MINUS
from reproductions.audit.notation.markup import Notation
from reproductions.audit.notation.tree import Node, NodeKind

_NAME = re.compile(r"(?P<base>[^\W\d_]+)(?:_?(?P<index>\w+?))??(?P<star>_star)?")


@dataclass(frozen=True)
class Typesetter:
    notation: Notation

    def pieces(self, node: Node, *, after: str = "") -> list[str]:
        """One formula for each term, so that a narrow page can break the line between them.

        `after` is the sign before the first, such as "=".
        """
        breakable = node.kind is NodeKind.SUM and not node.marked
        terms = self._terms(node) if breakable else [self._set(node)]
        if after:
            terms[0] = self._operator(after) + terms[0]
        return terms

    def _set(self, node: Node) -> str:
        markup = self._unmarked(node)
        return self.notation.mark % markup if node.marked else markup

    def _unmarked(self, node: Node) -> str:
        form, parts = self.notation, node.parts
        match node.kind:
            case NodeKind.NUMBER:
                return self._number(node.text)
            case NodeKind.NAME:
                return self._name(node.text)
            case NodeKind.SUM:
                return form.row % "".join(self._terms(node))
            case NodeKind.NEGATIVE:
                return form.row % (self._operator(MINUS) + self._operand(parts[0]))
            case NodeKind.PRODUCT:
                return form.row % self._factors(parts)
            case NodeKind.QUOTIENT if _is_derivative(node):
                sides = (self._name("d") + self._name(part.text[1:]) for part in parts)
                return form.fraction % tuple(form.row % side for side in sides)
            case NodeKind.QUOTIENT:
                return form.fraction % tuple(map(self._set, parts))
            case NodeKind.POWER:
                plain = parts[0].kind in (NodeKind.NAME, NodeKind.NUMBER, NodeKind.INDEXED)
                base = self._set(parts[0]) if plain else self._bracketed(parts[0])
                return form.raised % (base, self._set(parts[1]))
            case NodeKind.INDEXED:
                return form.lowered % (self._set(parts[0]), self._listed(parts[1:]))
            case NodeKind.COMPARISON:
                return form.row % self._operator(node.text).join(map(self._set, parts))
            case NodeKind.CONNECTIVE:
                return form.row % self._operator(node.text).join(map(self._bracketed, parts))
            case NodeKind.CASES:
                return form.cases % tuple(map(self._set, parts))
            case NodeKind.CALL:
                return self._call(node)

    def _terms(self, node: Node) -> list[str]:
        terms = [self._set(node.parts[0])]
        for term in node.parts[1:]:
            negative = term.kind is NodeKind.NEGATIVE
            sign = self._operator(MINUS if negative else "+")
            operand = self._operand(term.parts[0] if negative else replace(term, marked=False))
            # A marked term takes its sign into the mark, since that may be all that differs.
            terms.append(self.notation.mark % (sign + operand) if term.marked else sign + operand)
        return terms

    def _factors(self, factors: tuple[Node, ...]) -> str:
        markup = self._operand(factors[0])
        for factor in factors[1:]:
            leading = factor.parts[0] if factor.kind is NodeKind.POWER else factor
            markup += (
                self._operator("·") if leading.kind is NodeKind.NUMBER else self.notation.times
            )
            markup += self._operand(factor)
        return markup

    def _call(self, node: Node) -> str:
        arguments = self._listed(node.parts)
        if node.text == "sqrt":
            return self.notation.root % arguments
        if node.text.lower() == "abs":
            return self.notation.bars % arguments
        return self.notation.row % (self._name(node.text) + self._brackets(node) % arguments)

    def _operand(self, node: Node) -> str:
        loose = node.kind in (NodeKind.SUM, NodeKind.NEGATIVE, NodeKind.CASES)
        return self._bracketed(node) if loose else self._set(node)

    def _bracketed(self, node: Node) -> str:
        markup = self._brackets(node) % self._unmarked(node)
        return self.notation.mark % markup if node.marked else markup

    def _brackets(self, node: Node) -> str:
        return self.notation.tall_brackets if _is_tall(node) else self.notation.brackets

    def _listed(self, nodes: tuple[Node, ...]) -> str:
        return self.notation.row % self._operator(",").join(map(self._set, nodes))

    def _operator(self, sign: str) -> str:
        return self.notation.operator % self.notation.sign(sign)

    def _number(self, text: str) -> str:
        form = self.notation
        mantissa, _, exponent = text.partition("e")
        if not exponent:
            return form.number % text
        power = form.raised % (form.number % 10, form.number % f"{int(exponent)}")
        factor = "" if mantissa == "1" else form.number % mantissa + self._operator("×")
        return form.row % (factor + power.replace("-", MINUS))

    def _name(self, name: str) -> str:
        """A symbol's markup: beta0 is β with the subscript 0, and S_star is S with an asterisk."""
        form, match = self.notation, _NAME.fullmatch(name)
        if not match:
            return form.word % form.escape(name)
        markup = self._letters(match["base"])
        if index := match["index"]:
            lower = form.number % index if index.isdigit() else self._letters(index)
            markup = form.lowered % (markup, lower)
        return form.raised % (markup, self._operator("∗")) if match["star"] else markup

    def _letters(self, name: str) -> str:
        text = self.notation.escape(GREEK.get(name, name))
        return (self.notation.letter if len(text) == 1 else self.notation.word) % text


def _is_derivative(node: Node) -> bool:
    return node.parts[1].text in ("dt", "dtau") and all(
        part.kind is NodeKind.NAME and re.fullmatch(r"d\w+", part.text) for part in node.parts
    )


def _is_tall(node: Node) -> bool:
    return node.kind is NodeKind.QUOTIENT or any(map(_is_tall, node.parts))
