"""What Steklain's figures say in words must follow from their data, and agree with the claims."""

import csv

import matplotlib.style
import numpy as np
import pytest
from matplotlib.text import Text

from reproductions.audit import outputs, style
from reproductions.steklain2021 import PAPER
from reproductions.steklain2021.figures.scales import exponent_plane
from tests.support.committed import ROOT, stored

FIGURES = {figure.name: figure for figure in PAPER.figures}


def data_of(name):
    return stored(f"{PAPER.id}/{name}")


def words(name, data=None):
    with matplotlib.style.context(style.STYLE):
        drawn = outputs.draw(FIGURES[name], data_of(name) if data is None else data)
    return "\n".join(text.get_text() for text in drawn.findobj(Text))


def claim_row(name):
    with (ROOT / "data" / "claims.csv").open(encoding="utf-8-sig") as file:
        return next(row for row in csv.DictReader(file) if row["id"] == f"{PAPER.id}/{name}")


def test_every_claim_on_a_figure_is_named_by_one():
    named = {claim.name for figure in PAPER.figures for claim in PAPER.shown_by(figure)}
    assert {claim.name for claim in PAPER.claims if "Fig." in claim.where} <= named
    assert all(figure.says and figure.claims for figure in PAPER.figures)


def test_the_chaotic_shares_in_titles_are_the_claims():
    lines = words("fig02_death_rates").splitlines()
    shares = [line.split()[-1] for line in lines if "chaotic on" in line]
    listed = claim_row("vaccination-reduces-chaos")["detail"].replace(",", " ").split()
    assert len(shares) == 5
    assert set(shares) <= set(listed)


def test_the_marked_share_in_fig01_is_the_claims():
    [title] = [line for line in words("fig01").splitlines() if line.endswith("of the plane")]
    assert f"SALI marks {title.partition(' on ')[2]}" in claim_row("sali-marks-chaos")["detail"]


def test_the_papers_statements_are_marked_as_the_claims_judge_them():
    said = words("fig02_death_rates")
    assert claim_row("chaos-at-low-delta")["verdict"] == "contradicted"
    assert r"low $\delta$ (not so)" in said
    assert claim_row("measles-chaos")["verdict"] == "undetermined"
    assert r"can be chaotic (depends on $\mu$)" in said


def test_those_marks_follow_the_data():
    data = data_of("fig02_death_rates")
    described = (data["R0"] > 15) & (data["delta"] < 0.1)
    said = words("fig02_death_rates", data.assign(chaotic=0 * data["chaotic"] + described))
    assert said.count("(holds)") == 2


def test_no_chaos_and_no_false_alarm_is_named_where_there_is_none():
    data = data_of("fig01_lyapunov")
    calm = data.assign(
        chaotic=0 * data["chaotic"],
        mean_log_sali=0 * data["mean_log_sali"],
        stable_among_called=np.nan,
    )
    for phrase in ("true chaos", "but SALI calls it", "over 99%"):
        assert phrase in words("fig01_lyapunov")
        assert phrase not in words("fig01_lyapunov", calm)


def test_the_exponents_scale_changes_colour_at_zero():
    _, [ax] = style.panels(height=2)
    scale = exponent_plane(ax, data_of("fig01")).norm
    exponents = np.array([-0.1, -1e-4, 0, 1e-4, 0.01])
    assert list(np.sign(scale(exponents) - 0.5)) == list(np.sign(exponents))
    assert list(scale.inverse(scale(exponents))) == pytest.approx(exponents)
