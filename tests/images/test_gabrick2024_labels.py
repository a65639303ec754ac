"""What Figs. 2 to 7 say of the paper's statements follows from the data that they are given."""

import json

import matplotlib.style
import matplotlib.text
import numpy as np
import pytest
import xarray as xr

from reproductions.audit import style
from reproductions.gabrick2024 import PAPER
from reproductions.gabrick2024.figures.plane_axes import lowest_free_rate
from reproductions.gabrick2024.figures.printed_limits import range_label
from tests.support.committed import stored

FIGURES = {figure.name: figure for figure in PAPER.figures}


def verdicts(name, change=lambda data: data):
    """The bracket of each label that quotes the paper, in alphabetical order."""
    with matplotlib.style.context(style.STYLE):
        drawn = FIGURES[name].draw(change(stored(f"gabrick2024/{name}")))
    texts = [" ".join(text.get_text().split()) for text in drawn.findobj(matplotlib.text.Text)]
    quoted = [text.partition("paper: ")[2] for text in texts if "paper: " in text]
    return sorted(text.rpartition(" (")[2].partition(")")[0] for text in quoted)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fig02", ["a slip"]),
        ("fig04", ["undetermined"]),
        ("fig05", ["holds", "holds", "nearly"]),
        ("fig06", ["holds", "holds", "nearly; thin bands go further", "not so"]),
        ("fig06_threshold", ["holds", *["holds once corrected"] * 4, "not so"]),
        ("fig07", ["holds", "holds", "nearly"]),
        ("fig07_branches", ["holds", "holds", "nearly"]),
        ("fig07_log", ["holds once corrected"] * 2),
    ],
)
def test_the_labels_give_the_verdicts_of_the_claims(name, expected):
    assert [verdict.partition(":")[0] for verdict in verdicts(name)] == expected


def test_without_chaos_the_limits_hold_and_chaos_at_high_rates_does_not():
    def calm(data):
        return data.assign({key: -abs(data[key]) for key in ("exponent_beta0", "exponent_delta")})

    assert verdicts("fig05", calm) == ["holds", "holds", "not so"]


def test_a_window_without_cycles_is_drawn_without_a_verdict():
    assert verdicts("fig04", lambda data: data.assign(period=0 * data["period"])) == []


@pytest.mark.parametrize("found", [None, (0.35, np.nan), (0.35, 0.38)])
def test_a_range_that_is_absent_or_far_off_does_not_hold(found):
    assert range_label(("0.35", "0.365"), found).endswith("(not so)")


@pytest.mark.parametrize(("beta0", "lowest"), [(50, 0), (800, 1)])
def test_a_plane_without_a_threshold_is_all_free_or_all_endemic(beta0, lowest):
    data = xr.Dataset(attrs={"overrides": json.dumps({"beta0": beta0})})
    found = lowest_free_rate(data, "beta1", [0.0, 1.0], np.full(2, np.nan))
    assert found.tolist() == [lowest, lowest]
