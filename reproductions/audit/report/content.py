"""What the report says of a paper, and how its conclusions, figures, claims and code connect."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from reproductions.audit.model import Claim, Conclusion, Paper
from reproductions.audit.model.conclusions import standing
from reproductions.audit.notation import tree
from reproductions.audit.notation.algebra import exact_value
from reproductions.audit.notation.formulas import (
    ComparedFormula,
    Equation,
    compare,
    equation,
    equations_of,
)
from reproductions.audit.report import exhibits, explanations, locations
from reproductions.audit.report.exhibits import Exhibit
from reproductions.audit.report.explanations import Explanation
from reproductions.audit.report.links import GUIDE
from reproductions.audit.report.locations import Location
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from reproductions.audit.values.verdicts import Standing
from sircore.core.errors import InputError, unknown_name


@dataclass(frozen=True)
class PaperSection:
    """A paper's part of the report. `missing` has the ids of outputs that are not on disk."""

    paper: Paper
    exhibits: list[Exhibit]
    missing: list[str]
    claims: Sequence[ClaimRecord] = ()
    conclusions: Sequence[ConclusionRecord] = ()

    def with_claims(self, records: Sequence[ClaimRecord]) -> "PaperSection":
        """The section with its paper's records, and the conclusions whose claims are all there."""
        paper, by_id = self.paper, {entry.id: entry for entry in records}
        own = [by_id[name] for name in map(paper.id_of, paper.claims) if name in by_id]
        # A record that is kept from an earlier report may have a cause that has since been renamed.
        own = [x if x.cause in paper.causes else replace(x, cause="") for x in own]
        conclusions = [
            ConclusionRecord.of(paper, conclusion, own)
            for conclusion in paper.conclusions
            if all(paper.id_of(claim) in by_id for claim in paper.deciding(conclusion))
        ]
        return replace(self, claims=own, conclusions=conclusions)

    @property
    def is_as_expected(self) -> bool:
        """Whether each standing is the expected one, as the paper's finding and summary assume."""
        return all(entry.expected in (None, entry.standing) for entry in self.conclusions)

    @functools.cached_property
    def headlines(self) -> set[str]:
        return {self.paper.id_of(claim) for claim in self.paper.claims if claim.headline}

    @property
    def picture(self) -> Exhibit | None:
        """The figure that shows the main finding."""
        figures = [exhibit for exhibit in self.exhibits if exhibit.size]
        return next((x for x in figures if self.paper.picture in ("", x.name)), None)

    def records(self, ids: Sequence[str]) -> list[ClaimRecord]:
        by_id = {entry.id: entry for entry in self.claims}
        return [by_id[name] for name in ids if name in by_id]

    def deciding_exhibit(self, conclusion: ConclusionRecord) -> Exhibit | None:
        named = {self.paper.id_of(x): x.figure for x in self.paper.conclusions}[conclusion.id]
        if named:
            return next((exhibit for exhibit in self.exhibits if exhibit.name == named), None)

        def shared_claims(exhibit: Exhibit) -> int:
            return len(set(exhibit.claims) & set(conclusion.claims))

        return max(filter(shared_claims, self.exhibits), key=shared_claims, default=None)

    def standing_of(self, exhibit: Exhibit) -> Standing | None:
        """How the paper's statement on an exhibit fares; None unless its claims are measured."""
        claims = self.records(exhibit.claims)
        if not claims or len(claims) < len(exhibit.claims):
            return None
        return standing((entry.verdict, entry.miss) for entry in claims)

    @functools.cached_property
    def explanations(self) -> dict[str, Explanation]:
        return explanations.of_paper(self.paper, self.claims)

    @property
    def key_values(self) -> dict[str, ClaimRecord]:
        """The measured claims that the first page shows, by what their values are."""
        ids = {what: f"{self.paper.id}/{name}" for what, name in self.paper.key_values.items()}
        return {what: entry for what, name in ids.items() for entry in self.records([name])}

    def showing(self, claim: ClaimRecord) -> list[Exhibit]:
        return [exhibit for exhibit in self.exhibits if claim.id in exhibit.claims]

    @functools.cached_property
    def sources(self) -> dict[str, Location]:
        """The source line of each claim and conclusion, by its id."""
        paper = self.paper
        items: list[Claim | Conclusion] = [*paper.claims, *paper.conclusions]
        return dict(zip(map(paper.id_of, items), locations.of_items(paper, items), strict=True))

    @functools.cached_property
    def formulas(self) -> dict[str, list[ComparedFormula]]:
        """The compared formulas of each measured claim that has any, by its id."""
        measured = {entry.id for entry in self.claims}
        claims = [x for x in self.paper.claims if x.formulas and self.paper.id_of(x) in measured]
        compared = iter(compare([formula for x in claims for formula in x.formulas]))
        return {self.paper.id_of(x): [next(compared) for _ in x.formulas] for x in claims}

    def abbreviations(self, claim: ClaimRecord) -> list[Equation]:
        """The definitions of the abbreviations in a claim's formulas."""
        [formulas] = [x.formulas for x in self.paper.claims if self.paper.id_of(x) == claim.id]
        where = {name: meaning for formula in formulas for name, meaning in formula.where.items()}
        return [equation(f"{name} = {meaning}") for name, meaning in where.items()]

    @property
    def equations(self) -> list[Equation]:
        """The model as the paper prints it, or else its first system."""
        if self.paper.equations or not self.paper.systems:
            return [equation(text) for text in self.paper.equations]
        return equations_of(self.paper.systems[0])

    @property
    def parts(self) -> list[str]:
        """The parts of the paper's page that have anything to show."""
        paper = self.paper
        contents = {
            "conclusions": paper.conclusions,
            "corrections": self.explanations,
            "figures": paper.outputs,
            "model": paper.systems or paper.equations or paper.assumptions or self.formulas,
            "claims": paper.claims,
        }
        return [part for part, content in contents.items() if content]


