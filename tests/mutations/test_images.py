"""A figure with a curve missing or shifted fails under plain `pytest`, with no flag."""

import pytest

from reproductions.audit.catalog import select
from tests.support.images import draft, other_matplotlib

FIGURES = """gabrick2024/fig02 li2010/fig01 rashidinia2018/fig06 selvam_praveen/fig04
    steklain2021/fig04"""
SPOILED = """
import numpy as np

from reproductions.audit import outputs
from tests.images.test_baselines import test_figure
from tests.support.images import draft


def longest_curve(paper, figure):
    drawn = outputs.draw(figure, draft(paper, figure))
    curves = [line for ax in drawn.axes for line in ax.lines if line.get_linestyle() != "None"]
    return drawn, max(curves, key=lambda line: len(line.get_xdata()))


def test_missing(paper, figure):
    drawn, curve = longest_curve(paper, figure)
    curve.remove()
    return drawn


def test_shifted(paper, figure):
    drawn, curve = longest_curve(paper, figure)
    curve.set_xdata(np.asarray(curve.get_xdata()) + np.ptp(curve.axes.get_xlim()) / 200)
    return drawn


test_missing.pytestmark = test_shifted.pytestmark = test_figure.pytestmark
"""


def test_spoiled_figures_fail_and_whole_ones_pass(checkout, plain_pytest):
    if reason := other_matplotlib(draft(*select(FIGURES.split())[0])):
        pytest.skip(reason)
    (checkout / "tests" / "images" / "test_spoiled.py").write_text(SPOILED, "utf-8")
    results = plain_pytest("tests/images/test_spoiled.py", ONLY=FIGURES)
    for figure in FIGURES.replace("/", "-").split():
        assert results[f"test_figure[{figure}]"] == ""
        for fault in ("missing", "shifted"):
            assert "Image files did not match" in results[f"test_{fault}[{figure}]"]
