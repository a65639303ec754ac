import numpy as np
import pytest
import xarray as xr
from scipy import ndimage

from reproductions.audit import Run
from reproductions.audit.model.claims import NotMeasuredError
from reproductions.steklain2021.experiments import setting_search, waves
from reproductions.steklain2021.experiments.alignment import deviations, is_marked, sali_of_tangents
from reproductions.steklain2021.experiments.features import described, shapes
from reproductions.steklain2021.experiments.grids import (
    CAREFUL,
    OPENING,
    QUICK,
    Plane,
    Steps,
    along_cells,
    seasonal,
)
from reproductions.steklain2021.experiments.inferred_setting import LENGTH, inferred_params
from reproductions.steklain2021.experiments.planes import inferred_sali
from reproductions.steklain2021.experiments.transients import (
    chaotic_share,
    exponents_after,
    is_chaotic,
)
from reproductions.steklain2021.model import SI, SIR, SIRV, STARTS
from sircore import axis, orbit
from tests.support.committed import sample, stored

HALVED = Steps(fine=QUICK.fine / 2, coarse=QUICK.coarse / 2)
# The last bit that is stored.
SALI_BIT, EXPONENT_BIT, PEAK_BIT = 2.0**-6, 2.0**-16, 2.0**-18


def cells_of(data, count):
    return sample(data, count, *(name for name in ("p", "R0", "delta") if name in data.dims))


def params_of(cells):
    names = [name for name in ("p", "R0", "delta") if name in cells.coords and cells[name].ndim]
    swept = {name: along_cells(cells[name]) for name in names}
    return inferred_params(Run(), SI, **swept)


def assert_sali_agrees(fresh, committed, *, regular):
    """Below 1e-6 rounding shows in SALI, and chaotic orbits part between processors."""
    gap = abs(fresh.clip(-6).values - committed.clip(-6).values)[regular.values]
    assert (gap <= 2 * SALI_BIT)[~np.isnan(gap)].mean() >= 0.9
    assert (is_marked(fresh).values == is_marked(committed).values).mean() >= 0.93


@pytest.mark.recomputes("steklain2021/fig01", "steklain2021/fig02")
def test_sali_planes():
    cells = cells_of(stored("steklain2021/fig01"), 512)
    fresh = inferred_sali(params_of(cells), QUICK)
    assert_sali_agrees(fresh["log_sali"], cells["log_sali"], regular=cells["delta"] < 0.03)
    assert (fresh["underflow"] == cells["underflow"]).mean() >= 0.99


@pytest.mark.parametrize(("mu", "r_differs_by"), [(0.01, 0), (0.0002, 1e-12)])
@pytest.mark.filterwarnings("ignore")
def test_the_gaps_are_those_of_three_whole_runs_with_r(mu, r_differs_by):
    """As printed most neighbours meet the orbit; per year the first cell underflows."""
    params = Run().params(SIR, mu=mu, R0=axis("R0", [1.5, 12, 35]), delta=axis("delta", [0, 0.2]))
    lengths = [500, 6000, 7000]
    gaps = deviations(params, QUICK, offsets=[1e-5], lengths=lengths).isel(offset=0)
    state = [xr.DataArray(x, dims="orbit") for x in (STARTS[SIR] + 1e-5 * np.eye(3, k=-1)).T]
    for end, time in zip([None, *lengths], np.diff([0, OPENING, *lengths]), strict=True):
        flow = seasonal(SIR, QUICK.coarse if end else QUICK.fine, params)
        run = orbit(flow, state, transient=time, duration=0, params=params).isel(time=0, drop=True)
        state = [run[name].fillna(0) for name in SIR.variables]
        for name, allowed in zip(SIR.variables, (0, 0, r_differs_by), strict=True) if end else ():
            x = run[name].where(run["i"] > 0).rename(orbit="vector")
            found = gaps.sel(length=end, variable=name)
            expected = (x.isel(vector=[1, 2]) - x.isel(vector=0)).transpose(*found.dims)
            np.testing.assert_allclose(found, expected, rtol=0, atol=allowed)
    assert (gaps == 0).all("variable").any() if mu == 0.01 else gaps.isnull().any()


