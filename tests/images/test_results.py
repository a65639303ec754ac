"""Each figure in figures/ and each table in data/ shows the data that is stored with it."""

import pytest

from reproductions.audit import Figure, Table
from reproductions.audit.report import outputs
from reproductions.audit.report.comparison import same_picture
from tests.support.committed import ROOT, stored
from tests.support.images import other_matplotlib
from tests.support.items import cases

pytestmark = pytest.mark.images


@pytest.mark.parametrize(("paper", "figure"), cases(Figure))
def test_figure(paper, figure):
    data, path = stored(paper.id_of(figure)), paper.output_path(figure)
    if reason := other_matplotlib(data):
        pytest.skip(reason)
    # `make figures` has drawn it, unless the data or the drawing code has changed since.
    made = outputs.made_from(figure, (ROOT / paper.data_path(figure)).read_bytes())
    if not same_picture(made, (ROOT / path).read_bytes()):
        pytest.fail(f"{path} is not what its data gives; run `make figures ONLY={paper.id}`")


@pytest.mark.parametrize(("paper", "table"), cases(Table))
def test_table(paper, table):
    made = outputs.render(table, stored(paper.id_of(table)))
    assert made.splitlines() == (ROOT / paper.output_path(table)).read_bytes().splitlines()
