"""In Li's and Selvam's figures, what a mark says of the paper follows from the data."""

import matplotlib.style
import numpy as np
import pytest
from matplotlib.text import Text

from reproductions.audit import style
from reproductions.audit.catalog import select
from tests.support.committed import stored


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
        ("li2010/fig01", ["not so"] * 5),
        ("li2010/fig01_branches", ["depends on the start"] * 2 + ["holds", "not so"]),
        ("li2010/fig01_starts", ["not so"] * 5),
        ("li2010/fig01_theorems", ["holds"] * 4),
        ("li2010/fig04", ["not so"]),
        ("selvam_praveen/fig02_endemic_point", ["not so as printed"] * 2),
        ("selvam_praveen/fig04", ["holds", "holds", "holds once corrected", "not so as printed"]),
    ],
)
def test_the_marks_of_the_committed_figures(figure, expected):
    assert outcomes(marks(figure)) == expected


def test_a_quoted_period_holds_where_the_orbit_has_it():
    data = stored("li2010/fig01").copy(deep=True)
    data["S"][:] = np.resize([0.2, 0.4, 0.6, 0.8], data.sizes["time"])
    holding = [text for text in marks("li2010/fig01", data) if text.endswith("(holds)")]
    assert holding == ["paper: period 4 at $a$ = 0.194 (holds)"]


def test_the_theorems_lines_fail_on_a_shifted_plane():
    data = stored("li2010/fig01_theorems")
    shifted = data.assign_coords(a=data["a"] + 0.1, k=data["k"] - 0.1)
    assert outcomes(marks("li2010/fig01_theorems", shifted)).count("not so") >= 3