def test_only_underflow_leaves_a_cell_without_a_value_and_only_at_low_r0():
    data = stored("steklain2021/fig01")
    assert (data["log_sali"].isnull() == data["underflow"]).all()
    assert (data["underflow"] * data["R0"] * (1 - data["p"])).max() < 4.5


def test_the_described_features_survive_half_the_step():
    params = inferred_params(Run(), SI, **Plane(columns=118, rows=41).axes())
    finer = inferred_sali(params, HALVED)["log_sali"].expand_dims(p=[0.0])
    assert described(shapes(finer)).isel(feature=slice(4)).all()
    marked = is_marked(stored("steklain2021/fig01")["log_sali"].sel(p=0)).mean()
    assert is_marked(finer).mean() == pytest.approx(marked.item(), abs=0.01)


def test_the_described_features_survive_without_the_ragged_edge_of_the_main_region():
    planes = stored("steklain2021/fig01")["log_sali"].transpose("p", "R0", "delta")
    labels, _ = ndimage.label(is_marked(planes[0]), np.ones((3, 3)))
    ragged = shapes(planes[0])["in_island"] & (labels == labels[-1, 0])
    assert described(shapes(planes.where(~ragged))).all()


@pytest.mark.recomputes("steklain2021/fig01_search")
@pytest.mark.parametrize("mu", [0, 1], ids=["as printed", "per year"])
def test_the_planes_of_the_search(mu):
    cells = cells_of(stored("steklain2021/fig01_search")[["log_sali"]].isel(mu=mu), 256)
    params = params_of(cells) | {"mu": cells["mu"].item()}
    usual = sali_of_tangents(params, QUICK, flow=SIRV, lengths=[LENGTH]).sel(pair="(s, i, r)")
    committed = cells["log_sali"].sel(shown=setting_search.USUAL_METHOD)
    assert_sali_agrees(usual.isel(length=0), committed, regular=cells["delta"] < 0.03)
    if mu:  # as printed, the differences of orbits are rounding error by then
        committed = cells["log_sali"].sel(shown=setting_search.INFERRED_METHOD)
        fresh = inferred_sali(params, QUICK)["log_sali"]
        assert_sali_agrees(fresh, committed, regular=cells["delta"] < 0.03)


def test_the_search_gives_what_the_account_of_the_inference_says():
    data = stored("steklain2021/fig01_search")
    full = data["seen"].all("feature")
    assert full.size == 260
    assert not full.sel(mu=0.01).any()
    fitting = full["indicator"][full.any(["mu", "length"])].values
    assert all(name.startswith("orbits in (s, i, r)") for name in fitting)
    offsets = [f"orbits in (s, i, r), offset 1e-{k}" for k in (4, 5, 6)]
    assert full.isel(mu=1).sel(indicator=offsets, length=[7500, LENGTH]).all()
    paper, decoys = data["best_fit"][0], data["best_fit"][1:]
    assert paper == 6
    assert (decoys == 6).mean() == pytest.approx(0.1, abs=0.07)


def drawn_as_described():
    R0, delta = axis("R0", np.linspace(1, 40, 196)), axis("delta", np.linspace(0, 0.2, 11))
    size = axis("p", [0, 0.7]).copy(data=[1, 0.5])
    marked = 40 - size * (15 - 70 * delta) < R0
    for centre in (6, 13, 20):
        marked = marked | ((abs(R0 - centre) < size * centre / 10) & (delta > 0.1))
    return xr.where(marked, -16.0, 0.0)


def test_a_picture_fits_its_own_description_and_no_decoy():
    planes = drawn_as_described()
    assert np.flatnonzero(setting_search.best_fits(planes) == 6).tolist() == [0]
    upside_down = planes.copy(data=planes.isel(delta=slice(None, None, -1)).values)
    assert np.flatnonzero(setting_search.best_fits(upside_down) == 6).tolist() == [8]


