"""Phrases that the report and the command line share."""

import collections
import re
from collections.abc import Sequence

from reproductions.audit.model import Paper
from reproductions.audit.model.quantities import Quantity
from reproductions.audit.report import numbers
from reproductions.audit.results.records import ClaimRecord, ConclusionRecord
from reproductions.audit.values.verdicts import NOT_MEASURED, Miss, Standing, Verdict

NOTHING_TO_CHECK = "No claim tests this, so it has no verdict."
ABOUT_EXPLANATIONS = (
    "A correction is our change to the paper, under which a claim holds. A cause explains why "
    "several claims fail. An inferred setting is one that the paper omits but its numbers point "
    "to; it is no proof of what the authors ran."
)
# The headings of the guide to which every page leads.
HELP = {"Glossary": "glossary", "Methods": "methods", "Dispute a verdict": "disputing-a-verdict"}
FITTED = "the claim served to infer its setting, and so is no evidence for it"


def in_words(verdict: str | None) -> str:
    """A verdict for a reader, to whom a bare "corrected" could mean an erratum."""
    is_corrected = verdict == Verdict.CORRECTED
    return Standing.HOLDS_ONCE_CORRECTED if is_corrected else verdict or NOT_MEASURED


def verdict_text(entry: ClaimRecord) -> str:
    return in_words(entry.verdict) + (f" ({entry.miss})" if entry.miss else "")


def verdict_counts(claims: Sequence[ClaimRecord]) -> dict[Verdict, int]:
    counts = collections.Counter(entry.verdict for entry in claims)
    return {verdict: counts[verdict] for verdict in Verdict if counts[verdict]}


def failing(claims: Sequence[ClaimRecord]) -> list[ClaimRecord]:
    """The claims that fail as printed."""
    return [x for x in claims if x.verdict in (Verdict.CORRECTED, Verdict.CONTRADICTED)]


def reason_for(entry: ClaimRecord) -> str:
    """The name of the cause, or of the correction, behind a claim's verdict; empty if none."""
    mended_by = entry.correction if entry.verdict == Verdict.CORRECTED else ""
    return entry.cause or mended_by or ""


def by_reason(claims: Sequence[ClaimRecord]) -> list[list[ClaimRecord]]:
    """The claims in their order, with those that share a reason gathered at the first of them."""
    groups = collections.defaultdict(list)
    for entry in claims:
        groups[reason_for(entry) or entry.id].append(entry)
    return list(groups.values())


def findings_text(claims: Sequence[ClaimRecord]) -> str:
    """Counts the claims that share a cause or a correction as one finding; empty if none do."""
    failed = failing(claims)
    reasons = by_reason(failed)
    if len(reasons) == len(failed):
        return ""
    return (
        f"The {len(failed)} claims that fail as printed come to "
        f"{counted(len(reasons), 'finding')}, as those with one cause or correction count once."
    )


def dependence_text(conclusion: ConclusionRecord) -> str:
    """What a conclusion turns on; empty if none of its claims is undetermined."""
    if not conclusion.depends_on:
        return ""
    subject = "It" if conclusion.standing == Standing.DEPENDS else "Part of it"
    return f"{subject} depends on {conclusion.depends_on}."


def relation_to_setting(entry: ClaimRecord) -> str:
    """The words "Explained by" if a claim's setting is also its cause; else "Judged under"."""
    return "Explained by" if entry.under == entry.cause else "Judged under"


def setting_text(entry: ClaimRecord) -> str:
    """How a claim stands to an inferred setting; empty if it is judged under none."""
    if not entry.under:
        return ""
    judged = f"{relation_to_setting(entry)} an inferred setting: {entry.under}."
    if entry.served_to_infer:
        return f"{judged} {capitalised(FITTED)}."
    return judged


def caveat(papers: Sequence[Paper]) -> str:
    """What a reader must know of those papers that were read as transcriptions."""
    labels = [paper.label for paper in papers if paper.transcribed]
    if not labels:
        return ""
    whose = "" if len(labels) == len(papers) else f" of {'; '.join(labels)}"
    return (
        f"The authors{whose} have not been consulted. Their texts were read as transcriptions, so "
        "a slip may not be theirs."
    )


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def capitalised(text: str) -> str:
    """Text with a capital if it begins with a word, since the case of a symbol matters."""
    return text[0].upper() + text[1:] if re.match(r"(a )?[a-z]{2,}\b", text) else text


def first_sentence(text: str) -> str:
    return re.split(r"(?<!Fig)(?<!Figs)(?<!Sec)(?<!Eq)(?<!Eqs)(?<!et al)\. ", text)[0].rstrip(".")


def needs_finding(conclusion: ConclusionRecord) -> bool:
    """Whether a conclusion's statement would mislead in a short list without its finding."""
    disputed = conclusion.standing in (Standing.HOLDS_IN_PART, Standing.DEPENDS, Standing.FAILS)
    return bool(conclusion.finding) and disputed


def standing_text(conclusion: ConclusionRecord) -> str:
    return f"This conclusion {conclusion.standing}."


def tally_text(claims: Sequence[ClaimRecord]) -> str:
    """The claims' outcomes, counted: "2 reproduced, 1 missed narrowly"."""
    words: dict[Verdict | Miss, str] = {
        Verdict.REPRODUCED: "reproduced",
        Verdict.CORRECTED: "true once corrected",
        Verdict.UNDETERMINED: "undetermined",
        Miss.NEAR: "missed narrowly",
        Miss.SLIP: "with a slip",
        Miss.SUBSTANTIVE: "contradicted in substance",
    }
    counts = collections.Counter(entry.miss or entry.verdict for entry in claims)
    parts = [f"{counts[outcome]} {word}" for outcome, word in words.items() if counts[outcome]]
    return ", ".join(parts)


def symbols_of(paper: Paper) -> frozenset[str]:
    """The names that stand for symbols in a paper's prose."""
    return frozenset([*paper.parameters, *paper.aliases])


def symbol_rows(paper: Paper) -> list[tuple[str, str, str]]:
    """Each symbol's name, its meaning, and its default with the unit."""
    rows = []
    for name in {**paper.symbols, **paper.parameters}:
        quantity = paper.symbols.get(name, Quantity(long_name=""))
        unit = "" if quantity.units == "1" else quantity.units
        default = paper.parameters.get(paper.aliases.get(name, name))
        meaning = quantity.long_name + (f" ({unit})" if unit and default is None else "")
        value = "" if default is None else f"{numbers.number(default)} {unit}".strip()
        rows.append((name, meaning, value))
    return rows
