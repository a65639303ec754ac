"""Each figure, drawn from draft data that `make figures` never touches, matches its baseline."""

import io

import pytest

from reproductions.audit import Figure
from reproductions.audit.report import pictures
from tests.support.images import comparison, draft, other_matplotlib
from tests.support.items import cases

pytestmark = pytest.mark.images


def compared(case):
    paper, figure = case.values
    mark = pytest.mark.mpl_image_compare(**comparison(paper.id, figure.name))
    return pytest.param(*case.values, id=case.id, marks=mark)


@pytest.mark.parametrize(("paper", "figure"), [compared(case) for case in cases(Figure)])
def test_figure(paper, figure):
    data = draft(paper, figure)
    drawn = pictures.draw(figure, data)
    if reason := other_matplotlib(data):
        drawn.savefig(io.BytesIO(), dpi=40)  # it must still be possible to draw it
        pytest.skip(reason)
    return drawn
