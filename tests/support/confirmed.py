"""End a run of claims with what it confirmed, since "passed" does not say that a paper is right.

The notes travel in the tests' reports, and so reach the process that hands out the tests.
"""

import collections

import pytest

_PROPERTY = "confirmed"
_MOST_LISTED = 20  # of one kind; more would push the failures off the screen
MEANING = "A pass means that the audit's verdict was found again, not that the paper is right."


def note(request, *, kind, item_id, words):
    """Note a claim's verdict or a conclusion's standing. It counts only if the test passes."""
    request.node.user_properties.append((_PROPERTY, [kind, item_id, str(words)]))


def summary_lines(notes):
    lines = []
    for kind in sorted({kind for kind, _, _ in notes}):
        found = {item_id: words for of, item_id, words in sorted(notes) if of == kind}
        if len(found) <= _MOST_LISTED:
            lines += [f"{item_id}: {words}" for item_id, words in found.items()]
        counts = collections.Counter(found.values()).most_common()
        tally = "; ".join(f"{words}: {count}" for words, count in counts)
        lines.append(f"{len(found)} {kind}{'s' * (len(found) > 1)}. {tally}")
    return [*lines, MEANING]


@pytest.hookimpl(wrapper=True, tryfirst=True)  # so that it follows pytest's own list of failures
def pytest_terminal_summary(terminalreporter):
    outcome = yield
    passed = terminalreporter.stats.get("passed", [])
    if notes := [x for report in passed for name, x in report.user_properties if name == _PROPERTY]:
        terminalreporter.section("verdicts confirmed")
        for line in summary_lines(notes):
            terminalreporter.line(line)
    return outcome
