"""How long a new model waits for its first results. Run by `make bench`."""

import itertools
import time

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from sircore import Flow, lyapunov, orbit
from tests.support.processes import finish, start_script

pytestmark = pytest.mark.benchmarks

CONTACTS = np.random.default_rng(0).uniform(0.5, 1.5, (10, 10))
DURATION, REPEATS = 1, 3


def seasonal_seir(t, state, contacts):
    s, e, i = np.reshape(state, (3, -1))
    infections = 500 * (1 + 0.1 * np.cos(2 * np.pi * t)) * s * (contacts @ i)
    births = 0.02 / len(s)
    return np.concatenate([births - 0.02 * s - infections, infections - 36 * e, 36 * e - 73 * i])


def lorenz_96(t, x, force):
    return (np.roll(x, -1) - np.roll(x, 2)) * np.roll(x, 1) - x + force


# {name: (the rates, their constant, a start)}
MODELS = {
    "SEIR, 3 variables": (seasonal_seir, np.ones((1, 1)), [0.15, 1e-3, 1e-3]),
    "Lorenz-96, 30 variables": (lorenz_96, 8.0, np.linspace(0, 1, 30)),
    "SEIR in 10 age classes, 30 variables": (seasonal_seir, CONTACTS, [0.015] * 10 + [1e-4] * 20),
}
NUDGES = itertools.count(1)


def as_flow(rates, constant, size):
    return Flow.from_scipy(lambda t, y: rates(t, y, constant), variables=size, dt=0.001)


def first_results(rates, constant, start):
    """Seconds to trace a model that no cache knows, and then for its orbit and its exponent."""
    constant = constant * (1 + 1e-9 * next(NUDGES))
    marks = [time.perf_counter()]
    flow = as_flow(rates, constant, len(start))
    marks.append(time.perf_counter())
    run = orbit(flow, start, duration=DURATION)
    marks.append(time.perf_counter())
    scan = lyapunov(flow, start, duration=DURATION)
    marks.append(time.perf_counter())
    assert np.isfinite(scan["exponents"]).all()
    return np.diff(marks), run["y"][-1]


@pytest.mark.parametrize("name", MODELS)
def test_a_new_model(show, name, tmp_path, monkeypatch):
    rates, constant, start = MODELS[name]
    first_results(*MODELS["SEIR, 3 variables"])  # the shared loops
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    trials = [first_results(rates, constant, start) for _ in range(REPEATS)]
    (tracing, first_orbit, exponent), end = min(trials, key=lambda trial: trial[0].sum())
    began = time.perf_counter()
    peer = solve_ivp(rates, (0, DURATION), start, args=(constant,), rtol=1e-8, atol=1e-14)
    scipys = time.perf_counter() - began
    np.testing.assert_allclose(end, peer.y[:, -1], rtol=1e-4)
    show(
        f"\n{name}: first orbit and lyapunov {first_orbit + exponent:.2f} s ({first_orbit:.2f} + "
        f"{exponent:.2f}), after {tracing:.2f} s of tracing; SciPy's orbit {scipys:.2f} s"
    )


TABLES = {
    "np.interp": lambda times, values: lambda t: np.interp(t, times, values),
    "an index": lambda times, values: lambda t: values[int((len(times) - 1) * t)],
    "CubicSpline": CubicSpline,
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_new_table(show, kind, tmp_path, monkeypatch):
    def seconds(rows):
        times = np.linspace(0, DURATION, rows)
        births = TABLES[kind](times, 1 + 1e-9 * next(NUDGES) + np.sin(7 * times) / 2)

        def rates(t, state, contacts):
            return seasonal_seir(t, state, contacts) + np.array([0.02 * births(t), 0, 0])

        _, contacts, start = MODELS["SEIR, 3 variables"]
        spans, end = first_results(rates, contacts, start)
        peer = solve_ivp(rates, (0, DURATION), start, args=(contacts,), rtol=1e-9, atol=1e-14)
        np.testing.assert_allclose(end, peer.y[:, -1], rtol=1e-3)
        return spans.sum()

    seconds(10)  # the shared loops
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    short, long = (min(seconds(rows) for _ in range(REPEATS)) for rows in (10, 10_000))
    show(
        f"\nSEIR with births from {kind}: tracing, first orbit and lyapunov {short:.2f} s for 10 "
        f"rows, and {long:.2f} s for 10,000"
    )


FIRST_USE = """
    import time
    import sircore
    from tests.support.systems import sir

    seasonal, start = sir.with_period(1), (0.06, 1e-3)
    for name, options in {
        "orbit": {"duration": 1},
        "maxima": {"duration": 1, "variable": "i"},
        "floquet": {"transient": 200, "params": {"beta1": 0.01}},
        "poincare": {"duration": 1, "surface": "s = 0.06"},
    }.items():
        began = time.perf_counter()
        assert not getattr(sircore, name)(seasonal, start, **options)["status"]
        print(f"{name} {time.perf_counter() - began:.2f} s")
"""


def test_the_shared_loops(show, tmp_path):
    for cache in ("empty", "filled"):
        timings = finish(start_script(FIRST_USE, SIRCORE_CACHE=tmp_path)).splitlines()
        show(f"\nFirst calls in a new process, with the cache {cache}: {', '.join(timings)}")
