import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from sircore import AccuracyWarning, Flow, Status, bifurcation_curves, continuation
from tests.support.branches import critical, kinds
from tests.support.systems import lorenz, pendulum


def _bautin(t, x, y, *, a=-0.5, b=1.0, size=1.0, rate=1.0):
    """Cycles have a + b s - s^2 = 0 for the squared radius s, and the frequency 1 + 0.3 s."""
    s = (x * x + y * y) / size**2
    growth, turning = rate * (a + b * s - s * s), rate * (1 + 0.3 * s)
    return growth * x - turning * y, turning * x + growth * y


def _bubble(t, x, y, u, v, *, p=-0.5, q=2.0):
    """Cycles have s = p (1 - p). Across them, a focus turns unstable at q s = 0.3."""
    s = x * x + y * y
    growth, across = p * (1 - p) - s, q * s - 0.3
    return growth * x - y, x + growth * y, across * u - 0.7 * v + 0.1 * x, 0.7 * u + across * v


def _invaded(t, x, y, z, rest, cases, *, p=-0.2, d=0.5):
    """The cycle of radius sqrt(p) has z = 0, which invades at p = d. x + rest is conserved."""
    growth = p - x * x - y * y - z
    return growth * x - y, x + growth * y, z * (2 * x * x - d - z), y - growth * x, x * x


bautin, bubble, invaded = (Flow(rates, dt=0.01) for rates in (_bautin, _bubble, _invaded))
ALONG_A = {"along": "a", "between": (-1, 1), "step": 0.05}


def points_of(found, branch):
    return found.sel(branch=branch).dropna("point", subset=["unstable"])


@pytest.fixture(scope="module")
def subcritical():
    return continuation(bautin, (0, 0), **ALONG_A, hopf_cycles=True)


def test_the_cycles_of_a_subcritical_hopf_point_and_their_fold(subcritical):
    assert subcritical["cycles"].values.tolist() == [0, 1]
    assert subcritical["kind"].values.tolist() == ["hopf", "fold"]
    assert_allclose(subcritical["critical"], [0, -0.25], atol=1e-8)
    cycles = points_of(subcritical, 1)
    assert cycles["ending"].values.tolist() == ["hopf", "limit"]
    s = cycles["maximum"].sel(variable="x").values ** 2
    assert_allclose(cycles["a"], s * s - s, atol=1e-6)
    assert_allclose(cycles["minimum"], -cycles["maximum"], atol=1e-7)
    assert_allclose(cycles["period"], 2 * np.pi / (1 + 0.3 * s), rtol=1e-6)
    radial = np.exp(2 * s * (1 - 2 * s) * cycles["period"].values)
    expected = np.sort([radial, np.ones_like(s)], axis=0)[::-1].T
    assert_allclose(cycles["multipliers_real"], expected, rtol=1e-3)
    assert (cycles["stable"] == (s > 0.501)).all()
    assert (cycles["unstable"] == ((s > 0) & (s < 0.499))).all()


def test_equilibria_and_cycles_each_have_their_own_spectrum(subcritical):
    resting, cycles = points_of(subcritical, 0), points_of(subcritical, 1)
    assert_allclose(resting["eigenvalues_real"].sel(index=0), resting["a"], atol=1e-12)
    assert resting["period"].isnull().all() and resting["multipliers_real"].isnull().all()
    assert (resting["maximum"] == 0).all() and cycles["eigenvalues_real"].isnull().all()


def test_the_curve_of_folds_ends_at_the_bautin_point(subcritical, tmp_path):
    subcritical.to_netcdf(tmp_path / "found.nc")
    found = xr.load_dataset(tmp_path / "found.nc")
    curves = bifurcation_curves(bautin, found, between={"a": (-1, 1), "b": (-1, 1.8)}, step=0.05)
    assert curves["kind"].values.tolist() == ["hopf", "fold"]
    folds = curves.sel(curve=1).dropna("point", subset=["a"])
    assert_allclose(folds["a"], -(folds["b"] ** 2) / 4, atol=1e-7)
    assert_allclose(folds["period"], 2 * np.pi / (1 + 0.15 * folds["b"]), rtol=1e-6)
    assert folds["ending"].values.tolist() == ["hopf", "limit"] and 0 < folds["b"][0] < 1e-2


