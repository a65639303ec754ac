"""Write the report's files."""

import re
from collections.abc import Sequence
from pathlib import Path

import jinja2

from reproductions.audit import outputs
from reproductions.audit.experiment import spelt
from reproductions.audit.findings import computed_text, printed_text
from reproductions.audit.report.content import Section, claims_table, conclusions_table
from reproductions.audit.report.equations import mathml
from reproductions.audit.report.wording import dependence_text, setting_text, verdict_text
from reproductions.audit.values import shown
from reproductions.audit.verdicts import MEANINGS, MISS_MEANINGS, STANDING_MEANINGS, Verdict
from sircore.storage import write_atomically


def write(sections: Sequence[Section], out: Path) -> list[Path]:
    """Everything is rendered before anything is written."""
    records = [entry for section in sections for entry in section.claims]
    conclusions = [entry for section in sections for entry in section.conclusions]
    files = {
        outputs.PAGE: _render("index.html.jinja", sections),
        outputs.MARKDOWN: _render("audit.md.jinja", sections),
        outputs.CLAIMS_TABLE: outputs.csv(claims_table(records), always_marked=True),
        outputs.CONCLUSIONS_TABLE: outputs.csv(conclusions_table(conclusions), always_marked=True),
    }
    exhibits = [exhibit for section in sections for exhibit in section.exhibits]
    for code in {code for exhibit in exhibits for code in exhibit.code.values()}:
        if code.path.is_relative_to(outputs.PAGE.parent):
            write_atomically(out / code.path, code.source.read_bytes())
    for path, content in files.items():
        write_atomically(out / path, content)
    return [out / path for path in files]


def _render(template: str, sections: Sequence[Section]) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=jinja2.select_autoescape(["html.jinja"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "shown": shown,
        "computed": computed_text,
        "printed": printed_text,
        "verdict": verdict_text,
        "setting": setting_text,
        "dependence": dependence_text,
        "spelt": spelt,
        "mathml": mathml,
        "md": _markdown_text,
        "link": lambda path: f"../{path.as_posix()}",
    }
    totals = {verdict: sum(s.counts[verdict] for s in sections) for verdict in Verdict}
    page = environment.get_template(template)
    return page.render(
        sections=sections,
        totals=totals,
        meanings=MEANINGS,
        miss_meanings=MISS_MEANINGS,
        standing_meanings=STANDING_MEANINGS,
    ).encode()


def _markdown_text(text: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", " ".join(str(text).split()))
