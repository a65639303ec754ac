import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run
from reproductions.steklain2021.experiments import search, waves
from reproductions.steklain2021.experiments.alignment import (
    CHOSEN_LENGTH,
    CHOSEN_TANGENTS,
    TANGENTS,
    WEDGE_TANGENTS,
    called_chaotic,
    sali_after,
    sali_along,
)
from reproductions.steklain2021.experiments.attractors import (
    USUAL,
    attractors,
    is_chaotic,
    is_stable,
)
from reproductions.steklain2021.experiments.cells import (
    CAREFUL,
    OPENING,
    QUICK,
    Steps,
    listed,
    plane_share,
    seasonal,
)
from reproductions.steklain2021.experiments.chaos import LOW_R0, area, sample_points
from reproductions.steklain2021.model import SI, SI_IN_LOGS, STARTS
from reproductions.steklain2021.printed import R0_RANGE
from sircore import axis, orbit, sali
from sircore.analysis.sali import classify
from tests.support.committed import assert_same_data, sample, stored

PLANES = ["steklain2021/fig01", "steklain2021/fig02"]
# Half of the last bit that is stored.
SALI_BIT, EXPONENT_BIT, PEAK_BIT = 2.0**-7, 2.0**-17, 2.0**-15


def cells_of(data, count):
    return sample(data, count, *(name for name in ("p", "R0", "delta") if name in data.dims))


def params_of(cells):
    swept = {name: listed(cells[name]) for name in ("p", "R0", "delta") if name in cells.coords}
    return Run().params(SI, **swept)


def assert_sali_agrees(fresh, committed):
    # Nearer to 1e-16 rounding takes over, and chaotic transients part between processors.
    fresh, committed = np.maximum(fresh.values, -12), np.maximum(committed.values, -12)
    assert np.mean(np.abs(fresh - committed) <= 2 * SALI_BIT) >= 0.97


@pytest.mark.recomputes("steklain2021/fig01", "steklain2021/fig02")
@pytest.mark.parametrize("item", PLANES)
def test_sali_planes(item):
    cells = cells_of(stored(item), 128)
    fresh = sali_after(params_of(cells), QUICK, tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH)
    for name in ("log_sali", "mean_log_sali"):
        assert_sali_agrees(fresh[name], cells[name])


@pytest.mark.parametrize("item", PLANES)
def test_skipping_settled_rounds_gives_the_sali_of_a_whole_run(item):
    cells = cells_of(stored(item), 256)
    params = params_of(cells)
    whole = sali(
        seasonal(SI, QUICK.coarse, params), STARTS[SI], duration=CHOSEN_LENGTH, every=CHOSEN_LENGTH,
        vectors=np.eye(2), opening=(OPENING, QUICK.fine), params=params,
    )["sali"].isel(time=-1)  # fmt: skip
    assert_sali_agrees(np.log10(whole.clip(1e-16)), cells["log_sali"])


def test_the_mean_of_sali_is_smooth_where_its_last_value_has_fringes():
    data = stored("steklain2021/fig01").sel(R0=slice(10, 20))
    last, mean = (abs(data[name].diff("R0", n=2)).mean() for name in ("log_sali", "mean_log_sali"))
    assert mean < last / 5
    assert abs((data["mean_log_sali"] - data["log_sali"]).mean()) < 0.05


@pytest.mark.recomputes("steklain2021/fig01_lyapunov", "steklain2021/fig02_lyapunov")
@pytest.mark.parametrize("item", PLANES)
def test_exponent_planes(item):
    cells = cells_of(stored(item), 128)
    fresh = attractors(params_of(cells), QUICK, USUAL)
    for name in ("exponent", "period"):
        assert (abs(fresh[name] - cells[name]) <= 2 * EXPONENT_BIT).mean() >= 0.97, name


@pytest.mark.parametrize("item", PLANES)
def test_floquet_multipliers_confirm_the_exponents(item):
    data = stored(item)
    assert plane_share(is_stable(data) | (data["chaotic"] == 1)).mean() > 0.999
    gap = abs(data["averaged"] - data["floquet"])
    assert gap.quantile(0.99) < 1e-3
    assert gap.max() < 5e-3


