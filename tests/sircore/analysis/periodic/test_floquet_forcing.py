import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.linalg import expm
from sympy import Piecewise, cos, pi, sign

from sircore import AccuracyWarning, Flow, InputError, Map, execution, floquet


def sir(t, s, i, *, beta=3.0, gamma=1.0, mu=0.02, T=2.0, p=0.5):
    return mu * (1 - s) - beta * s * i, beta * s * i - gamma * i


def vaccinate(t, s, i, *, p=0.5):
    return (1 - p) * s, i


def driven(t, x, *, omega=2.0):
    return cos(omega * t) - x


PULSED = Flow(sir, dt=0.01, period="T", pulse=vaccinate)
DRIVEN = Flow(driven, dt=0.01, period="2*pi/omega")


def test_pulse_vaccination_has_its_closed_form_at_each_interval():
    assert floquet(PULSED, (1, 0))["s"] == pytest.approx(0.03773110, abs=1e-8)
    T = np.array([0.013, 0.5, 2, 7.777, 30])
    free = floquet(PULSED, (1, 0), transient=3.3, variables=["i"], params={"T": T})
    decay = np.exp(-0.02 * T)
    s = 0.5 * (1 - decay) / (1 - 0.5 * decay)
    mean = 1 - (1 - s) * (1 - decay) / (0.02 * T)
    assert_allclose(free["s"], s, rtol=1e-9)
    assert_allclose(free["exponents"][:, 0], 3 * mean - 1, atol=1e-8)


def test_a_pulse_acts_on_the_tangents_in_each_cycle():
    free = floquet(PULSED, (1, 0), cycles=3, params={"beta": 0, "p": [0.5, 1]})
    expected = [[np.log(0.5) / 2 - 0.02, -1], [-1, -np.inf]]
    assert_allclose(free["exponents"], expected, atol=1e-9)


def test_a_pulse_that_mixes_the_variables_wipes_out_a_direction():
    pooled = Flow(
        lambda t, x, y, *, a: (1 - a * x + y, x - 3 * y),
        dt=0.01,
        period=1,
        pulse=lambda t, x, y: (0.3 * x + 0.6 * y, 0.7 * x + 1.4 * y),
    )
    exponents = floquet(pooled, (0, 0), params={"a": np.linspace(2, 5, 40)})["exponents"]
    assert np.isfinite(exponents[:, 0]).all() and np.isneginf(exponents[:, 1]).all()


def test_school_terms_give_the_product_of_matrix_exponentials():
    random = np.random.default_rng(0)
    term, holiday = random.normal(size=(2, 4, 4)) - np.eye(4)

    def switched(t, a, b, c, d, *, T, share):
        rates = zip(term @ [a, b, c, d], holiday @ [a, b, c, d], strict=True)
        return [1 + Piecewise((x, t % T < share * T), (y, True)) for x, y in rates]

    lengths, shares = random.uniform(0.5, 3, 6), random.uniform(0.1, 0.9, 6)
    params = {"T": xr.DataArray(lengths, dims="k"), "share": xr.DataArray(shares, dims="k")}
    flow = Flow(switched, dt=0.005, period="T")
    cycle = floquet(flow, np.zeros(4), cycles=2, transient=4, params=params)
    for k, (T, share) in enumerate(zip(lengths, shares, strict=True)):
        year = expm(holiday * (1 - share) * T) @ expm(term * share * T)
        found = cycle["multipliers_real"][k] + 1j * cycle["multipliers_imag"][k]
        assert_allclose(np.sort(found), np.sort(np.linalg.eigvals(year) ** 2 + 0j), rtol=1e-6)
    with execution(tile=1):
        xr.testing.assert_identical(
            cycle, floquet(flow, np.zeros(4), cycles=2, transient=4, params=params)
        )


def test_the_orbit_is_given_at_a_whole_period_of_each_cell():
    omega = np.array([0.7, 2, 5])
    cycle = floquet(DRIVEN, 0, transient=1, params={"omega": omega})
    assert_allclose(cycle["x"], 1 / (1 + omega**2), atol=1e-8)
    assert_allclose(cycle["exponents"], -1)


def test_a_period_or_a_count_of_cycles():
    for arguments in ({"period": 2 * np.pi}, {"cycles": 2}):
        cycle = floquet(DRIVEN, 0, **arguments)
        assert cycle["multipliers_real"].item() == pytest.approx(np.exp(-2 * np.pi))
    both = floquet(DRIVEN, 0, period=2 * np.pi, params={"omega": [1, 3]})
    assert_allclose(both["multipliers_real"], np.exp(-2 * np.pi))
    seasons = Map(lambda n, x: Piecewise((x / 2, n % 2 < 1), (x + 1, True)))
    assert floquet(seasons, 0, cycles=2)["x"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("system", "arguments", "cause"),
    [
        (DRIVEN, {"period": 3}, "not a whole number of forcing periods of 3.14"),
        (DRIVEN, {"period": np.pi, "params": {"omega": [2, 3]}}, "forcing periods of 2.09"),
        (DRIVEN, {"period": np.pi, "cycles": 1}, "not both"),
        (DRIVEN, {"cycles": 1.5}, "cycles must be a whole number"),
        (DRIVEN.with_period(None), {}, "needs the orbit's `period`"),
        (DRIVEN.with_period(None), {"cycles": 2}, "needs the orbit's `period`"),
        (DRIVEN.with_period(1), {"params": {"omega": [2 * np.pi, 6]}}, "after 1 at omega = 6;"),
        (
            Flow(lambda t, x: -x, dt=0.1, period=1, pulse=lambda t, x: x + t % 2),
            {},
            "does not repeat after 1",
        ),
    ],
)
def test_a_period_that_does_not_fit_the_forcing_is_refused(system, arguments, cause):
    with pytest.raises(InputError, match=cause):
        floquet(system, 0, **arguments)


def test_a_jump_with_the_state_is_warned_of():
    relay = Flow(lambda t, x: 3 * cos(2 * pi * t) - x - sign(x) / 10, dt=0.001, period=1)
    with pytest.warns(AccuracyWarning, match="jump with the state"):
        floquet(relay, 0.1, transient=20, tolerance=1e-3)


@pytest.mark.parametrize(
    ("system", "period"),
    [
        (DRIVEN.with_period(None), 3.14),
        (Flow(lambda t, i: i * cos(2 * pi * t), dt=0.01), 0.5),
        (Map(lambda n, x: x / 2 + n % 3), 2),
    ],
)
def test_without_a_declared_period_that_is_a_warning(system, period):
    with pytest.warns(AccuracyWarning, match=f"does not repeat after {period};"):
        floquet(system, 0, period=period)
