"""The README's findings are the papers', and its values are the committed claims'."""

from reproductions.audit.model.catalog import papers
from reproductions.audit.notation import prose
from reproductions.audit.report import last_report, numbers, wording
from tests.support.committed import ROOT

README = (ROOT / "README.md").read_text("utf-8")
FIRST_SCREEN = "\n".join(README.splitlines()[:25])


def rows_under(heading, text):
    """The rows of the table whose first line is `heading`."""
    return text.split(heading)[1].split("\n\n")[0].splitlines()[2:]


def value_row(paper, what, entry):
    def tidy(text):
        return prose.tidy(text, wording.symbols_of(paper))

    readings = numbers.computed(entry)
    computed = "<br>".join(
        f"{tidy(name)}: **{value}**" if len(readings) > 1 else f"**{value}**"
        for name, value in readings.items()
    )
    link = f"[{tidy(what)}](docs/audit/{paper.id}.md#{entry.id})"
    return f"| {link} | {numbers.printed(entry)} | {computed} | {wording.verdict_text(entry)} |"


def test_it_is_short():
    assert len(README.split()) < 1000


def test_the_first_screen_counts_the_claims_and_gives_the_two_commands():
    assert f" {sum(len(paper.claims) for paper in papers())} statements" in FIRST_SCREEN
    commands = [line.split()[1] for line in FIRST_SCREEN.splitlines() if line.startswith("make ")]
    assert commands == ["figures", "test"]


def test_the_findings_are_those_of_the_papers():
    wanted = [f"| [{x.label}](docs/audit/{x.id}.md) | {x.finding} |" for x in papers()]
    found = rows_under("| paper | what we found |", FIRST_SCREEN)
    assert found == wanted, "\n".join(["README.md should have:", *wanted])


def test_the_key_values_are_those_of_the_committed_claims():
    records = {entry.id: entry for entry in last_report.records(ROOT, other_than=())}
    wanted = [
        value_row(paper, what, records[f"{paper.id}/{name}"])
        for paper in papers()
        for what, name in paper.key_values.items()
    ]
    found = rows_under("| value | printed | computed | verdict |", README)
    assert found == wanted, "\n".join(["README.md should have:", *wanted])
