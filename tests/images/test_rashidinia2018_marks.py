"""What Rashidinia's figures and prose say agrees with the claims and the stored data."""

import re

import numpy as np
import pytest
from matplotlib.text import Text

from reproductions.audit import measured_value
from reproductions.audit.model.catalog import select
from reproductions.audit.report import pictures
from reproductions.rashidinia2018 import PAPER
from tests.support.committed import stored


def drawn(name, change=lambda data: data):
    [(_, figure)] = select([f"rashidinia2018/{name}"])
    return pictures.draw(figure, change(stored(f"rashidinia2018/{name}")))


def texts(figure):
    return [text.get_text().replace("\n", " ") for text in figure.findobj(Text)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fig01", {"not so"}),
        ("fig01_as_printed", {"holds once corrected"}),
        ("fig02", {"holds once corrected", "nearly, by our fit"}),
        ("fig03", set()),
        ("fig04", {"depends"}),
        ("fig06_threshold", {"holds once corrected", "depends"}),
    ],
)
def test_marks_give_the_verdicts_of_the_claims(name, expected):
    marks = {text for text in texts(drawn(name)) if text.startswith("paper:")}
    assert {mark.rpartition(" (")[2].rstrip(")") for mark in marks} == expected


def test_the_printed_birth_rate_is_drawn_from_files_without_the_comparison():
    def as_released(data):
        older = data.drop_vars([name for name in data.variables if name.startswith("compared_")])
        del older.attrs["findings"]
        return older.assign_attrs(parameters='{"alpha": 0.72, "epsilon": 0}')

    assert {"only a steady state", "paper: chaos"} <= set(
        texts(drawn("fig01_as_printed", as_released))
    )


def test_the_surface_leaves_out_orbits_that_diverge():
    def faces(change):
        figure = drawn("fig05", change)
        figure.draw_without_rendering()
        return [path.vertices for path in figure.axes[0].collections[0].get_paths()]

    every, some = faces(lambda data: data), faces(lambda data: data.where(data["h"] < 3.3))
    assert 0 < len(some) < len(every)
    assert np.isfinite(some).all()


def test_the_corrected_rate_is_always_called_our_inference():
    prose = [PAPER.summary, PAPER.finding, *PAPER.corrections.values(), *PAPER.inferred.values()]
    prose += [item.caption for item in PAPER.outputs]
    prose += [text for x in PAPER.conclusions for text in (x.reason, x.finding)]
    stating = [text for text in prose if re.search(r"\b1\.2\b", text)]
    assert len(stating) > 10
    assert [x for x in stating if "contact rate" not in x or "our inference" not in x] == []


def test_the_example_is_met_as_near_the_round_birth_rate_as_the_prose_says():
    entropy = stored("rashidinia2018/fig02_birth_rate")["entropy"]
    below, above = entropy.sel(alpha=[1.19999, 1.20001], method="nearest")
    assert below < 0.675975 < above


def test_a_fact_has_one_number_in_figures_tables_and_claims():
    data = {item.name: stored(PAPER.id_of(item)) for item in PAPER.outputs}
    row = data["table_evidence"].sel(reading="the correction")
    exponent = data["fig01"]["exponent"].values
    np.testing.assert_allclose(data["fig01_as_printed"]["compared_exponent"][1], exponent, 1e-6)
    assert measured_value(data["fig01"], "chaos") == exponent.max() == row["largest_exponent"]

    entropy = data["fig02_birth_rate"]["entropy"].sel(alpha=1.2)
    assert data["fig02"]["example_entropy"].item() == entropy.item() == row["entropy"].item()
    assert measured_value(data["fig02"], "unimodal-range") == row["band_merging"] - 3.255

    thresholds = data["fig06_threshold"]["threshold_by_level"].sel(level=0.001)
    assert measured_value(data["fig06"], "vaccination-threshold") == thresholds.sel(epsilon=0.002)
    assert (data["fig06"]["threshold"] == thresholds.sel(epsilon=[0.001, 0.0055])).all()
