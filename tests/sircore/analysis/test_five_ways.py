"""One epidemic, written in several ways, gets the same answers from every analysis."""

import functools
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sircore
from sircore import Flow, Map

pytestmark = pytest.mark.filterwarnings("error::sircore.AccuracyWarning")

BIRTHS, RECOVERY, PEOPLE, DAYS = 0.25, 20.0, 3.3e6, 365.0
SEASON = 4  # steps of the map


def rates(t, s, i, r, b, swing):
    """The changes of s, i and r in a year, and the new cases."""
    cases = b * (1 + swing * np.cos(2 * np.pi * t)) * s * i / (s + i + r)
    born = BIRTHS * (s + i + r)
    return (
        born - cases - BIRTHS * s,
        cases - (RECOVERY + BIRTHS) * i,
        RECOVERY * i - BIRTHS * r,
        cases,
    )


def changes(n, s, i, r, b, swing):
    """The same in a step of a chain binomial with waning immunity."""
    force = b / 50 * (1 + swing * np.cos(2 * np.pi * n / SEASON)) * i / (s + i + r)
    cases = s * (1 - np.exp(-force))
    return 0.05 * r - cases, cases - 0.9 * i, 0.9 * i - 0.05 * r, cases


@dataclass(frozen=True)
class Way:
    kind: type
    variables: str
    people: float = 1
    year: float = 1
    log: tuple = ()

    def _model(self, t, state, b, swing):
        s, i, r = (*state, 1 - sum(state))[:3]
        if self.kind is Map:
            return [x + dx for x, dx in zip(state, changes(t, s, i, r, b, swing), strict=False)]
        return [x / self.year for x in rates(t / self.year, s, i, r, b, swing)[: len(state)]]

    @functools.cached_property
    def system(self):
        function = {
            "si": lambda t, s, i, *, b=100.0, swing=0.1: self._model(t, (s, i), b, swing),
            "sir": lambda t, s, i, r, *, b=100.0, swing=0.1: self._model(t, (s, i, r), b, swing),
            "sirc": lambda t, s, i, r, c, *, b=100.0, swing=0.1: self._model(
                t, (s, i, r, c), b, swing
            ),
        }[self.variables]
        if self.kind is Map:
            return Map(function, log=self.log)
        return Flow(function, dt=self.year / 500, period=self.year, log=self.log)

    def start(self, s=0.2, i=0.01):
        state = np.broadcast_arrays(s, i, 1 - np.add(s, i), 0)[: len(self.variables)]
        return self.people * np.stack(state, axis=-1)

    def run(self, analysis, start=None, **options):
        """The analysis, with times given in seasons."""
        season = SEASON if self.kind is Map else self.year
        for name in {"transient", "duration", "every", "period"} & options.keys():
            options[name] *= season
        start = self.start() if start is None else start
        return getattr(sircore, analysis)(self.system, start, **options)

    def shares(self, result):
        return np.stack([result["s"], result["i"]]) / self.people


def ways(kind):
    found = {
        "with r": Way(kind, "sir"),
        "with a counter": Way(kind, "sirc"),
        "in people": Way(kind, "sir", people=PEOPLE),
        "in logarithms": Way(kind, "sirc", log=("i",)),
    }
    return found | ({"in days": Way(kind, "sir", year=DAYS)} if kind is Flow else {})


WITHOUT_R = {kind: Way(kind, "si") for kind in (Flow, Map)}
WAYS = {f"{kind.__name__} {name}": x for kind in (Flow, Map) for name, x in ways(kind).items()}


def same_answer(*kinds, rtol=1e-5, atol=1e-8):
    """Make a test from a function that gives the answers of one way, in shares and years."""

    def decorate(answers):
        expected = functools.cache(lambda kind: answers(WITHOUT_R[kind]))

        @pytest.mark.parametrize(
            "name",
            [
                pytest.param(name, marks=pytest.mark.xdist_group(f"five ways {way.kind.__name__}"))
                for name, way in WAYS.items()
                if way.kind in kinds
            ],
        )
        def test(name):
            for found, plain in zip(answers(WAYS[name]), expected(WAYS[name].kind), strict=True):
                if np.asarray(plain).dtype.kind in "UO":
                    assert_array_equal(found, plain)
                else:
                    assert np.size(plain) and np.isfinite(plain).all()
                    assert_allclose(found, plain, rtol=rtol, atol=atol)

        return test

    return decorate


def spectrum(result, name):
    """The values other than the neutral ones, in any order."""
    values = result[f"{name}_real"].values + 1j * result[f"{name}_imag"].values
    gaps = np.abs(values - (name == "multipliers"))
    return np.sort_complex(np.take_along_axis(values, gaps.argsort()[..., -2:], axis=-1))


@same_answer(Flow, Map)
def test_orbit(way):
    return [way.shares(way.run("orbit", duration=10, every=1))]


