"""Each label in Figs. 2 to 7 takes its verdict from the claims on its own statement."""

import json

import matplotlib.style
import matplotlib.text
import numpy as np
import pytest
import xarray as xr

from reproductions.audit import style
from reproductions.gabrick2024 import PAPER
from reproductions.gabrick2024.figures.plane_axes import lowest_free_rate
from tests.support.committed import stored
from tests.support.images import with_finding

FIGURES = {figure.name: figure for figure in PAPER.figures}


def labels(name, data):
    """The texts that quote the paper, each on one line."""
    with matplotlib.style.context(style.STYLE):
        drawn = FIGURES[name].draw(data)
    texts = [" ".join(text.get_text().split()) for text in drawn.findobj(matplotlib.text.Text)]
    return [quote.strip() for text in texts for quote in text.split("paper: ")[1:]]


@pytest.mark.parametrize(
    ("name", "claim", "statement"),
    [
        ("fig02", "fig2-period", "period"),
        ("fig04", "shrimp-period", "period 5"),
        ("fig05", "chaos-beta0-limit", "604"),
        ("fig05", "chaos-delta-limit", "0.624"),
        ("fig05", "chaos-at-high-vaccination", "0.95"),
        ("fig06", "chaos-omega-lower-limit", "0.48"),
        ("fig06", "chaos-v0-limit", "0.38"),
        ("fig06_threshold", "threshold-gamma-c", "70.47"),
        ("fig06_threshold", "threshold-beta1-fit", "0.4398"),
        ("fig07", "bistable-range-2", "0.17 to 0.20"),
        ("fig07", "bistable-range-3-end", "0.35 to 0.365"),
    ],
)
def test_a_claim_without_a_verdict_takes_it_from_its_own_label_alone(name, claim, statement):
    data = stored(f"gabrick2024/{name}")
    drawn = labels(name, with_finding(data, claim))
    [unmeasured] = [label for label in drawn if "could not be measured" in label]
    assert statement in unmeasured


def test_a_window_without_cycles_is_drawn_without_a_label():
    data = stored("gabrick2024/fig04")
    assert labels("fig04", data.assign(period=0 * data["period"])) == []


def test_the_planes_of_an_earlier_release_are_drawn_without_verdicts():
    data = stored("gabrick2024/fig06")
    older = data.drop_vars([x for x in data if x.startswith(("doubling", "endemic", "lost"))])
    del older.attrs["findings"]
    assert ["(" in label for label in labels("fig06", older)] == [False] * 4


@pytest.mark.parametrize(("beta0", "lowest"), [(50, 0), (800, 1)])
def test_a_plane_without_a_threshold_is_all_free_or_all_endemic(beta0, lowest):
    data = xr.Dataset(attrs={"overrides": json.dumps({"beta0": beta0})})
    found = lowest_free_rate(data, "beta1", [0.0, 1.0], np.full(2, np.nan))
    assert found.tolist() == [lowest, lowest]