def assert_exponents_agree(item, transients, steps=QUICK, **given):
    """On cells that are chaotic at the end, and on the others."""
    data = stored(item)[["exponent", "period"]]
    data = data.isel(transient=-1, missing_dims="ignore")
    listing = data.stack(cell=list(data.dims)).reset_index("cell")
    for chaotic in (False, True):
        cells = sample(listing.isel(cell=is_chaotic(listing).values == chaotic), 96, "cell")
        fresh = exponents_after(params_of(cells) | given, steps, transients).isel(transient=-1)
        gap = fresh["exponent"].values - cells["exponent"].values
        assert (is_chaotic(fresh) == chaotic).mean() >= 0.85
        # After a chaotic transient, rounding decides which of several stable orbits is reached.
        assert np.median(abs(gap)) < (1e-3 if chaotic else 2 * EXPONENT_BIT)


@pytest.mark.recomputes("steklain2021/fig01_lyapunov")
@pytest.mark.parametrize("steps", [QUICK, HALVED], ids=["quick", "halved"])
def test_true_exponents(steps):
    assert_exponents_agree("steklain2021/fig01_lyapunov", [LENGTH], steps)


@pytest.mark.recomputes("steklain2021/fig02_transients")
@pytest.mark.parametrize("steps", [QUICK, HALVED], ids=["quick", "halved"])
def test_long_runs(steps):
    assert_exponents_agree("steklain2021/fig02_transients", [4 * LENGTH, 32 * LENGTH], steps)


def test_the_chaotic_shares_have_stopped_moving():
    shares = chaotic_share(stored("steklain2021/fig02_transients"))
    assert abs(shares.diff("transient").isel(transient=-1)).max() < 0.006


@pytest.mark.recomputes("steklain2021/fig02_death_rates")
def test_the_printed_death_rate():
    assert_exponents_agree("steklain2021/fig02_death_rates", [LENGTH], mu=0.01)


def test_the_death_rate_follows_the_season_and_gives_way_to_a_set_value():
    def rate(**overrides):
        return inferred_params(Run(overrides=overrides), SI)["mu"]

    assert (rate(), rate(omega=0.01), rate(mu=0.01)) == (0.0002, 0.0001, 0.01)


@pytest.mark.parametrize(
    "measure",
    [inferred_sali, waves.peaks, lambda params, steps: exponents_after(params, steps, [LENGTH])],
    ids=["sali", "peaks", "exponents"],
)
@pytest.mark.filterwarnings("ignore")
def test_a_run_that_fails_is_not_counted_as_regular(measure):
    params = inferred_params(Run(), SI, R0=axis("R0", [10.0, 1000.0]))
    with pytest.raises(NotMeasuredError, match="runs ended with"):
        measure(params, QUICK)


@pytest.mark.recomputes("steklain2021/fig03", "steklain2021/fig04")
@pytest.mark.parametrize("figure", ["fig03", "fig04"])
def test_wave_peaks(figure):
    cells = cells_of(stored(f"steklain2021/{figure}"), 128)
    fresh, finer = (waves.peaks(params_of(cells), steps) for steps in (waves.WAVE_STEPS, CAREFUL))
    assert abs(fresh["first"] - cells["first"]).max() <= PEAK_BIT
    # The tolerance of first-wave-independent.
    assert abs(10 ** finer["first"] - 10 ** cells["first"]).max() < 1e-4
    assert np.isclose(fresh["later"], cells["later"], atol=PEAK_BIT).mean() >= 0.9
    assert np.isclose(finer["later"], cells["later"], atol=0.01).mean() >= 0.9


def test_later_waves_end_below_the_threshold():
    data = stored("steklain2021/fig04").sel(R0=slice(1.5, None))
    np.testing.assert_allclose(data["threshold"], 1 - 1.0002 / data["R0"])
    returns = waves.heights(data["later"]) > 0
    assert not (returns & (data["p"] > data["threshold"])).any()
    assert (returns | (data["R0"] * (1 - data["p"]) < 2)).all()
