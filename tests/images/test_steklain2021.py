"""What Steklain's figures and prose say in words must follow from the data."""

import matplotlib.style
import numpy as np
import pytest
from matplotlib.text import Text
from scipy.signal import argrelmin

from reproductions.audit import style
from reproductions.audit.report import pictures
from reproductions.steklain2021 import PAPER
from reproductions.steklain2021.experiments.alignment import is_marked
from reproductions.steklain2021.experiments.features import shapes
from reproductions.steklain2021.experiments.transients import chaotic_share, is_chaotic
from reproductions.steklain2021.experiments.waves import contour_shift, heights
from tests.support.committed import stored

FIGURES = {figure.name: figure for figure in PAPER.figures}


def data_of(name):
    return stored(f"{PAPER.id}/{name}")


def words(name, data=None):
    with matplotlib.style.context(style.STYLE):
        drawn = pictures.draw(FIGURES[name], data_of(name) if data is None else data)
    return [text.get_text() for text in drawn.findobj(Text)]


def test_every_claim_on_a_figure_is_named_by_one():
    named = {claim.name for figure in PAPER.figures for claim in PAPER.shown_by(figure)}
    assert {claim.name for claim in PAPER.claims if "Fig." in claim.where} <= named
    assert all(figure.says for figure in PAPER.figures)


def test_no_region_is_named_where_there_is_none():
    data = data_of("fig01_lyapunov")
    calm = data.assign(exponent=-abs(data["exponent"]), log_sali=0 * data["log_sali"])
    names = {"called\nchaotic", "stable", "chaotic"}
    assert names <= set(words("fig01_lyapunov"))
    assert not names & set(words("fig01_lyapunov", calm))


def test_the_marked_cells_and_the_chaotic_ones_hardly_overlap():
    data = data_of("fig01_lyapunov")
    marked, chaotic = is_marked(data["log_sali"]), is_chaotic(data)
    assert (marked & chaotic).sum() < 0.005 * min(marked.sum(), chaotic.sum())
    assert (marked & (data["period"] > 0)).sum() > 0.99 * marked.sum()


def test_each_rate_of_vaccination_shrinks_the_marks():
    assert (shapes(data_of("fig02")["log_sali"])["share"].diff("p") < 0).all()


def test_chaos_at_low_r0_is_a_transient_that_covers_nearly_half():
    chaotic = is_chaotic(data_of("fig02_transients")).sel(p=0, R0=slice(11.9))
    assert 0.4 < chaotic.isel(transient=0).mean() < 0.5
    assert not chaotic.isel(transient=-1).any()


def test_vaccination_takes_thousands_of_years_to_remove_chaos():
    shares = chaotic_share(data_of("fig02_transients"))
    left = (shares.sel(p=0.7) / shares.sel(p=0)).assign_coords(transient=shares["transient"] / 50)
    assert left.sel(transient=slice(400)).min() > 0.9
    assert left.sel(transient=slice(1600)).min() > 0.4
    assert left.sel(transient=slice(12_000, None)).max() < 0.1


def test_vaccination_weakens_the_chaos_from_the_first():
    early = data_of("fig02_transients").isel(transient=0)
    strength = early["exponent"].where(is_chaotic(early)).mean(["R0", "delta"])
    assert strength.sel(p=0.7) < 0.8 * strength.sel(p=0)


def test_what_is_said_of_the_printed_death_rate():
    data = data_of("fig02_death_rates")
    without, vaccinated = chaotic_share(data).values
    assert 0 < 2 * without < vaccinated < 0.01
    assert not (is_chaotic(data) & ((data["R0"] > 7) | (data["delta"] < 0.1))).any()
    assert (data["period"].sel(R0=18, method="nearest") > 0).all()


def test_only_per_year_is_the_line_of_fig04_upright_beside_that_of_fig03():
    printed = data_of("fig02_death_rates")
    assert printed["shift_with_p"] > 2 * printed["shift_with_delta"]
    with_delta, with_p = (
        contour_shift(heights(data_of(name)["first"]), across=across)
        for name, across in [("fig03", "delta"), ("fig04", "p")]
    )
    assert with_delta > 10 * with_p
    assert with_delta == pytest.approx(printed["shift_with_delta"].item(), rel=0.15)


def test_seasons_raise_the_first_wave_everywhere_and_later_ones_on_average():
    first, later = (
        heights(data_of("fig03")[name]).isel(delta=[0, -1]).diff("delta")
        for name in ("first", "later")
    )
    assert first.min() > 0
    assert first.sel(R0=slice(10, None)).max() < 0.009
    assert later.min() < 0 < later.mean()


def test_each_stripe_of_fig03_is_one_more_season_of_waiting_for_the_second_wave():
    """From s = 0, births bring i back to its height after about 2 / (mu R0)."""
    later = data_of("fig03")["later"].isel(delta=-1).sel(R0=slice(18, None))
    [dips] = argrelmin(later.values, order=5)
    waits = 2 / (0.0002 * later["R0"].values[dips])
    assert len(waits) >= 4
    assert -np.diff(waits).mean() == pytest.approx(50, rel=0.1)  # the grid blurs each gap
