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
from reproductions.gabrick2024.experiments import band_planes, band_years, bands
from reproductions.gabrick2024.experiments.band_years import AS_PRINTED, CORRECTED, best_record
from reproductions.gabrick2024.experiments.bands import RECORD, XI, stretch
from reproductions.gabrick2024.model import CAMPAIGN, FLOOR, PAPER_STEP, START
from sircore import orbit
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
    data = stored("gabrick2024/fig08_sections")
    # The upper ends of the lines lie in the bands, save where the text has chaos return.
    cells = data["i"].isel(cell=slice(-32, None, 4))
    beta1 = xr.DataArray(
        [printed.BANDS[name].plane.beta1 for name in data["band"].values], dims="line"
    )
    params = {name: xr.DataArray(cells[name].variable) for name in ("omega_v", "xi")}
    fresh = orbit(
        CAMPAIGN.with_step(json.loads(data.attrs["settings"])["dt"]),
        START,
        transient=float(data["time"][0]),
        duration=data.sizes["time"] - 1,
        every=1,
        params=params | {"beta1": beta1},
    )["i"].transpose(*cells.dims)
    assert np.isclose(fresh, cells, rtol=1e-4, atol=0).all(axis=-1).mean() > 0.4
    assert_allclose(fresh.mean(), cells.mean(), rtol=0.1)


@pytest.mark.recomputes("gabrick2024/fig08_drift")
def test_drift():
    fresh = bands.drift.compute(Run(), bands.drift.settings["standard"])["i"]
    committed = stored("gabrick2024/fig08_drift")["i"]
    # Up to their first irregular spell, these two orbits do not amplify rounding.
    calm = {"band": ["I", "IV"], "time": slice(0, 1000)}
    assert_allclose(fresh.sel(calm), committed.sel(calm), rtol=1e-5)
    assert_allclose(fresh.mean("time"), committed.mean("time"), rtol=0.1)


@pytest.mark.recomputes("gabrick2024/fig08_years")
def test_year_search():
    data = stored("gabrick2024/fig08_years")
    search = dataclasses.replace(
        band_years.YearSearch(**json.loads(data.attrs["settings"])), years=1600
    )
    fresh = band_years.years_showing(Run(), search, CORRECTED)
    committed = data["seen"].sel(protocol=CORRECTED, year=slice(search.years)).values > 0
    assert (fresh & committed).sum() > 0.8 * (fresh | committed).sum()
    assert best_record(fresh) == RECORD

    for protocol in band_years.PROTOCOLS:
        row = data.sel(protocol=protocol)
        shown = band_years.in_record(row["seen"].values > 0, RECORD[1] - RECORD[0] + 1)
        np.testing.assert_array_equal(shown.sum(axis=0), row["points_shown"])
        assert_allclose(
            band_years.by_chance(shown, 500) / 500, row["trials"] / search.trials, atol=0.08
        )


def test_the_search_singles_out_the_years_that_the_claims_use():
    data = stored("gabrick2024/fig08_years")
    assert tuple(data["record"].values) == RECORD
    best = data["points_shown"].max("year")
    for protocol in (CORRECTED, AS_PRINTED):
        row = data.sel(protocol=protocol)
        assert best_record(row["seen"].values > 0) == RECORD
        assert (row["points_shown"] == best.sel(protocol=protocol)).sum() == 1
    assert best.drop_sel(protocol=[CORRECTED, AS_PRINTED]).max() < best.sel(protocol=AS_PRINTED)
    as_good = data["trials"].where(data["best"] >= best).sum("best") / data["trials"].sum("best")
    assert as_good.sel(protocol=CORRECTED) < 0.001
    assert (as_good.drop_sel(protocol=[CORRECTED, AS_PRINTED]) > 0.05).all()


def test_the_search_finds_a_planted_record_that_chance_does_not():
    seen = np.random.default_rng(0).random((len(printed.BAND_POINTS), 1000)) < 0.02
    seen[:, 690:710] = False
    seen[:7, 700] = seen[7:, 702] = True
    assert best_record(seen) == (700, 702)
    assert band_years.by_chance(band_years.in_record(seen, 3), 200)[-1] == 0


def test_the_allowance_on_i_is_about_what_one_step_changes():
    times = {"transient": RECORD[0], "duration": RECORD[1] - RECORD[0] + PAPER_STEP}
    changes = []
    for name, xi in {(point.band, point.xi) for point in printed.BAND_POINTS}:
        band = printed.BANDS[name]
        [i] = bands.nearby_runs(Run(), band.described, xi, runs=8, dt=PAPER_STEP, **times)
        on_section, one_step_on = (i[:, k :: round(1 / PAPER_STEP)] for k in (0, 1))
        changes.append(np.median(np.abs(one_step_on / on_section - 1)[on_section > FLOOR]))
    assert np.median(changes) == pytest.approx(band_years.ONE_STEP, rel=0.35)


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


def test_cycles_sees_through_a_drift_but_not_through_noise():
    random, years = np.random.default_rng(0), np.arange(2 * bands.REACH + 1)
    drifting = [np.resize(random.normal(0, 3, 5 * n), len(years)) + 0.05 * years for n in (1, 2, 4)]
    levels = np.array([*drifting, random.normal(0, 3, len(years))])
    assert list(bands.cycles(np.exp(levels), printed.BANDS["IV"])) == [1, 2, 4, 0]


def test_stretch_bridges_lone_gaps_and_ignores_lone_cells():
    holds = (XI >= 0.04) & (XI <= 0.07)
    holds[[25, 250, 450]] ^= True
    assert stretch(holds) == (0.04, 0.07)
    assert np.isnan(stretch(XI > 0.0993)).all()
