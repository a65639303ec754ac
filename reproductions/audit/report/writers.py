"""Text, numbers and formulas in the markup of one page. A paper's words never become markup."""

import abc
import re
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

from markupsafe import Markup, escape

from reproductions.audit.model import Paper
from reproductions.audit.notation import prose
from reproductions.audit.notation.formulas import Equation
from reproductions.audit.notation.markup import LATEX, MATHML
from reproductions.audit.notation.tree import Node, NodeKind, as_formula
from reproductions.audit.notation.typesetter import Typesetter
from reproductions.audit.report import numbers, wording
from reproductions.audit.report.glossary import Glossary
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.agreement import flattened, shown
from reproductions.audit.values.kinds import Value
from reproductions.audit.values.verdicts import MISS_MEANINGS


class PageWriter(abc.ABC):
    """Marks up one page. Templates call it in order, so it knows where a term is first used."""

    _GAP: ClassVar[str]

    def __init__(self) -> None:
        self._glossary = Glossary()
        self._parameters: frozenset[str] = frozenset()

    def turn_to(self, paper: Paper) -> str:
        """Use this paper's symbols and terms from here on."""
        self._glossary.turn_to(paper.terms)
        self._parameters = wording.symbols_of(paper)
        return ""

    def text(self, text: object) -> Markup:
        """A sentence whose new terms `new_terms` will explain."""
        self._glossary.read(prose.tidy(text, self._parameters))
        return self.aside(text)

    def aside(self, text: object) -> Markup:
        """A label or a table's cell, whose terms do not count as used. Markup stays as it is."""
        if isinstance(text, Markup):
            return text
        pieces = prose.SUBSCRIPTED.split(prose.tidy(text, self._parameters))
        # Splitting gives: text, letter, subscript, text, ...
        forms = ("%s", "%s", "<sub>%s</sub>")
        return Markup("".join(forms[k % 3] % self._escaped(x) for k, x in enumerate(pieces)))

    def new_terms(self) -> dict[str, str]:
        return self._glossary.new_terms()

    def printed(self, entry: ClaimRecord) -> Markup:
        return self._value(entry.printed, labels=entry.labels, otherwise=numbers.printed(entry))

    def computed(self, entry: ClaimRecord) -> dict[str, Markup]:
        texts = numbers.computed(entry)
        return {
            name: self._value(value, labels=entry.labels, otherwise=texts[name])
            for name, value in entry.readings.items()
        }

    def readings(self, entry: ClaimRecord, *, name_of: Callable[[str], str] = str) -> list[Markup]:
        """Each computed value, after the name of its reading if there are several."""
        values = {name: self.strong(value) for name, value in self.computed(entry).items()}
        if len(values) == 1:
            return list(values.values())
        return [self.small(name_of(name) + ":") + " " + value for name, value in values.items()]

    def side_by_side(self, entry: ClaimRecord) -> Markup:
        """A claim's printed and computed values, as sentences."""
        test = self.aside("" if entry.test is None else f" (it {numbers.test(entry)})")
        values = self.printed(entry), Markup("; ").join(self.readings(entry)), test
        return Markup("The paper: %s. Computed: %s%s.") % values

    def verdicts(self, claims: Iterable[ClaimRecord]) -> Markup:
        return Markup(" ").join(dict.fromkeys(map(self.verdict, claims)))

    def lines(self, parts: Iterable[str]) -> Markup:
        """Pieces of markup below each other, without the empty ones."""
        return Markup("<br>").join(filter(None, parts))

    def in_a_row(self, parts: Iterable[str]) -> Markup:
        """Links and short notes beside each other, without the empty ones."""
        return Markup(self._GAP).join(filter(None, parts))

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
    def link(self, text: str, address: str, *, title: str = "") -> Markup: ...

    @abc.abstractmethod
    def permalink(self, item_id: str, address: str) -> Markup:
        """An item's id, as the link by which it is cited."""

    @abc.abstractmethod
    def verdict(self, entry: ClaimRecord) -> Markup: ...

    @abc.abstractmethod
    def strong(self, text: str) -> Markup: ...

    @abc.abstractmethod
    def code(self, text: str) -> Markup: ...

    @abc.abstractmethod
    def small(self, text: str) -> Markup: ...

    @abc.abstractmethod
    def _typeset(self, formula: Node, *, after: str) -> Markup: ...

    @abc.abstractmethod
    def _escaped(self, text: str) -> str: ...

    def _value(self, value: Value, *, labels: Sequence[str] = (), otherwise: str) -> Markup:
        if formula := as_formula(value):
            return self.maths(formula)
        if isinstance(value, list) and any(map(as_formula, flattened(value))):
            parts = [self._value(part, otherwise=shown(part)) for part in value]
            return Markup(numbers.listed(parts, list(map(self.aside, labels))))
        return self.aside(otherwise)


class HtmlWriter(PageWriter):
    _GAP = '<span class="gap"> </span>'

    def link(self, text: str, address: str, *, title: str = "") -> Markup:
        tip = Markup(' title="%s"') % prose.tidy(title, self._parameters) if title else ""
        return Markup('<a href="%s"%s>%s</a>') % (address, tip, self.aside(text))

    def permalink(self, item_id: str, address: str) -> Markup:
        return Markup('<a class="permalink" href="%s" title="Link to this">%s</a>') % (
            address,
            item_id,
        )

    def verdict(self, entry: ClaimRecord) -> Markup:
        tip = Markup(' title="%s"') % MISS_MEANINGS[entry.miss] if entry.miss else ""
        badge = Markup('<span class="badge %s"%s>%s</span>')
        return badge % (entry.miss or entry.verdict, tip, wording.verdict_text(entry))

    def strong(self, text: str) -> Markup:
        return Markup("<b>%s</b>") % self.aside(text)

    def code(self, text: str) -> Markup:
        return Markup("<code>%s</code>") % text

    def small(self, text: str) -> Markup:
        return Markup("<small>%s</small>") % self.aside(text) if text else Markup()

    def _typeset(self, formula: Node, *, after: str) -> Markup:
        pieces = Typesetter(MATHML).pieces(formula, after=after)
        # An empty row in front makes a leading sign an operator between two terms.
        rows = (f"<mrow></mrow>{x}" if k or after else x for k, x in enumerate(pieces))
        return Markup("".join(f'<math displaystyle="true">{row}</math>' for row in rows))

    def _escaped(self, text: str) -> str:
        return str(escape(text))


class MarkdownWriter(PageWriter):
    _GAP = " · "

    def link(self, text: str, address: str, *, title: str = "") -> Markup:
        return Markup(f"[{self.aside(text)}]({address})")

    def permalink(self, item_id: str, address: str) -> Markup:
        return self.link(self.code(item_id), address)

    def verdict(self, entry: ClaimRecord) -> Markup:
        return self.strong(wording.verdict_text(entry))

    def strong(self, text: str) -> Markup:
        return Markup(f"**{self.aside(text)}**")

    def code(self, text: str) -> Markup:
        return Markup(f"`{text}`")

    def small(self, text: str) -> Markup:
        return self.aside(text)

    def _typeset(self, formula: Node, *, after: str) -> Markup:
        latex = "".join(Typesetter(LATEX).pieces(formula, after=after))
        return Markup(f"$`{' '.join(latex.split())}`$")

    def _escaped(self, text: str) -> str:
        escaped = re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", re.sub(r"\s+", " ", text))
        # At the start of a line, these would begin a heading or a list.
        return re.sub(r"^( ?(?:\d+(?=[.)] )|(?=#+ |[-+] )))", r"\1\\", escaped)
