"""Gabrick's committed data under a seasonal campaign follow from Eqs. 1-5."""

import dataclasses
import json

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from reproductions.audit import Run
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.sec4_band_amplitudes import branches
from reproductions.gabrick2024.experiments import band_planes, bands, sampling_years
from reproductions.gabrick2024.experiments.band_detection import found_bands
from reproductions.gabrick2024.experiments.bands import RECORD, XI, longest_interval
from reproductions.gabrick2024.experiments.sampling_years import (
    AS_PRINTED,
    CORRECTED,
    NO_ALLOWANCE,
    best_record,
)
from reproductions.gabrick2024.figures.fig08_sections import MOVING
from reproductions.gabrick2024.model import FLOOR, PAPER_STEP
from tests.support.committed import assert_exponents_agree, sample, stored

each_plane = pytest.mark.parametrize(
    "plane", printed.BAND_PLANES, ids=lambda plane: str(plane.number)
)


def recomputed(plane, settings, cells):
    omega_v, xi = (xr.DataArray(cells[name].values, dims="cell") for name in ("omega_v", "xi"))
    return band_planes.scan(Run(), plane, settings, omega_v, xi)["exponents"]


def assert_cells_agree(fresh, committed):
    # In a band, irregular spells amplify rounding, which then decides a cell's last digits.
    assert_exponents_agree(fresh, committed, regular_below=-0.1, scatter=0.03, strays=0.2)


@pytest.mark.recomputes("gabrick2024/fig08", "gabrick2024/fig09", "gabrick2024/fig10")
@each_plane
def test_planes(plane):
    data = stored(f"gabrick2024/fig{plane.number:02}")
    settings = band_planes.BandGrid(**json.loads(data.attrs["settings"]))
    anywhere = sample(data["exponents"], 96, "omega_v", "xi")
    assert_cells_agree(recomputed(plane, settings, anywhere), anywhere)

    cells = data["exponents"].stack(place=("omega_v", "xi"))
    regular = sample(cells[cells < -0.15], 64, "place")
    gaps = np.abs(recomputed(plane, settings, regular).values - regular.values)
    assert np.mean(gaps < 1e-4) > 0.6


@pytest.mark.recomputes("gabrick2024/table_band_settings")
@each_plane
def test_settings_table(plane):
    data = stored("gabrick2024/table_band_settings")["exponents"].sel(figure=plane.number)
    lowest = np.argsort(data.sel(settings="paper").values)[:8]
    tight = []
    for name, settings in band_planes.COMPARED.items():
        cells = data.sel(settings=name).isel(cell=[*lowest, *range(24)])
        gaps = np.abs(recomputed(plane, settings, cells).values - cells.values)
        assert np.median(gaps) < 0.03
        tight += list(gaps[:8] < 1e-4)
    assert np.mean(tight) > 0.3


@pytest.mark.recomputes("gabrick2024/fig08_sections")
def test_sections():
    data, run = stored("gabrick2024/fig08_sections"), Run()
    band = printed.BANDS["II"]
    fresh = bands.line(run, band.described)
    onsets = [bands.onset(periods) for periods in fresh["period"].values]
    assert_allclose(onsets, data["line_onset"].sel(band=band.name), atol=bands.RESOLUTION)
    [line] = np.flatnonzero(np.isclose(data["omega_v"], band.corrected))
    periodic = {"xi": slice(0.03, 0.04), "time": data["time"]}
    close = np.isclose(fresh["i"].sel(periodic), data["i"][line].sel(periodic), rtol=1e-4, atol=0)
    assert close.all(axis=-1).mean() > 0.8


def test_the_onsets_that_are_drawn_range_most_widely():
    onsets = stored("gabrick2024/fig08_sections")["line_onset"]
    spans = (onsets.max("year") - onsets.min("year")).fillna(0)
    assert set(spans.sortby(spans)["band"].values[-len(MOVING) :]) == set(MOVING)


@pytest.mark.recomputes("gabrick2024/fig08_years")
def test_year_search():
    data = stored("gabrick2024/fig08_years")
    search = dataclasses.replace(
        sampling_years.YearSearch(**json.loads(data.attrs["settings"])), years=1600
    )
    fresh = sampling_years.years_showing(Run(), search, sampling_years.PROTOCOLS[CORRECTED])
    committed = data["seen"].sel(protocol=CORRECTED, year=slice(search.years)).values > 0
    assert (fresh & committed).sum() > 0.8 * (fresh | committed).sum()
    assert best_record(fresh) == RECORD

    for protocol in sampling_years.PROTOCOLS:
        row = data.sel(protocol=protocol)
        shown = sampling_years.in_record(row["seen"].values > 0, RECORD[1] - RECORD[0] + 1)
        np.testing.assert_array_equal(shown.sum(axis=0), row["points_shown"])
        if not sampling_years.PROTOCOLS[protocol].fitted:
            trials = sampling_years.null_distribution(row["seen"].values[None] > 0, 500)
            assert_allclose(trials / 500, row["trials"] / search.trials, atol=0.08)


