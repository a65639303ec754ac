import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from sircore import Flow, InputError, Status, normal_form
from tests.support.units import in_units, random_units


def summary(form):
    return [float(form[name]) for name in ("critical", "slope", "coefficient")]


def brusselator(t, x, y, *, a=1.0, b=1.0):
    return a - (b + 1) * x + x**2 * y, b * x - x**2 * y


def hopf(t, x, y, *, d):
    growth = d - (x**2 + y**2)
    return growth * x - 3 * y, 3 * x + growth * y


def sir(t, s, i, r, *, R0=2.0, N=1.0, gamma=73.0, beta1=0.0):
    mu = gamma / 3650
    infections = R0 * (gamma + mu) * (1 + beta1 * np.cos(t)) * s * i / N
    return mu * (i + r) - infections, infections - (gamma + mu) * i, gamma * i - mu * r


SIR = Flow(sir, dt=0.01)
LORENZ = Flow(lambda t, x, y, z, *, r: (10 * (y - x), x * (r - z) - y, x * y - 8 / 3 * z), dt=0.01)


@pytest.mark.parametrize(
    ("function", "start", "kind", "expected"),
    [
        (lambda t, x, *, d: d - x**2, [0.5], "fold", [0, 1, -1]),
        (lambda t, x, *, d: d * x - x**2, [0.05], "transcritical", [0, 1, -1]),
        (lambda t, x, *, d: d * x - x**3, [0.5], "pitchfork", [0, 1, -1]),
        (lambda t, x, y, *, d: (d * x + x * y, x**2 - 2 * y), [0, 0], "pitchfork", [0, 1, 0.5]),
        (hopf, [0.1, 0], "hopf", [0, 1, -2]),
        (lambda t, x, *, d: d * x - x**5, [0.1], "degenerate", [0, 1, 0]),
        (lambda t, x, y, *, d: (y, d * (1 - x**2) * y - x), [0.1, 0], "degenerate", [0, 0.5, 0]),
    ],
)
def test_textbook_forms_in_any_units(function, start, kind, expected):
    start, units = random_units(start, count=5)
    params = units | {"d": 0.3 * units["unit_d"]}
    form = normal_form(Flow(in_units(function), dt=1), start, along="d", params=params)
    assert form["kind"].values.tolist() == [kind] * 5
    assert_allclose(summary(form.isel(case=0)), expected, atol=1e-9)
    assert_allclose(form["critical"] / units["unit_d"], 0, atol=1e-9)


def test_brusselator_from_a_node_and_from_a_focus():
    a = np.array([0.5, 1, 2, 3])  # at a = 2, the guess has a double eigenvalue
    form = normal_form(Flow(brusselator, dt=0.1), (1, 1), along="b", params={"a": a})
    assert (form["kind"] == "hopf").all()
    assert_allclose(form["critical"], 1 + a**2)
    assert_allclose(form["frequency"], a)
    assert_allclose(form["coefficient"], -(2 + a**2) / (2 * (1 + 2 * a**2)))


def test_the_hopf_form_predicts_the_cycle_that_scipy_finds():
    form = normal_form(Flow(brusselator, dt=0.1), (2, 2), along="b", params={"a": 2})
    critical, slope, coefficient = summary(form)
    run = solve_ivp(
        lambda t, z: brusselator(t, *z, a=2, b=critical + 0.02),
        (0, 400),
        (2.2, 2.5),
        "DOP853",
        np.linspace(390, 400, 1000),
        rtol=1e-8,
    )
    amplitude = 2 * float(form["eigenvector"][0]) * np.sqrt(-0.02 * slope / coefficient)
    assert np.ptp(run.y[0]) / 2 == pytest.approx(amplitude, rel=0.02)


def test_lorenz():
    form = normal_form(LORENZ, (8, 8, 25), along="r", params={"r": 28})
    assert form["kind"] == "hopf" and form["coefficient"] > 0
    assert_allclose([form["critical"], form["frequency"] ** 2], [470 / 19, 1760 / 19])
    form = normal_form(LORENZ, (1, 1, 0.5), along="r", params={"r": 1.5})
    assert form["kind"] == "pitchfork"
    assert_allclose(summary(form), [1, 10 / 11, -15 / 88])


@pytest.mark.parametrize(("N", "gamma", "start"), [(1, 73, (1, 0, 0)), (1e6, 0.2, (0.5, 0.1, 0.4))])
def test_the_threshold_of_an_epidemic_with_a_conserved_total(N, gamma, start):
    form = normal_form(SIR, N * np.array(start), along="R0", params={"N": N, "gamma": gamma})
    assert (form["kind"], form["unstable"]) == ("transcritical", 0)
    assert_allclose([form["critical"], form["s"], form["slope"]], [1, N, gamma * 3651 / 3650])
    assert form["coefficient"] * form["eigenvector"].sel(variable="i") < 0


def test_a_backward_bifurcation_has_a_fold_on_its_endemic_branch():
    treated = Flow(lambda t, i, *, b: b * i * (1 - i) - i - 2 * i / (1 + 10 * i), dt=0.1)
    form = normal_form(treated, [[0], [0.45]], along="b", params={"b": [2, 2.4, 2.9, 4]})
    assert form["kind"].values.tolist() == [["transcritical", "fold"]] * 4
    # The discriminant of 10 b i^2 + (10 - 9 b) i + 3 - b vanishes at the fold.
    assert_allclose(form["critical"], [[3, np.roots([121, -300, 100]).max()]] * 4)


@pytest.mark.parametrize(
    "function",
    [lambda t, x, y, *, d=0.1: (y, x + d * y + x**2), lambda t, x, y, *, d=2.0: (-x / d, -y)],
    ids=["neutral saddle", "eigenvalue that only tends to 0"],
)
def test_what_is_no_bifurcation(function):
    form = normal_form(Flow(function, dt=0.1), (0, 0), along="d")
    assert form["status"] == Status.NOT_CONVERGED


def test_refusals():
    with pytest.raises(InputError, match=r"beta1 varies.*floquet"):
        normal_form(SIR, (1, 0, 0), along="beta1")
    tanks = Flow(lambda t, x, y, *, volume=2.0: (y - x, (x - y) / volume), dt=0.1)
    with pytest.raises(InputError, match="weights that change with volume"):
        normal_form(tanks, (1, 0), along="volume")