def section(paper: Paper, out: Path) -> PaperSection:
    _check(paper)
    found = {paper.id_of(item): exhibits.find(paper, item, out) for item in paper.outputs}
    return PaperSection(
        paper,
        exhibits=[exhibit for exhibit in found.values() if exhibit],
        missing=[name for name, exhibit in found.items() if not exhibit],
    )


def _check(paper: Paper) -> None:
    """Raise for a misspelt name or formula in a paper, before the long work."""
    if paper.id in ("index", GUIDE):
        raise InputError(f"a paper cannot be named {paper.id}, as a page of the report is")
    names = [item.name for item in paper.outputs]
    for conclusion in paper.conclusions:
        paper.deciding(conclusion)
        if conclusion.figure not in ("", *names):
            raise unknown_name(f"figure in {paper.id_of(conclusion)}:", conclusion.figure, names)
    figures = [figure.name for figure in paper.figures]
    if paper.picture not in ("", *figures):
        raise unknown_name(f"picture of {paper.id}:", paper.picture, figures)
    for item in paper.outputs:
        paper.shown_by(item)
    for claim in paper.claims:
        if claim.cause not in ("", *paper.causes):
            raise unknown_name(f"cause of {paper.id_of(claim)}:", claim.cause, paper.causes)
        if claim.series and not claim.row:
            raise InputError(f"{paper.id_of(claim)} is in a series, and so needs a `row`")
    claims = [claim.name for claim in paper.claims]
    for name in paper.key_values.values():
        if name not in claims:
            raise unknown_name(f"key value of {paper.id}:", name, claims)
    for text in paper.equations:
        equation(text)
    for formula in (formula for claim in paper.claims for formula in claim.formulas):
        for text in filter(None, (formula.printed, formula.rewritten, *formula.where.values())):
            exact_value(tree.parse(text), abbreviations={})
