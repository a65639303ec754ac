"""Claims as text for a terminal: a few lines for each of many, and everything for one."""

from collections.abc import Iterator, Sequence

from reproductions.audit.cli.console import print_heading, print_wrapped
from reproductions.audit.model import Claim, Paper
from reproductions.audit.model.claims import Formula
from reproductions.audit.notation.formulas import compare
from reproductions.audit.report import locations, numbers, wording
from reproductions.audit.results.records import ClaimRecord
from reproductions.audit.values.verdicts import MEANINGS, MISS_MEANINGS, Verdict

_COLOURS = dict(zip(Verdict, ("green", "yellow", "red", "blue"), strict=True))
_LABEL_WIDTH = 12

_Row = tuple[str, str]


def print_briefly(entry: ClaimRecord) -> None:
    rows = [*_values(entry), ("tolerance", numbers.tolerance(entry)), ("cause", entry.cause)]
    if entry.under:
        served = ", which it served to infer" if entry.served_to_infer else ""
        relation = wording.relation_to_setting(entry).lower()
        rows.append(("setting", f"{relation} the inferred setting{served}"))
    _print(entry, rows)


def print_in_full(paper: Paper, claim: Claim, entry: ClaimRecord) -> None:
    rows = [
        *_values(entry),
        ("tolerance", f"{numbers.tolerance(entry)} ({entry.tolerance_reason})"),
        *_judgement(paper, entry),
        ("detail", entry.full_detail),
        ("setting", wording.setting_text(entry)),
        *_listed("formula", list(_formula_lines(claim.formulas))),
    ]
    decided = [x for x in paper.conclusions if claim.name in x.claims]
    rows += _listed("decides", [f"{paper.id_of(x)}: {x.statement}" for x in decided])
    showing = [item for item in paper.outputs if any(x is claim for x in paper.shown_by(item))]
    rows += _listed("shown in", [paper.id_of(item) for item in showing])
    _print(entry, [*rows, ("source", locations.of_claim(paper, claim).shown())])


def print_tally(records: Sequence[ClaimRecord]) -> None:
    tally = ", ".join(f"{n} {verdict}" for verdict, n in wording.verdict_counts(records).items())
    count = wording.counted(len(records), "claim")
    print_wrapped(f"{count}: {tally}" if tally else count)
    if findings := wording.findings_text(records):
        print_wrapped(findings)
    for setting in dict.fromkeys(entry.under for entry in records if entry.under):
        print_wrapped(f"Inferred setting: {setting}")


def _print(entry: ClaimRecord, rows: Sequence[_Row]) -> None:
    print_heading(
        entry.id,
        wording.verdict_text(entry),
        _COLOURS[entry.verdict] if entry.verdict else "bold red",
    )
    print_wrapped(f"{entry.where}: {entry.statement}", lead="  ")
    for label, text in rows:
        if text:
            print_wrapped(text, lead=f"    {label:{_LABEL_WIDTH}}")
    print()


def _values(entry: ClaimRecord) -> list[_Row]:
    readings = numbers.computed(entry)
    if len(readings) > 1:
        computed = [f"{name}: {text}" for name, text in readings.items()]
    else:
        computed = list(readings.values()) or [entry.error]
    if entry.test is None:
        stated = [("printed", numbers.printed(entry))]
    else:
        stated = [("in words", numbers.printed(entry)), ("our test", numbers.our_test(entry))]
    return [*stated, *_listed("computed", computed)]


def _judgement(paper: Paper, entry: ClaimRecord) -> Iterator[_Row]:
    if entry.verdict:
        yield "verdict", f"{entry.verdict}: {MEANINGS[entry.verdict]}"
    if miss := entry.miss:
        size = numbers.size_of_miss(entry)
        yield "miss", f"{miss}{', ' if size else ''}{size} ({MISS_MEANINGS[miss]})"
    if name := entry.correction:
        yield "correction", name
        yield "why", paper.corrections.get(name, "")
    if name := entry.cause:
        yield "cause", name
        yield "why", paper.causes.get(name, "")


def _formula_lines(formulas: Sequence[Formula]) -> Iterator[str]:
    explained: dict[str, str] = {}
    for formula, compared in zip(formulas, compare(formulas), strict=True):
        yield f"printed: {formula.of} = {formula.printed}"
        for name, meaning in formula.where.items():
            if explained.get(name) != meaning:
                explained[name] = meaning
                yield f"where {name} = {meaning}"
        derived = "the same" if compared.equal else f"{formula.of} = {compared.derived_text}"
        yield f"derived: {derived}"


def _listed(label: str, texts: Sequence[str]) -> list[_Row]:
    return [("" if k else label, text) for k, text in enumerate(texts)]
