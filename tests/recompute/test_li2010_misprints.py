"""Li's search for a misprint, with each changed map typed afresh and iterated in plain NumPy."""

import json

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose, assert_array_equal

from reproductions.audit import Run
from reproductions.li2010.experiments import misprints
from reproductions.li2010.model import EPIDEMIC
from tests.support.committed import stored

# The next S is growth - crowding - loss, and the next I is gain.
EQ_1_3 = {"growth": "(a + 1)*S", "crowding": "c*S**2", "loss": "b*S**2*I", "gain": "b*S**2*I"}
CHANGES = {
    "none": {},
    "(1 − a) S for (a + 1) S": {"growth": "(1 - a)*S"},
    "(a − 1) S for (a + 1) S": {"growth": "(a - 1)*S"},
    "a S for (a + 1) S": {"growth": "a*S"},
    "sign of c S²": {"crowding": "-c*S**2"},
    "c S for c S²": {"crowding": "c*S"},
    "c S³ for c S²": {"crowding": "c*S*S**2"},
    "c is the capacity K": {"crowding": "a/c*S**2"},
    "sign of the incidence in S": {"loss": "-b*S**2*I"},
    "sign of the incidence in I": {"gain": "-b*S**2*I"},
    "I added to the next I": {"gain": "b*S**2*I + I"},
    "I taken from the next I": {"gain": "b*S**2*I - I"},
    "incidence S I in S": {"loss": "b*S*I"},
    "incidence S I in I": {"gain": "b*S*I"},
    "incidence S I in both": {"loss": "b*S*I", "gain": "b*S*I"},
    "incidence S³ I in S": {"loss": "b*S*S**2*I"},
    "incidence S³ I in I": {"gain": "b*S*S**2*I"},
    "incidence S³ I in both": {"loss": "b*S*S**2*I", "gain": "b*S*S**2*I"},
    "incidence S² I² in S": {"loss": "b*S**2*I**2"},
    "incidence S² I² in I": {"gain": "b*S**2*I**2"},
    "incidence S² I² in both": {"loss": "b*S**2*I**2", "gain": "b*S**2*I**2"},
}
# The swept values: the three quoted periods, then above and below the quoted onset of stability.
PLACES = [0.19354839, 0.35483871, 0.55268817, 0.86236556 + 0.02, 0.86236556 - 0.02]
ABOVE, BELOW = 3, 4


def changed_map(change):
    text = "({growth}) - ({crowding}) - ({loss}), {gain}".format(**EQ_1_3 | CHANGES[change])
    # Passed as text, so that S*S**2 does not become a cube, which NumPy is slow at.
    return sympy.lambdify(sympy.symbols("S I a b c"), f"({text})")


def cells(readings, *, starts, offsets):
    """S, I, a, b and c, each as (reading, place, offset, start)."""
    swept = np.add.outer(PLACES, np.linspace(-1, 1, offsets) / 465)[..., None]
    k = np.arange(starts) + 0.5
    S, I = 0.02 * 100 ** (k / starts), 0.02 * 100 ** (k * (np.sqrt(5) - 1) / 2 % 1)
    rows = []
    for reading in readings:  # such as "a = 5, b = swept, c = 0.5"
        texts = [part.split(" = ")[1] for part in reading.split(", ")]
        values = [swept if text == "swept" else float(text) for text in texts]
        rows.append(np.broadcast_arrays(S, I, *values))
    return np.swapaxes(rows, 0, 1)


def final_periods(step, S, I, *params, transient):
    """The least period up to 6, 0 if there is none, and NaN where the orbit overflows."""
    with np.errstate(all="ignore"):
        for _ in range(transient):
            S, I = step(S, I, *params)
        first_S, first_I, period = S, I, np.zeros(S.shape)
        for n in range(1, 13):
            S, I = step(S, I, *params)
            back = np.hypot(S - first_S, I - first_I) < 1e-6
            period[back & (period == 0) & (n <= 6)] = n
    return np.where(np.isfinite(S) & np.isfinite(I), period, np.nan)


def test_every_change_is_typed_here():
    assert list(stored("li2010/misprint_search")["change"].values) == list(CHANGES)


@pytest.mark.recomputes("li2010/misprint_search")
@pytest.mark.parametrize("change", CHANGES)
def test_misprint_search(change):
    data = stored("li2010/misprint_search").sel(change=change)
    search = json.loads(data.attrs["settings"])
    grid = cells(data["reading"].values, starts=search["starts"], offsets=search["offsets"])
    step = changed_map(change)
    period = final_periods(step, *grid, transient=search["transient"])
    assert data["orbits"] == period.size
    # Rounding decides whether a chaotic transient has ended in overflow by then.
    assert_allclose(data["bounded"], np.isfinite(period).sum(), rtol=0, atol=15)

    def reaches(*, place, length):
        return (period[:, place] == length).any(axis=(1, 2))

    met = [reaches(place=place, length=length) for place, length in enumerate([4, 5, 6])]
    becomes_stable = reaches(place=ABOVE, length=1) & ~reaches(place=BELOW, length=1)
    # An orbit below the onset may only be slow to come to rest.
    for reading in np.flatnonzero(becomes_stable):
        later = final_periods(step, *grid[:, reading, BELOW], transient=50_000)
        becomes_stable[reading] = not (later == 1).any()
    assert_array_equal(data["met"].transpose("landmark", "reading"), [*met, becomes_stable])


@pytest.mark.recomputes("li2010/misprint_search")
def test_the_search_starts_from_the_printed_map():
    system = misprints.MISPRINTED
    switches = {
        x: system.defaults[x.name] for x in system.parameters if x not in EPIDEMIC.parameters
    }
    for variant, printed in zip(system.equations, EPIDEMIC.equations, strict=True):
        assert sympy.nsimplify(variant.subs(switches) - printed).expand() == 0


def test_the_search_finds_landmarks_that_are_there(monkeypatch):
    """Without infection the map is the logistic one with r = a + 1, whose windows are known."""
    monkeypatch.setattr(misprints, "PERIOD_AT", {4: 2.5, 5: 2.739, 6: 2.628})
    found = misprints.misprint_search.compute(
        Run(), misprints.MisprintSearch(starts=8, offsets=1, transient=1_000)
    )
    met = found["met"].sel(change="none", reading="a = swept, b = 0.5, c = 5")
    assert met.values.tolist() == [1, 1, 1, 0]
