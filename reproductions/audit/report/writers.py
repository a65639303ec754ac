"""Text, numbers and formulas in the markup of one page. A paper's words never become markup."""

import abc
import re

from markupsafe import Markup, escape

from reproductions.audit.model import Paper
from reproductions.audit.notation import prose
from reproductions.audit.notation.formulas import Equation
from reproductions.audit.notation.markup import LATEX, MATHML
from reproductions.audit.notation.tree import Node, NodeKind, as_formula
from reproductions.audit.notation.typesetter import Typesetter
from reproductions.audit.report import numbers
from reproductions.audit.report.glossary import TERMS, Glossary
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.agreement import flattened
from reproductions.audit.values.kinds import Value


class PageWriter(abc.ABC):
    """Marks up one page. Templates call it in order, so it knows where a term is first used."""

    def __init__(self) -> None:
        self._glossary = Glossary(TERMS)
        self._parameters: frozenset[str] = frozenset()

    def turn_to(self, paper: Paper) -> str:
        """Use this paper's symbols and terms from here on."""
        self._glossary.add(paper.terms)
        self._parameters = frozenset([*paper.parameters, *paper.aliases])
        return ""

    def text(self, text: object) -> Markup:
        """A sentence whose new terms `new_terms` will explain."""
        self._glossary.read(prose.tidy(text, self._parameters))
        return self.aside(text)

    def aside(self, text: object) -> Markup:
        """A label, or text that is folded away, so that its terms do not count as used."""
        pieces = prose.SUBSCRIPTED.split(prose.tidy(text, self._parameters))
        # Splitting gives: text, letter, subscript, text, ...
        forms = ("%s", "%s", "<sub>%s</sub>")
        return Markup("".join(forms[k % 3] % self._escaped(x) for k, x in enumerate(pieces)))

    def new_terms(self) -> dict[str, str]:
        return self._glossary.new_terms()

    def printed(self, entry: ClaimRecord) -> Markup:
        return self._value(entry.printed, otherwise=numbers.printed(entry))

    def computed(self, entry: ClaimRecord) -> dict[str, Markup]:
        texts = numbers.computed(entry)
        return {name: self._value(x, otherwise=texts[name]) for name, x in entry.readings.items()}

    def is_algebraic(self, entry: ClaimRecord) -> bool:
        """Whether a claim's values are formulas, as against numbers or words."""
        values = flattened([entry.printed, *entry.readings.values()])
        return any(map(as_formula, values))

    def cell(self, text: str) -> Markup:
        """A table's cell as it is read from CSV, typeset if it is a formula."""
        return self._value(text, otherwise=text) if "^" in text else self.aside(text)

    def symbol(self, name: str) -> Markup:
        return self.maths(Node(NodeKind.NAME, text=name))

    def equation(self, equation: Equation) -> Markup:
        return self.maths(equation.left) + Markup(" ") + self.maths(equation.right, after="=")

    def maths(self, formula: Node | str, *, after: str = "") -> Markup:
        """A formula, or the words in its place. `after` is a sign to put before it."""
        if isinstance(formula, str):
            return self.aside(f"{after} {formula}" if after else formula)
        return self._typeset(formula, after=after)

    @abc.abstractmethod
    def _typeset(self, formula: Node, *, after: str) -> Markup: ...

    @abc.abstractmethod
    def _escaped(self, text: str) -> str: ...

    def _value(self, value: Value, *, otherwise: str) -> Markup:
        if formula := as_formula(value):
            return self.maths(formula)
        if isinstance(value, list) and any(map(as_formula, flattened(value))):
            parts = (self._value(part, otherwise=str(part)) for part in value)
            return Markup("(%s)") % Markup(", ").join(parts)
        return self.aside(otherwise)


class HtmlWriter(PageWriter):
    def _typeset(self, formula: Node, *, after: str) -> Markup:
        pieces = Typesetter(MATHML).pieces(formula, after=after)
        # An empty row in front makes a leading sign an operator between two terms.
        rows = (f"<mrow></mrow>{x}" if k or after else x for k, x in enumerate(pieces))
        return Markup("".join(f'<math displaystyle="true">{row}</math>' for row in rows))

    def _escaped(self, text: str) -> str:
        return str(escape(text))


class MarkdownWriter(PageWriter):
    def _typeset(self, formula: Node, *, after: str) -> Markup:
        latex = "".join(Typesetter(LATEX).pieces(formula, after=after))
        return Markup(f"$`{' '.join(latex.split())}`$")

    def _escaped(self, text: str) -> str:
        escaped = re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", re.sub(r"\s+", " ", text))
        # At the start of a line, these would begin a heading or a list.
        return re.sub(r"^( ?(?:\d+(?=[.)] )|(?=#+ |[-+] )))", r"\1\\", escaped)
