"""What Rashidinia's figures say of the paper follows from their data and agrees with the claims."""

import pytest
from matplotlib.text import Text

from reproductions.audit import outputs
from reproductions.audit.catalog import select
from tests.support.committed import stored


def texts(name, change=lambda data: data):
    [(_, figure)] = select([f"rashidinia2018/{name}"])
    drawn = outputs.draw(figure, change(stored(f"rashidinia2018/{name}")))
    return [text.get_text().replace("\n", " ") for text in drawn.findobj(Text)]


def verdicts(name, change=lambda data: data):
    marks = {text for text in texts(name, change) if text.startswith("paper:")}
    return {mark.rpartition(" (")[2].rstrip(")") for mark in marks}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fig01", {"not so"}),
        ("fig01_as_printed", {"not so", "holds once corrected"}),
        ("fig02", {"holds once corrected", "nearly"}),
        ("fig03", {"holds"}),
        ("fig04", {r"not at $\varepsilon$ = 0.002"}),
        ("fig06", {"holds once corrected"}),
        ("fig06_threshold", {"holds once corrected", "depends on the level"}),
        ("fig07", {"holds once corrected"}),
    ],
)
def test_marks_give_the_verdicts_of_the_claims(name, expected):
    assert verdicts(name) == expected


@pytest.mark.parametrize(
    ("name", "variable", "shift", "expected"),
    [
        ("fig01", "exponent", 0.001, {"holds once corrected"}),
        ("fig01_as_printed", "compared_exponent", -1, {"not so"}),
        ("fig02", "centre", 0.1, {"not so", "nearly"}),
        ("fig03", "beta", 0.001, {"not so"}),
        ("fig06", "threshold", 0.01, {"not so"}),
        ("fig07", "exponent", -1, {"not so", "there is none to remove"}),
    ],
)
def test_marks_change_with_the_data(name, variable, shift, expected):
    assert verdicts(name, lambda data: data.assign({variable: data[variable] + shift})) == expected


def test_the_printed_birth_rate_is_drawn_from_files_without_the_comparison():
    def as_released(data):
        older = data.drop_vars([name for name in data.variables if name.startswith("compared_")])
        return older.assign_attrs(parameters='{"alpha": 0.72, "epsilon": 0}')

    assert "only a steady state" in texts("fig01_as_printed", as_released)
    assert verdicts("fig01_as_printed", as_released) == {"not so"}