@pytest.mark.parametrize(("size", "rate"), [(1e-5, 1e-3), (1e6, 365)])
def test_starts_on_one_branch_give_it_once_in_any_units(size, rate):
    """The first start is on the cycle that repels."""
    starts, params = size * np.array([(0.5, 0), (0, 1.2)]), {"a": -0.2, "size": size, "rate": rate}
    flow = bautin.with_step(0.02 / rate)
    found = continuation(flow, starts, **ALONG_A, cycles=1, params=params)
    assert found.sizes["branch"] == 1 and kinds(found) == ["fold", "hopf"]
    assert_allclose(np.sort(found["critical"]), [-0.25, 0], atol=1e-8)
    assert_allclose(found["period"].max(), 2 * np.pi / rate, rtol=1e-9)


def test_a_branch_between_two_hopf_points_is_followed_once_with_its_torus_points():
    found = continuation(bubble, [0] * 4, along="p", between=(-1, 2), hopf_cycles=True, step=0.05)
    assert found["ending"].values.tolist() == [["limit", "limit"], ["hopf", "hopf"]]
    assert_allclose(critical(found, "hopf"), [0, 1], atol=1e-10)
    assert_allclose(critical(found, "neimark-sacker"), 0.5 + np.sqrt(0.1) * np.array([-1, 1]), 1e-6)
    tori = found.isel(bifurcation=found["kind"] == "neimark-sacker")
    curves = bifurcation_curves(bubble, tori, between={"p": (0, 1), "q": (1, 3)}, step=0.1)
    assert curves.sizes["curve"] == 1
    assert_allclose(curves["q"] * curves["p"] * (1 - curves["p"]), 0.3, rtol=1e-6)


def test_a_doubled_cycle_with_one_maximum_still_ends_at_its_flip():
    def twisted(t, x, y, u, v, *, q=0.6):
        """The unit circle drives a swing of half its frequency, of squared size q - 0.3."""
        growth, decay = 1 - x * x - y * y, 0.3 + u * u + v * v
        du, dv = q * (x * u + y * v) - v / 2, q * (y * u - x * v) + u / 2
        return growth * x - y, x + growth * y, du - decay * u, dv - decay * v

    flow, options = Flow(twisted, dt=0.02), {"along": "q", "between": (0, 1), "step": 0.1}
    found = continuation(flow, (1, 0, 0.5, 0), **options, cycles=1, transient=50)
    assert found["ending"].values.tolist() == [["halving", "limit"]] and found["cycles"] == 2
    assert kinds(found) == ["flip"] and abs(found["critical"] - 0.3) < 1e-7
    assert_allclose(found["maximum"].sel(variable="u") ** 2, found["q"] - 0.3, atol=1e-7)
    both = continuation(flow, [(1, 0, 0.5, 0), (1, 0, 0, 0)], **options, cycles=1, doublings=1)
    assert both["cycles"].values.tolist() == [2, 1] and kinds(both) == ["flip"]


def test_an_isola_closes():
    def rates(t, x, y, *, p=0.0):
        growth, turning = 1 - p * p - (x * x + y * y - 2) ** 2, 3 + x * x
        return growth * x - turning * y, turning * x + growth * y

    found = continuation(Flow(rates, dt=0.01), (1.7, 0), along="p", between=(-2, 2), cycles=1)
    assert found["ending"].values.tolist() == [["closed", "closed"]]
    assert_allclose(critical(found, "fold"), [-1, 1], rtol=1e-5)
    assert kinds(found) == ["fold", "fold"]


def test_a_cycle_on_a_boundary_is_invaded_beside_a_total_and_a_counter():
    options = {"along": "p", "between": (-1, 1), "step": 0.05}
    found = continuation(invaded, (0, 0, 0, 3, 0), **options, hopf_cycles=True)
    assert found["kind"].values.tolist() == ["hopf", "branch"]
    cycles = points_of(found, 1).isel(point=slice(1, None))
    assert (cycles["stable"] == (cycles["p"] < 0.499)).all()
    assert cycles["maximum"].sel(variable="cases").isnull().all()
    assert_allclose(cycles["maximum"].sel(variable="rest"), 3 + np.sqrt(cycles["p"]), rtol=1e-7)
    plane = {"p": (0.1, 1), "d": (0.2, 0.8)}
    curve = bifurcation_curves(invaded, found.isel(bifurcation=[1]), between=plane, step=0.1)
    assert_allclose(curve["p"], curve["d"], rtol=1e-6)

    logged, inside = Flow(_invaded, dt=0.02, log=["z"]), (1, 0, 0.1, 2, 0)
    found = continuation(logged, inside, **options, cycles=1, transient=50, params={"p": 0.9})
    assert found["ending"].values.tolist() == [["zero", "limit"]]
    assert_allclose(found["critical"], [0.5], rtol=1e-6)


