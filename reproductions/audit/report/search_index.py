"""Every claim as the pages' script searches and filters it."""

import functools
import json
from collections.abc import Sequence

from reproductions.audit.notation import characters, prose
from reproductions.audit.report import numbers, outputs, wording
from reproductions.audit.report.content import PaperSection
from reproductions.audit.report.links import Links

# A script, since a page that is opened from disk may not fetch JSON.
PATH = outputs.PAGE.with_name("claims.js")


def script(sections: Sequence[PaperSection], link: Links) -> bytes:
    claims = ",\n".join(_json(entry) for section in sections for entry in _entries(section, link))
    return f"const GREEK = {_json(characters.GREEK)};\nconst CLAIMS = [\n{claims}\n];\n".encode()


def _entries(section: PaperSection, link: Links) -> list[dict[str, object]]:
    paper = section.paper
    tidy = functools.partial(prose.tidy, parameters=wording.symbols_of(paper))
    series = {paper.id_of(claim): claim.series.title for claim in paper.claims if claim.series}
    groups = {x.id: x.claims for x in section.conclusions}
    groups |= {x.id: x.claims for x in section.exhibits}
    groups |= {x.id: [y.id for y in x.claims] for x in section.explanations.values()}
    entries: list[dict[str, object]] = []
    for entry in section.claims:
        readings = numbers.computed(entry)
        computed = [f"{name}: {x}" if len(readings) > 1 else x for name, x in readings.items()]
        keywords = [series.get(entry.id), entry.full_detail, entry.cause, entry.under]
        entries.append(
            {
                "id": entry.id,
                "address": link.permanent(entry.id),
                "verdict": entry.verdict,
                "miss": entry.miss,
                "verdictText": wording.verdict_text(entry),
                "isKey": entry.id in section.headlines,
                "of": [name for name, members in groups.items() if entry.id in members],
                "where": tidy(f"{paper.label}, {entry.where}"),
                "statement": tidy(entry.statement),
                "printed": tidy(numbers.printed(entry)),
                "computed": tidy("; ".join(computed)),
                "keywords": tidy(" ".join(filter(None, keywords))),
            }
        )
    return entries


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
