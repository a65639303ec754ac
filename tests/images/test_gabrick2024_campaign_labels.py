"""The figures of Secs. IV and V judge the paper's statements as the claims do, from their data."""

import re

import matplotlib.text
import numpy as np
import pandas as pd
import pytest

from reproductions.audit.catalog import select
from tests.support.committed import ROOT, stored

CORRECTED = "holds once corrected"
# What a figure may say of a claim with each verdict.
WORDS = {
    "reproduced": "holds",
    "corrected": CORRECTED,
    "contradicted": "not so( for most)?",
    "undetermined": "depends on its sense|only in long runs",
}


def said(name, change=lambda data: data):
    """The labels of the paper's statements, each on one line."""
    [(_, item)] = select([f"gabrick2024/{name}"])
    texts = item.draw(change(stored(f"gabrick2024/{name}"))).findobj(matplotlib.text.Text)
    parts = (part for text in texts for part in text.get_text().split("\n\n"))
    return [" ".join(part.split()) for part in parts if part.startswith("paper:")]


@pytest.mark.parametrize(
    ("name", "claims"),
    [
        ("fig10", {"suppressed": "band-10-i-exists"}),
        ("fig08_branches", {"0.027": "band-8-ii-route", "0.01 ": "band-9-iii-route"}),
        ("fig08_drift", {"0.000002": "band-8-iv-trough", "0.006842": "band-8-iii-amplitudes"}),
        ("fig08_sections", {"0.076": "band-8-i-onset", "0.042": "band-8-ii-first-doubling"}),
        ("fig11", {"0.75": "chaotic-fraction-0.18", "period 1": "basin-periods"}),
        (
            "fig12",
            {
                "large range": "control-period-1-takes-over",
                "destroy": "control-destroys-periodic-basins",
                "a few slow": "control-greatest-share-0.18",
                "peaks": "control-greatest-share-0.36",
            },
        ),
        ("fig13", {"0.025 ": "peak-periodic-0.18", "0.041": "peak-chaotic-0.36"}),
        ("fig13_all_maxima", {"down to": "peak-lowest-chaotic"}),
        ("fig13_levels", {"low l": "time-at-low-infection", "thr": "time-below-common-threshold"}),
    ],
)
def test_a_label_agrees_with_its_claim(name, claims):
    verdicts = pd.read_csv(ROOT / "data" / "claims.csv", index_col="id")["verdict"]
    labels = said(name)
    for words, claim in claims.items():
        # Of a printed and a corrected panel, the corrected one comes last.
        label = [label for label in labels if words in label][-1]
        assert re.search(rf"\(({WORDS[verdicts[f'gabrick2024/{claim}']]})\)", label), label


@pytest.mark.parametrize(
    ("name", "variables"),
    [
        ("fig10", ["exponents"]),
        ("fig08_drift", ["i"]),
        ("fig08_sections", ["i"]),
        ("fig11", ["share", "period", "counted"]),
        ("fig12", ["sigma", "delta", "resonant_sigma"]),
        ("fig12_resonances", ["sigma", "resonant_sigma", "check_sigma"]),
        ("fig12_transients", ["greatest_sigma", "resonant_sigma"]),
        ("fig13", ["top_i"]),
        ("fig13_levels", ["years_below", "top_i", "mean_i"]),
    ],
)
def test_nothing_holds_where_nothing_was_measured(name, variables):
    labels = said(name, lambda data: data.assign({x: data[x] * np.nan for x in variables}))
    assert labels
    assert not [label for label in labels if "(holds" in label]