@pytest.mark.parametrize("item", PLANES)
def test_smaller_steps_leave_the_classes_as_they_are(item):
    cells = cells_of(stored(item), 256)
    params = params_of(cells)
    index = sali_after(params, CAREFUL, tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH)["log_sali"]
    assert (classify(10**index) == classify(10 ** cells["log_sali"])).mean() >= 0.97
    assert (is_stable(attractors(params, CAREFUL, USUAL)) == is_stable(cells)).mean() >= 0.99


@pytest.mark.recomputes(
    "steklain2021/fig01_readings", "steklain2021/fig01_search", "steklain2021/fig02_readings"
)
@pytest.mark.parametrize("tangents", TANGENTS)
def test_readings(tangents):
    cells = cells_of(stored("steklain2021/fig01_readings")[["log_sali"]].sel(tangents=tangents), 64)
    fresh = sali_along(params_of(cells), QUICK, tangents=tangents, lengths=search.LENGTHS)[
        "log_sali"
    ]
    committed = cells["log_sali"].transpose("cell", "length")
    assert_sali_agrees(fresh, committed)


def test_the_chosen_reading_shows_as_much_of_the_first_figure_as_any():
    data = stored("steklain2021/fig01_search")
    seen = search.described(search.shapes(data["log_sali"]))
    np.testing.assert_array_equal(seen, data["seen"])
    score = seen.isel(feature=slice(4)).sum("feature")
    assert score.sel(tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH) == score.max() < 4


@pytest.mark.recomputes("steklain2021/fig01_per_year")
@pytest.mark.parametrize("tangents", TANGENTS)
def test_yearly_readings(tangents):
    data = stored("steklain2021/fig01_per_year")[["log_sali"]].sel(tangents=tangents)
    cells = cells_of(data, 128)
    params, lengths = params_of(cells) | {"mu": 0.0002}, cells["length"].values
    fresh = sali_along(params, QUICK, tangents=tangents, lengths=lengths.tolist())["log_sali"]
    committed = cells["log_sali"].transpose("cell", "length")
    # Most runs begin chaotically, so only short ones agree cell by cell on every processor.
    assert_sali_agrees(fresh.sel(length=slice(1000)), committed.sel(length=slice(1000)))
    shares = [called_chaotic(index).mean("cell").values for index in (fresh, committed)]
    np.testing.assert_allclose(*shares, atol=0.08)


def test_no_yearly_reading_shows_all_of_the_first_figure():
    seen = stored("steklain2021/fig01_per_year")["seen"]
    assert seen.isel(feature=slice(4)).sum("feature").max() < 4
    wedge = seen.sel(feature="widest at low δ").any("length")
    assert wedge["tangents"][wedge].values.tolist() == [WEDGE_TANGENTS]


def test_the_wedge_does_not_depend_on_the_step():
    data = stored("steklain2021/fig01_per_year")
    data = data.sel(tangents=WEDGE_TANGENTS, length=CHOSEN_LENGTH, drop=True)
    params = Run().params(SI, R0=data["R0"], delta=data["delta"], mu=0.0002)
    index = sali_after(
        params, Steps(fine=0.01, coarse=0.25), tangents=WEDGE_TANGENTS, length=CHOSEN_LENGTH
    )["log_sali"]
    finer = search.shapes(index)
    for name in ("share", "main", "taper"):
        assert abs(finer[name] - data[name].sel(p=0)) < 0.05, name


def test_the_search_would_recognise_the_described_pictures():
    R0, delta = axis("R0", np.linspace(1, 40, 196)), axis("delta", np.linspace(0, 0.2, 11))
    size = axis("p", [0, 0.7]).copy(data=[1, 0.5])
    chaotic = 40 - size * (15 - 70 * delta) < R0
    for centre in (6, 13, 20):
        chaotic = chaotic | ((abs(R0 - centre) < size * centre / 10) & (delta > 0.1))
    planes = xr.where(chaotic, -16.0, 0.0)
    assert search.described(search.shapes(planes)).all()


def test_the_main_region_comes_from_the_first_wave():
    cells = cells_of(stored("steklain2021/fig01").sel(R0=slice(30, None)), 32)
    assert called_chaotic(cells["log_sali"]).all()
    early = sali_after(params_of(cells), QUICK, tangents=CHOSEN_TANGENTS, length=60)
    assert called_chaotic(early["log_sali"]).all()