@same_answer(Flow, Map, rtol=0.01)
def test_lyapunov(way):
    found = way.run("lyapunov", transient=50, duration=1000, count=2)["exponents"]
    largest = way.run("largest_exponent", transient=50, duration=1000)
    return [found * way.year, largest * way.year]


@same_answer(Flow, Map)
def test_lyapunov_on_a_settled_cycle(way):
    found = way.run("lyapunov", transient=200, duration=1000, count=2, settle=True)
    return [found["exponents"] * way.year, found["settled"]]


@same_answer(Flow, Map)
def test_sali(way):
    """With complex multipliers the vectors never align. A neutral direction would draw both."""
    return [way.run("sali", transient=50, duration=200)["kind"]]


@same_answer(Flow)
def test_sali_at(way):
    return [way.run("sali_at", times=[200 * way.year])["sali"] > 1e-4]


@same_answer(Flow, Map)
def test_periods(way):
    params = {"b": [30, 100], "swing": [0.1, 0.3]}
    return [way.run("periods", transient=300, duration=32, every=1, params=params)["period"]]


@same_answer(Flow)
def test_periods_on_a_surface(way):
    surface = f"s - {0.2025 * way.people}"
    found = way.run("periods", transient=100, duration=32, surface=surface)
    return [found["period"], found["return_time"] / way.year]


@same_answer(Flow)
def test_torus_periods(way):
    """Without a second forcing the one curve is a point, whatever its frequency is taken to be."""
    options = {"frequency": "b", "most": 4, "params": {"b": 100.3}}
    return [way.run("torus_periods", transient=100, duration=200, **options)["period"]]


@same_answer(Flow, Map)
def test_basins(way):
    starts = way.start(s=np.linspace(0.1, 0.3, 8), i=np.geomspace(1e-4, 0.05, 8))
    found = way.run("basins", starts, transient=200, duration=32, every=1, params={"swing": 0.2})
    return [found["label"], found["period"], found["fraction"], found["point"][:, :2] / way.people]


@same_answer(Flow, Map)
def test_maxima(way):
    found = way.run("maxima", variable="i", duration=50, count=3)
    return [found["maxima"] / way.people, found["times"] / way.year]


@same_answer(Flow)
def test_poincare(way):
    found = way.run("poincare", surface=f"i - {0.01 * way.people}", duration=10, count=4)
    return [way.shares(found), found["times"] / way.year]


@same_answer(Flow, Map)
def test_hysteresis(way):
    params = {"swing": [0.02, 0.05, 0.1]}
    found = way.run("hysteresis", along="swing", transient=40, duration=2, every=1, params=params)
    return [way.shares(found)]


@same_answer(Flow, Map)
def test_floquet(way):
    found = way.run("floquet", period=1)
    return [way.shares(found), found["exponents"][:2] * way.year, spectrum(found, "multipliers")]


@same_answer(Flow, Map)
def test_fixed_points(way):
    found = way.run("fixed_points", params={"swing": 0})
    return [way.shares(found), found["stable"]]


@same_answer(Flow, Map)
def test_normal_form(way):
    found = way.run("normal_form", way.start(s=1, i=0), along="b", params={"swing": 0})
    assert found["critical"] == pytest.approx(45 if way.kind is Map else RECOVERY + BIRTHS)
    return [way.shares(found), found["kind"], found["direction"], found["slope"] * way.year]


@same_answer(Flow, Map)
def test_continuation_of_the_disease_free_state(way):
    options = {"along": "b", "between": (10, 110), "params": {"swing": 0}}
    found = way.run("continuation", way.start(s=1, i=0), **options)
    assert_allclose(found["critical"], [45 if way.kind is Map else RECOVERY + BIRTHS])
    below = (found["b"] < 0.99 * found["critical"][0]).values
    return [found["kind"], found["stable"].values[below].min(), found["unstable"].max()]


@same_answer(Flow)
def test_continuation_and_curves_of_cycles(way):
    options = {"along": "swing", "between": (0.05, 0.6), "cycles": 1}
    found = way.run("continuation", transient=50, **options)
    curves = sircore.bifurcation_curves(way.system, found, between={"b": (95, 105)})
    ends = curves["swing"].max("point"), curves["swing"].min("point")
    return [found["kind"], found["critical"], *ends]


@pytest.mark.parametrize("kind", [Flow, Map])
def test_the_counter_is_named(kind):
    way = WAYS[f"{kind.__name__} with a counter"]
    for result in (
        way.run("lyapunov", duration=5),
        way.run("floquet", period=1),
        way.run("periods", transient=300, duration=32, every=1),
        way.run("fixed_points", params={"swing": 0}),
        way.run("continuation", along="b", between=(90, 110), params={"swing": 0}),
    ):
        assert result.attrs["counters"] == '["c"]'