def test_the_cycle_of_lorenz_ends_at_its_homoclinic_orbit():
    """Sparrow (1982) gives 13.926 for it."""
    options = {"along": "rho", "between": (5, 30), "params": {"rho": 10}, "step": 0.05}
    found = continuation(lorenz, (5, 5, 9), **options, hopf_cycles=True)
    cycles = points_of(found, 1)
    assert kinds(found) == ["hopf"] and cycles["ending"].values.tolist() == ["hopf", "homoclinic"]
    assert_allclose(cycles["rho"][[0, -1]], [470 / 19, 13.9265], atol=1e-4)
    assert (cycles["unstable"][1:] == 1).all()
    assert (abs(cycles["multipliers_real"] - 1).min("index") < 1e-6).all()


def test_a_rotation_slows_down_for_ever_at_a_saddle_node():
    rotor = Flow(lambda t, theta, *, w=2.0: w - np.sin(theta), dt=0.1, angles={"theta": 2 * np.pi})
    found = continuation(rotor, 0, along="w", between=(0, 3), cycles=1, step=0.1)
    assert found["ending"].values.tolist() == [["homoclinic", "limit"]] and found["w"].min() < 1.01
    assert_allclose(found["period"], 2 * np.pi / np.sqrt(found["w"] ** 2 - 1), rtol=1e-4)
    assert (found["minimum"] == 0).all() and (found["maximum"] == 2 * np.pi).all()


def test_the_running_pendulum_has_no_false_bifurcation_before_its_homoclinic_orbit():
    found = continuation(pendulum, (0, 3), along="torque", between=(0, 2), cycles=1, step=0.1)
    assert found["ending"].values.tolist() == [["homoclinic", "limit"]]
    assert kinds(found) == [] and found["stable"].all()


def test_a_canard_explosion_has_folds_and_is_no_ending():
    def nagumo(t, v, w, *, current=0.0):
        return v - v**3 / 3 - w + current, 0.08 * (v + 0.7 - 0.8 * w)

    options = {"along": "current", "between": (0, 0.5), "step": 0.1}
    found = continuation(Flow(nagumo, dt=0.05), (-1.2, -0.6), **options, hopf_cycles=True)
    assert kinds(found) == ["fold", "hopf"]
    assert found["ending"].sel(branch=1).values.tolist() == ["hopf", "limit"]


def test_deep_troughs_ask_for_logarithms():
    def rates(t, x, y, *, k=1.0):
        return x * (1 - x / k) - x * y / (1 + x), y * (x / (1 + x) - 0.3)

    prey = Flow(rates, dt=0.02)
    options = {"along": "k", "between": (0.6, 25), "hopf_cycles": True, "step": 0.1}
    with pytest.warns(AccuracyWarning, match="x has troughs.*name it in `log`"):
        continuation(prey, (0.5, 0.7), **options)
    found = continuation(prey, (0.5, 0.7), **options, log=["x"])
    assert found["ending"].sel(branch=1).values.tolist() == ["hopf", "limit"]
    assert 0 < found["minimum"].sel(variable="x").min() < 1e-30


def test_a_start_without_a_cycle_says_so():
    with pytest.warns(AccuracyWarning, match="no limit cycle was found"):
        found = continuation(bautin, (0.1, 0), **ALONG_A, cycles=1)
    assert found["status"].item() == Status.NOT_CONVERGED


def test_a_coarse_step_is_reported():
    with pytest.warns(AccuracyWarning, match="dt = 0.3 is too coarse.*would do"):
        continuation(bautin.with_step(0.3), (0, 0), along="a", between=(-1, 0.5), hopf_cycles=True)