def test_the_search_singles_out_the_years_that_the_claims_use():
    data = stored("gabrick2024/fig08_years")
    assert tuple(data["record"].values) == RECORD
    best, finders = data["score"], [CORRECTED, NO_ALLOWANCE, AS_PRINTED]
    assert (data["points_shown"].sel(protocol=finders).idxmax("year") == RECORD[1]).all()
    for protocol in (CORRECTED, AS_PRINTED):
        row = data.sel(protocol=protocol)
        assert best_record(row["seen"].values > 0) == RECORD
        assert (row["points_shown"] == best.sel(protocol=protocol)).sum() == 1
    assert best.drop_sel(protocol=finders).max() < best.sel(protocol=finders).min()
    as_good = data["trials"].where(data["best"] >= best).sum("best") / data["trials"].sum("best")
    assert as_good.sel(protocol=CORRECTED) < 0.002
    assert (as_good.drop_sel(protocol=[CORRECTED, NO_ALLOWANCE]) > 0.05).all()


def test_the_search_finds_a_planted_record_that_chance_does_not():
    seen = np.random.default_rng(0).random((len(printed.BAND_POINTS), 1000)) < 0.02
    seen[:, 690:710] = False
    seen[:7, 700] = seen[7:, 702] = True
    assert best_record(seen) == (700, 702)
    assert sampling_years.null_distribution(seen[None], 200)[-1] == 0


def test_chance_may_take_a_rival_for_one_band_only():
    seen = np.zeros((2, len(printed.BAND_POINTS), 100), bool)
    seen[1] = True
    most = max(len(band.points) for band in printed.BANDS.values())
    assert sampling_years.null_distribution(seen, 10)[most] == 10


def test_the_allowance_on_i_is_about_what_one_step_changes():
    times = {"transient": RECORD[0], "duration": RECORD[1] - RECORD[0] + PAPER_STEP}
    changes = []
    for name, xi in {(point.band, point.xi) for point in printed.BAND_POINTS}:
        band = printed.BANDS[name]
        [i] = bands.nearby_runs(Run(), band.described, xi, runs=8, dt=PAPER_STEP, **times)
        on_section, one_step_on = (i[:, k :: round(1 / PAPER_STEP)] for k in (0, 1))
        changes.append(np.median(np.abs(one_step_on / on_section - 1)[on_section > FLOOR]))
    assert np.median(changes) == pytest.approx(sampling_years.ONE_STEP, rel=0.35)


def test_branches_ignores_stray_runs_and_points_below_the_floor():
    points = np.tile([1e-9, 0.002, 0.03], (20, 1))
    points[:2, 2], points[10:, 1] = 0.08, 0.001
    assert branches(points) == [0.03, 0.002, 0.001]


@each_plane
def test_the_grid_resolves_every_band(plane):
    grid = band_planes.frequencies(plane, band_planes.STANDARD.columns)
    assert (np.diff(grid) > 0).all()
    for low, high in plane.zooms or [plane.span]:
        assert ((low <= grid) & (grid <= high)).sum() >= 200
    for band in plane.bands:
        assert band.omega_v in grid
        assert (np.abs(grid - band.omega_v) <= 0.003).sum() >= 5


@each_plane
def test_the_bands_that_the_figures_call_unnamed_are_there(plane):
    found = found_bands(stored(f"gabrick2024/fig{plane.number:02}")["exponents"], plane)
    least = min(each.size for each in found if each.name)
    for years in band_planes.UNNAMED.get(plane, ()):
        [size] = [x.size for x in found if not x.name and abs(x.omega_v - 2 * np.pi / years) < 0.01]
        assert size > least / 10


def test_cycles_sees_through_a_drift_but_not_through_noise():
    random, years = np.random.default_rng(0), np.arange(2 * bands.REACH + 1)
    drifting = [np.resize(random.normal(0, 3, 5 * n), len(years)) + 0.05 * years for n in (1, 2, 4)]
    levels = np.array([*drifting, random.normal(0, 3, len(years))])
    assert list(bands.cycles(np.exp(levels), printed.BANDS["IV"])) == [1, 2, 4, 0]


def test_stretch_bridges_lone_gaps_and_ignores_lone_cells():
    holds = (XI >= 0.04) & (XI <= 0.07)
    holds[[25, 250, 450]] ^= True
    assert longest_interval(holds) == (0.04, 0.07)
    assert longest_interval(XI > 0.0993) == (None, None)
