"""The committed routes to Gabrick's bands follow from Eqs. 1-5, whatever the step."""

import dataclasses

import numpy as np
import pytest

from reproductions.audit import Run
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.experiments import band_routes
from reproductions.gabrick2024.experiments.band_resonance import Event, Resonance, year_of_capture
from reproductions.gabrick2024.experiments.band_routes import best_of, examine, routes, transitions
from reproductions.gabrick2024.experiments.bands import RECORD, line
from tests.support.committed import stored


@pytest.fixture(scope="module")
def data():
    return stored("gabrick2024/fig08_branches")


@pytest.mark.recomputes("gabrick2024/fig08_branches", "gabrick2024/table_band_routes")
@pytest.mark.parametrize(
    ("name", "dt"), [("I", 0.005), ("II", 0.0025), ("III′", 0.0025), ("VII′", 0.004)]
)
def test_routes_at_the_same_and_at_shorter_steps(data, name, dt):
    old = best_of(transitions(data), printed.BANDS[name])
    settings = dataclasses.replace(routes.settings["standard"], dt=dt, columns=2)
    system = Resonance(band=old.band, year=old.year, dt=dt)
    new, _ = examine(Run(), system, old.onset, settings)
    assert new.route == old.route
    assert new.end == pytest.approx(old.end, abs=2e-4)
    assert [event.kind for event in new.events] == [event.kind for event in old.events]
    assert [x.xi for x in new.events] == pytest.approx([x.xi for x in old.events], abs=2e-5)


def test_band_i_is_decided_long_before_the_record(data):
    old = best_of(transitions(data), printed.BANDS["I"])
    assert year_of_capture(Run(), old.band, old.onset) == pytest.approx(old.year, abs=50)
    assert old.year < RECORD[0] / 4


@pytest.mark.parametrize("name", ["II", "IV", "III′"])
def test_the_followed_cycle_is_the_one_that_the_record_shows(data, name):
    found, band = transitions(data), printed.BANDS[name]
    curve = data.isel(vertex=data["vertex_system"] == found.index(best_of(found, band)))
    top = curve.isel(vertex=curve["vertex_xi"].where(curve["vertex_stable"] == 1).argmax("vertex"))
    xi, year = float(top["vertex_xi"]), RECORD[1] // band.years * band.years
    shown = line(Run(), band.described).sel(xi=slice(xi - 5e-4, xi + 5e-4), time=year)
    assert np.median(shown) == pytest.approx(float(top["vertex_i"]), rel=0.25)


CASCADE = [("flip", 0.06), ("flip", 0.052), ("flip", 0.0504)]


@pytest.mark.parametrize(
    ("events", "narrowing", "expected"),
    [
        ([("fold", 0.05)], np.nan, band_routes.FOLD),
        ([("fold", 0.0499)], np.nan, band_routes.FOLD),
        ([("fold", 0.049)], np.nan, band_routes.FOLD_THEN_CRISIS),
        ([("fold", 0.03)], np.nan, band_routes.CRISIS),
        ([("fold", 0.055)], np.nan, band_routes.UNCLEAR),
        (CASCADE, np.nan, band_routes.DOUBLING),
        (CASCADE, 0.0495, band_routes.SHORT_CASCADE),
        (CASCADE[2:], np.nan, band_routes.UNCLEAR),
    ],
)
def test_a_route_is_named_only_on_its_own_evidence(events, narrowing, expected):
    events = [Event(kind, xi, years=1, s=0.4, e=0.001, i=0.001) for kind, xi in events]
    assert band_routes.route(events, end=0.05, narrowing=narrowing) == expected
