"""Large models in the analyses, against SciPy and NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from sircore import Flow, Status, fixed_points, floquet, lyapunov, normal_form, orbit
from tests.support import age_classes
from tests.support.age_classes import RECOVERY, contact_matrix, with_tangents

CLASSES = 16
CONTACTS, START = contact_matrix(CLASSES), age_classes.start(CLASSES)


@pytest.fixture(scope="module")
def ages():
    return age_classes.flow(CONTACTS)


def state_of(result):
    return np.concatenate([result[name].values.reshape(-1, CLASSES)[-1] for name in "SEI"])


def with_axes(state):
    return np.column_stack([state, np.eye(len(state))]).ravel()


def scipys_year(state):
    """The state a year later, and its derivative by the state."""
    options = {"args": (0.02, CONTACTS), "method": "DOP853", "rtol": 1e-10, "atol": 1e-14}
    end = solve_ivp(with_tangents, (0, 1), with_axes(state), **options).y[:, -1]
    return end.reshape(len(state), -1)[:, 0], end.reshape(len(state), -1)[:, 1:]


def test_an_orbit(ages):
    end, _ = scipys_year(np.repeat(list(START.values()), CLASSES))
    assert_allclose(state_of(orbit(ages, START, duration=1)), end, rtol=1e-6)


def test_the_annual_cycle_and_its_exponents(ages):
    cycle = floquet(ages, START, transient=100)
    end, monodromy = scipys_year(state_of(cycle))
    assert_allclose(end, state_of(cycle), rtol=1e-6)
    expected = np.sort(np.log(np.abs(np.linalg.eigvals(monodromy))))[::-1]
    assert_allclose(cycle["exponents"][:10], expected[:10], rtol=1e-5)
    averaged = lyapunov(ages, state_of(cycle), transient=100, duration=200, count=2)
    assert_allclose(averaged["exponents"], expected[:2], atol=0.005)


def test_the_whole_spectrum_adds_up_to_the_divergence(ages):
    state = state_of(fixed_points(ages, START, params={"beta1": 0}))
    scan = lyapunov(ages, state, duration=1, count=3 * CLASSES, params={"beta1": 0})
    jacobian = with_tangents(0, with_axes(state), 0, CONTACTS).reshape(len(state), -1)[:, 1:]
    assert float(scan["exponents"].sum()) == pytest.approx(np.trace(jacobian), rel=1e-4)


def test_the_endemic_state_and_its_eigenvalues(ages):
    point = fixed_points(ages, START, params={"beta1": 0})
    table = with_tangents(0, with_axes(state_of(point)), 0, CONTACTS).reshape(3 * CLASSES, -1)
    assert (state_of(point) > 0).all() and point["stable"]
    assert_allclose(table[:, 0], 0, atol=1e-15)
    expected = np.sort(np.linalg.eigvals(table[:, 1:]).real)[::-1]
    assert_allclose(point["eigenvalues_real"], expected, rtol=1e-7)


def test_the_threshold_is_where_the_next_generation_matrix_has_radius_1():
    contacts = contact_matrix(5)  # more eigenvalues than are searched from
    free = {"S": 1 / len(contacts), "E": 0, "I": 0}
    params = {"beta0": 40, "beta1": 0}
    found = normal_form(age_classes.flow(contacts), free, along="beta0", params=params)
    radius = np.abs(np.linalg.eigvals(contacts)).max() / len(contacts)
    assert (found["kind"], found["direction"]) == ("transcritical", "forward")
    assert float(found["critical"]) == pytest.approx(RECOVERY / radius, rel=1e-9)


def test_an_unstable_step_is_flagged(ages):
    assert orbit(ages.with_step(0.03), START, duration=1)["status"] == Status.STEP_TOO_LARGE


def test_the_largest_model_allowed():
    def ring(t, y):
        return np.roll(y, 1) * (np.roll(y, -1) - np.roll(y, 2)) - y + 0.5

    # Lorenz's 1996 model rests at y = 0.5, where the Jacobian is circulant.
    turns = np.exp(2j * np.pi * np.arange(256) / 256)
    largest = (0.5 * (turns - turns**-2) - 1).real.max()
    flow = Flow.from_scipy(ring, variables=256, dt=0.05)
    scan = lyapunov(flow, np.linspace(0, 1, 256), transient=2000, duration=1000)
    assert scan["exponents"].item() == pytest.approx(largest, abs=1e-3)
