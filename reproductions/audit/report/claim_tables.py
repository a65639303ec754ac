"""A paper's claims as tables: one of the single claims, and one for each series of like ones."""

import collections
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from markupsafe import Markup

from reproductions.audit.model.claims import Series
from reproductions.audit.report import numbers, wording
from reproductions.audit.report.content import PaperSection
from reproductions.audit.report.links import Links
from reproductions.audit.report.writers import PageWriter
from reproductions.audit.results.records import ClaimRecord


class Column(NamedTuple):
    heading: Markup
    cells: list[Markup]


@dataclass(frozen=True, kw_only=True)
class ClaimTable:
    """`common` is what holds for every row of a series, and so is said once above them."""

    series: Series | None
    claims: Sequence[ClaimRecord]
    columns: list[Column]
    common: Sequence[Markup] = ()


class ClaimTables:
    """Sets a paper's claims in the markup of one page."""

    def __init__(self, section: PaperSection, write: PageWriter, link: Links) -> None:
        self._section, self._write, self._link = section, write, link
        self._claims = {section.paper.id_of(claim): claim for claim in section.paper.claims}
        uses = collections.Counter(entry.tolerance_reason for entry in section.claims)
        recurring = [reason for reason, count in uses.items() if reason and count > 1]
        # A reason that recurs is given once, below the tables, under its number.
        self.reasons = {reason: k for k, reason in enumerate(recurring, start=1)}

    def tables(self) -> list[ClaimTable]:
        by_series: dict[Series | None, list[ClaimRecord]] = {None: []}
        for entry in self._section.claims:
            by_series.setdefault(self._claims[entry.id].series, []).append(entry)
        return [
            self._of_series(series, claims) if series else self._of_single(claims)
            for series, claims in by_series.items()
            if claims
        ]

    def _of_single(self, claims: Sequence[ClaimRecord]) -> ClaimTable:
        write = self._write

        def verdict(entry: ClaimRecord) -> Markup:
            return write.lines([self._verdict(entry), write.small(entry.where)])

        def claim(entry: ClaimRecord) -> Markup:
            notes = self._notes(self._remarks(entry), self._links(entry))
            return write.lines([write.aside(entry.statement), *notes])

        cells = {
            "Verdict": verdict,
            "Claim": claim,
            "The paper": self._printed,
            "Computed": self._computed,
            "Test": self._test,
        }
        columns = [Column(Markup(name), list(map(cell, claims))) for name, cell in cells.items()]
        return ClaimTable(series=None, claims=claims, columns=columns)

    def _of_series(self, series: Series, claims: Sequence[ClaimRecord]) -> ClaimTable:
        write = self._write
        units = {entry.unit for entry in claims}
        unit = units.pop() if len(units) == 1 else ""
        bare = [replace(entry, unit="") for entry in claims] if unit else claims
        verdicts = Column(Markup("Verdict"), list(map(self._verdict, claims)))
        computed = self._readings(bare, unit=f" ({unit})" if unit else "")
        columns = [
            *self._by_heading([self._claims[entry.id].row for entry in claims]),
            verdicts,
            Column(Markup("The paper"), list(map(self._printed, bare))),
            *computed,
            Column(Markup("Test"), list(map(self._test, bare))),
            *self._by_heading([entry.columns for entry in claims]),
        ]
        constant = [x for x in columns if len(set(x.cells)) == 1 < len(claims)]
        constant = [x for x in constant if x not in (verdicts, *computed)]
        common_remarks, remarks = _common_and_own(list(map(self._remarks, claims)))
        common_links, links = _common_and_own(list(map(self._links, claims)))
        notes = [write.lines(self._notes(*own)) for own in zip(remarks, links, strict=True)]
        return ClaimTable(
            series=series,
            claims=claims,
            columns=[*(x for x in columns if x not in constant), Column(Markup("Claim"), notes)],
            common=[
                *(Markup("%s: %s") % (x.heading, x.cells[0]) for x in constant),
                *self._notes(common_remarks, common_links),
            ],
        )

    def _by_heading(self, rows: Sequence[Mapping[str, str]]) -> list[Column]:
        headings = dict.fromkeys(heading for row in rows for heading in row if row[heading])
        aside = self._write.aside
        return [
            Column(Markup(wording.capitalised(aside(x))), [aside(row.get(x, "")) for row in rows])
            for x in headings
        ]

    def _readings(self, claims: Sequence[ClaimRecord], *, unit: str) -> list[Column]:
        """A column for each reading if all the claims have the same ones, or else one for all."""
        write, names = self._write, list(claims[0].readings)
        if len(names) == 1 or any(list(entry.readings) != names for entry in claims):
            return [Column(write.aside(f"Computed{unit}"), list(map(self._computed, claims)))]
        values = list(map(write.computed, claims))
        return [
            Column(
                write.aside(f"Computed{unit}") + ": " + self._reading(name),
                [write.strong(x[name]) for x in values],
            )
            for name in names
        ]

    def _reading(self, name: str) -> Markup:
        """A reading's name, which leads to its correction if it is "with" one."""
        if name.startswith("with "):
            return "with " + self._explanation(name.removeprefix("with "))
        return self._write.aside(name)

    def _verdict(self, entry: ClaimRecord) -> Markup:
        unexpected = entry.expected not in (None, entry.verdict)
        warning = self._write.strong(f"expected {entry.expected}") if unexpected else ""
        return self._write.lines([self._write.verdict(entry), warning])

    def _printed(self, entry: ClaimRecord) -> Markup:
        if self._is_in_formulas(entry):
            return self._link_to_formulas(entry, text="printed form")
        return self._write.printed(entry)

    def _computed(self, entry: ClaimRecord) -> Markup:
        write = self._write
        if self._is_in_formulas(entry):
            return self._link_to_formulas(entry, text="derived form")
        readings = write.readings(entry, name_of=self._reading)
        return write.lines([*readings, write.small(numbers.size_of_miss(entry))])

    def _is_in_formulas(self, entry: ClaimRecord) -> bool:
        """Whether its values stand among the model's formulas, since a cell is too narrow."""
        return entry.id in self._section.formulas and self._write.is_algebraic(entry)

    def _link_to_formulas(self, entry: ClaimRecord, *, text: str) -> Markup:
        return self._write.link(text, self._link.item(f"{entry.id}/formulas"))

    def _test(self, entry: ClaimRecord) -> Markup:
        write, reason = self._write, entry.tolerance_reason
        if mark := self.reasons.get(reason):
            note = self._link.item(f"{self._section.paper.id}/tolerance/{mark}")
            why = write.link(f"[{mark}]", note, title=reason)
        else:
            why = write.aside(f"({reason})" if reason else "")
        test = numbers.tolerance(entry) if self._is_in_formulas(entry) else numbers.test(entry)
        return Markup(" ").join(filter(None, [write.aside(test), write.small(why)]))

    def _remarks(self, entry: ClaimRecord) -> list[Markup]:
        write = self._write
        remarks = [write.aside(entry.detail or "")]
        named = {entry.under: "Inferred", entry.cause: "Cause"}
        remarks += [Markup("%s: %s") % (named[x], self._explanation(x)) for x in named if x]
        if entry.under and entry.served_to_infer:
            remarks.append(write.link("Fitted", self._link.guide("verdicts"), title=wording.FITTED))
        return list(filter(None, remarks))

    def _explanation(self, name: str) -> Markup:
        found = self._section.explanations.get(name)
        return (
            self._write.link(name, self._link.item(found.id)) if found else self._write.aside(name)
        )

    def _links(self, entry: ClaimRecord) -> list[Markup]:
        section, write, link = self._section, self._write, self._link
        links = [write.permalink(entry.id, link.permanent(entry.id))]
        links += [
            write.link(f"conclusion {k}", link.item(x.id), title=x.statement)
            for k, x in enumerate(section.conclusions, start=1)
            if entry.id in x.claims
        ]
        links += [write.link(x.name, link.item(x.id)) for x in section.showing(entry)]
        if entry.id in section.formulas and not self._is_in_formulas(entry):
            links.append(self._link_to_formulas(entry, text="formulas"))
        source = section.sources[entry.id]
        return [*links, write.link(source.brief, link.source(source))]

    def _notes(self, remarks: Iterable[Markup], links: Iterable[Markup]) -> list[Markup]:
        notes = self._write.in_a_row(remarks), self._write.in_a_row(links)
        return [self._write.small(note) for note in notes if note]


def _common_and_own(rows: Sequence[list[Markup]]) -> tuple[list[Markup], list[list[Markup]]]:
    """The parts that all of several rows have, and what is left of each row."""
    common = [part for part in rows[0] if len(rows) > 1 and all(part in row for row in rows)]
    return common, [[part for part in row if part not in common] for row in rows]
