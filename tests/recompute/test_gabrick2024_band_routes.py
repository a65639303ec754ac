"""The committed routes to Gabrick's bands follow from Eqs. 1-5, whatever the step."""

import dataclasses

import numpy as np
import pytest

from reproductions.audit import Run
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_resonance, band_routes, bands
from reproductions.gabrick2024.experiments.band_resonance import CycleBifurcation, ResonantSystem
from reproductions.gabrick2024.experiments.band_routes import find_transition, routes, transitions
from tests.support.committed import stored

STANDARD = routes.settings["standard"]


@pytest.fixture(scope="module")
def found():
    return {each.band.name: each for each in transitions(stored("gabrick2024/fig08_branches"))}


@pytest.fixture(scope="module")
def run():
    return Run()


@pytest.mark.recomputes("gabrick2024/fig08_branches", "gabrick2024/table_band_routes")
@pytest.mark.parametrize(("name", "dt"), [("II", 0.004), ("III′", 0.004), ("VII′", 0.005)])
def test_routes_at_the_same_and_at_shorter_steps(run, found, name, dt):
    old = found[name]
    new, _ = find_transition(run, old.band, dataclasses.replace(STANDARD, dt=dt))
    assert new.route == old.route
    assert new.end == pytest.approx(old.end, abs=2e-4)
    assert [event.kind for event in new.events] == [event.kind for event in old.events]
    assert [x.xi for x in new.events] == pytest.approx([x.xi for x in old.events], abs=2e-5)


def test_the_routes_are_as_many_as_the_conclusion_says(found):
    named = [each.route for each in found.values()]
    crises = sum(route in band_routes.MEANINGS["crisis"] for route in named)
    others = band_routes.DOUBLING, band_routes.FOLD, band_routes.NO_CYCLE
    assert [crises, *map(named.count, others)] == [5, 4, 3, 1]


@pytest.mark.parametrize(("name", "year"), [("III", 1380), ("II″", 1440)])
def test_an_orbit_that_outlives_its_cycle_only_lags(run, found, name, year):
    """Somewhat earlier, the same route reached down to the onset."""
    old = found[name]
    assert old.events[-1].xi > old.foot + bands.RESOLUTION
    earlier, _ = find_transition(
        run, old.band, dataclasses.replace(STANDARD, columns=16), year=year
    )
    assert earlier.route == old.route
    assert earlier.events[-1].xi < old.foot + bands.RESOLUTION


def test_a_crisis_of_earlier_years_sets_the_onset_of_band_i(run, found):
    band, onset = printed.BANDS["I"], found["I"].foot
    chaos = band_resonance.states(bands.line(run, band).sel(time=bands.RECORD[1], xi=[0.06, 0.07]))
    xi = onset + np.linspace(-0.006, 0.006, 32)
    system = ResonantSystem(band=band, year=150, dt=STANDARD.dt)
    scan = band_resonance.fates(run, system, chaos, xi, years=STANDARD.years)
    assert band_resonance.end_of_chaos(scan) == pytest.approx(onset, abs=1.5 * bands.RESOLUTION)


@pytest.mark.parametrize("name", ["II", "III′", "II″"])
def test_the_followed_cycle_is_the_one_that_the_record_shows(run, found, name):
    data, each = stored("gabrick2024/fig08_branches"), found[name]
    curve = data.isel(vertex=data["vertex_system"] == list(found).index(name))
    top = curve.isel(vertex=curve["vertex_xi"].where(curve["vertex_stable"] == 1).argmax("vertex"))
    xi, year = float(top["vertex_xi"]), bands.RECORD[1] + each.delay
    shown = bands.line(run, each.band.described)["i"].sel(xi=slice(xi - 5e-4, xi + 5e-4), time=year)
    assert np.median(shown) == pytest.approx(float(top["vertex_i"]), rel=0.25)


CASCADE = [("flip", 0.06), ("flip", 0.052), ("flip", 0.0504)]


@pytest.mark.parametrize(
    ("events", "measured", "expected"),
    [
        ([("fold", 0.05)], {}, band_routes.FOLD),
        ([("fold", 0.0499)], {}, band_routes.FOLD),
        ([("fold", 0.055)], {"end": -np.inf}, band_routes.FOLD),
        ([("fold", 0.049)], {}, band_routes.CRISIS),
        ([("fold", 0.03)], {"end": np.inf}, band_routes.CRISIS),
        ([("fold", 0.03)], {"end": 0.03}, band_routes.UNCLEAR),
        (CASCADE, {}, band_routes.DOUBLING),
        (CASCADE, {"narrowing": 0.0495}, band_routes.SHORT_CASCADE),
        (CASCADE, {"narrowing": 0.045}, band_routes.DOUBLING),
        (CASCADE[2:], {}, band_routes.UNCLEAR),
    ],
)
def test_a_route_is_named_only_on_its_own_evidence(events, measured, expected):
    events = tuple(
        CycleBifurcation(kind, xi, years=1, s=0.4, e=0.001, i=0.001) for kind, xi in events
    )
    given = {"band": printed.BANDS["I"], "foot": 0.05, "end": 0.05, "events": events} | measured
    assert band_routes.route(band_routes.Transition(**given)) == expected
