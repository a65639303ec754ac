"""In Li's and Selvam's figures, what a mark says of the paper follows from its claims."""

import matplotlib.style
import pytest
from matplotlib.text import Text

from reproductions.audit import style
from reproductions.audit.model.catalog import select
from tests.support.committed import stored
from tests.support.images import with_finding


def marks(figure, data=None):
    [(paper, item)] = select([figure])
    data = stored(f"{paper.id}/{paper.data_path(item).stem}") if data is None else data
    with matplotlib.style.context(style.STYLE):
        texts = {text.get_text().replace("\n", " ") for text in item.draw(data).findobj(Text)}
    return sorted(text for text in texts if "paper: " in text)


def outcomes(texts):
    return sorted(text[text.rindex("(") + 1 : -1] for text in texts)


@pytest.mark.parametrize(
    ("figure", "expected"),
    [
        (
            "li2010/fig01",
            ["not so", "not so: diverges", *["not so: fixed point"] * 2, "not so: unstable"],
        ),
        ("li2010/fig01_branches", ["depends"] * 3 + ["not so"]),
        ("li2010/fig01_theorems", ["holds"] * 4),
        ("li2010/fig02", []),
        ("li2010/fig03", []),
        ("li2010/fig04", ["not so: fixed point"]),
        ("selvam_praveen/fig01", ["depends"]),
        ("selvam_praveen/fig01_alpha", ["depends", "holds", "holds"]),
        ("selvam_praveen/fig02_endemic_point", ["holds once corrected"] * 2),
        ("selvam_praveen/fig04", ["holds", "holds", "holds once corrected"]),
    ],
)
def test_the_marks_of_the_committed_figures(figure, expected):
    assert outcomes(marks(figure)) == expected


@pytest.mark.parametrize(
    ("figure", "claim", "words"),
    [
        ("li2010/fig01", "period-5", "period 5"),
        ("li2010/fig01_branches", "tangent-bifurcation", "Tangent"),
        ("li2010/fig01_theorems", "theorem-2.4", "Theorem 2.4"),
        ("selvam_praveen/fig01_alpha", "example-2-r0", "Example 2"),
        ("selvam_praveen/fig04", "example-4-r0-0.068", "0.068"),
    ],
)
def test_a_claim_changes_its_own_mark_and_no_other(figure, claim, words):
    after = marks(figure, with_finding(stored(figure), claim, verdict="contradicted", miss="slip"))
    [changed] = set(after) - set(marks(figure))
    assert words in changed