@pytest.mark.recomputes("steklain2021/fig02_true_chaos")
def test_true_chaos():
    data = stored("steklain2021/fig02_true_chaos")
    listing = data[["exponent", "chaotic"]].stack(cell=["p", "R0", "delta"]).reset_index("cell")
    for chaotic in (0, 1):
        cells = sample(listing.isel(cell=listing["chaotic"].values == chaotic), 96, "cell")
        fresh = attractors(params_of(cells), QUICK, USUAL)
        gap = fresh["exponent"].values - cells["exponent"].values
        assert (is_chaotic(fresh) == chaotic).mean() >= 0.9
        assert np.quantile(np.abs(gap), 0.85) < (1e-3 if chaotic else 2 * EXPONENT_BIT)
        assert abs(np.median(gap)) < 1e-4

    # The sampled areas, against fresh points and against counting the cells of the planes.
    points = sample_points(count=2048)
    params = Run().params(SI, p=data["p"], R0=points["R0"], delta=points["delta"])
    sampled = area(points, is_chaotic(attractors(params, QUICK, USUAL)))
    counted = data["chaotic"].mean(["R0", "delta"]) * np.ptp(LOW_R0) / np.ptp(R0_RANGE)
    ends = data.sel(rate=data["p"])
    for other in (sampled, counted):
        assert (abs(other - ends["area"]) < 2 * ends["area_error"]).all()


@pytest.mark.recomputes("steklain2021/fig03", "steklain2021/fig04")
@pytest.mark.parametrize("item", ["steklain2021/fig03", "steklain2021/fig04"])
def test_wave_peaks(item):
    cells = cells_of(stored(item), 128)
    params = Run().params(SI_IN_LOGS, **params_of(cells))
    fresh, finer = (waves.peaks(params, steps) for steps in (QUICK, CAREFUL))
    np.testing.assert_allclose(fresh["first"], cells["first"], atol=2 * PEAK_BIT)
    assert np.isclose(fresh["later"], cells["later"], atol=2 * PEAK_BIT).mean() >= 0.98
    assert np.isclose(finer["later"], cells["later"], atol=1e-3).mean() >= 0.98


def test_halving_the_steps_moves_no_first_peak_by_the_claimed_tolerance():
    params = Run().params(
        SI_IN_LOGS, R0=axis("R0", np.linspace(1, 40, 79)), p=axis("p", [0.0, 1.0])
    )
    one, other = (
        waves.peaks(params, Steps(fine=0.01 / k, coarse=0.25 / k), length=200)["first"]
        for k in (1, 2)
    )
    assert abs(10**one - 10**other).max() < 1e-4


def test_later_waves_end_at_the_threshold():
    data = stored("steklain2021/fig04").sel(R0=slice(1.5, None))
    np.testing.assert_allclose(data["threshold"], 1 - 1.01 / data["R0"])
    returns, margin = data["later"] > waves.LEAST_WAVE, data["threshold"] - data["p"]
    assert not (returns & (margin < 0)).any()
    assert (returns | (margin < 0.015)).all()


def test_a_trough_below_the_range_of_floats_is_no_extinction():
    params = Run().params(SI_IN_LOGS, R0=axis("R0", [5.0]), p=0.7, mu=1e-4)
    deep = Run(overrides={"mu": 1e-4})
    assert waves.troughs(deep)["log_i"].sel(p=0.7).min() < -400
    assert waves.peaks(params, QUICK, length=40_000)["later"] > waves.LEAST_WAVE


@pytest.mark.recomputes("steklain2021/fig04_troughs")
def test_troughs():
    assert_same_data(waves.troughs(Run()), stored("steklain2021/fig04_troughs"))


def test_halving_the_steps_moves_few_later_peaks_with_mu_per_year():
    params = Run().params(SI_IN_LOGS, R0=axis("R0", np.linspace(2, 40, 39)), mu=0.0002)
    one, other = (
        waves.peaks(params, Steps(fine=0.01 / k, coarse=0.25 / k), length=200_000)["later"]
        for k in (1, 2)
    )
    assert (abs(one - other) < 0.01).mean() >= 0.9


def test_without_seasons_no_wave_remains_and_i_rests_at_the_endemic_level():
    params = Run().params(SI_IN_LOGS, R0=axis("R0", [10.0, 40.0]), delta=0.0, p=0.3)
    assert np.isneginf(waves.peaks(params, QUICK)["settled"]).all()
    end = orbit(SI_IN_LOGS, STARTS[SI_IN_LOGS], transient=waves.LENGTH, duration=0, params=params)
    np.testing.assert_allclose(np.exp(end["ln_i"].isel(time=0)), waves.endemic_level(params))
