import io

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from sympy import Matrix, Rational, cos, exp, sin

from sircore import InputError, Map, Status, normal_form
from tests.support.units import in_units, random_units

LOGISTIC = Map(lambda n, x, *, r=3.0: r * x * (1 - x))


def summary(form):
    return [float(form[name]) for name in ("critical", "slope", "coefficient")]


def rotation(n, x, y, *, d=0.0, turn=1.0, cubic=-0.5):
    gain = 1 + d + cubic * (x**2 + y**2)
    return gain * (x * cos(turn) - y * sin(turn)), gain * (x * sin(turn) + y * cos(turn))


@pytest.mark.parametrize(
    ("system", "start", "guess", "kind", "expected"),
    [
        (Map(lambda n, x, *, r: x**2 + r), 0.4, 0.2, "fold", [0.25, 1, 1]),
        (LOGISTIC, 0.0, 0.8, "transcritical", [1, 1, -1]),
        (LOGISTIC, 0.1, 1.2, "transcritical", [1, 1, -1]),
        (LOGISTIC, 0.6, 2.8, "flip", [3, 1, -9]),
        (Map(lambda n, x, *, r: x * exp(r - x)), 2.1, 1.9, "flip", [2, 1, -1 / 6]),
        (Map(lambda n, x, *, r: -r * x - x**3), 0.0, 0.9, "flip", [1, 1, 1]),
    ],
)
def test_one_dimension(system, start, guess, kind, expected):
    form = normal_form(system, start, along="r", params={"r": guess})
    assert form["kind"] == kind
    assert_allclose(summary(form), expected, atol=1e-6)


def test_transcritical_point_of_two_moving_branches():
    crossing = Map(lambda n, x, y, *, d=0.0: (x + (x - y) * (x + 2 * d), y / 2 + d / 2))
    form = normal_form(crossing, (0, 0), along="d")
    assert form["kind"] == "transcritical"
    assert_allclose(summary(form), [0, 3, 1], atol=1e-12)


def test_delayed_logistic_map():
    """The cubic coefficient is -2 for an eigenvector of length sqrt(2)."""
    delayed = Map(lambda n, x, y, *, r=1.9: (r * x * (1 - y), x))
    form = normal_form(delayed, (0.4, 0.4), along="r")
    assert form["kind"] == "neimark-sacker"
    assert_allclose([*summary(form), form["angle"]], [2, 0.5, -1, np.pi / 3])
    assert_allclose(form["eigenvector"], np.sqrt(0.5))


def test_henon_flip_predicts_the_exact_two_cycle():
    henon = Map(lambda n, x, y, *, a=0.3, b=0.3: (1 - a * x**2 + y, b * x))
    form = normal_form(henon, (1, 0.3), along="a")
    critical, slope, coefficient = summary(form)
    assert critical == pytest.approx(0.75 * 0.7**2)
    half_gap = float(form["eigenvector"].sel(variable="x")) * np.sqrt(-slope * 1e-8 / coefficient)
    assert half_gap == pytest.approx(np.sqrt(1e-8) / critical)


def test_curved_centre_manifold_in_four_dimensions():
    """On the manifold w = 2 (x^2 + y^2), which turns the cubic -0.5 into 1.5; |z|^2 is r^2 / 2."""
    mirror = Matrix.eye(4) - Matrix.ones(4) * Rational(1, 2)

    def hidden(n, x1, x2, x3, x4, *, d=0.05):
        x, y, w, v = mirror * Matrix([x1, x2, x3, x4])
        return mirror * Matrix([*rotation(n, x, y, d=d + w), w / 2 + x**2 + y**2, 3 * v])

    form = normal_form(Map(hidden), (0, 0, 0, 0), along="d")
    assert form["kind"] == "neimark-sacker"
    assert_allclose([*summary(form), form["unstable"]], [0, 1, 3, 1], atol=1e-12)


def test_strong_resonances_are_named_and_stored():
    turns = 2 * np.pi / np.arange(1, 6)
    form = normal_form(Map(rotation), (0, 0), along="d", params={"turn": turns})
    back = xr.load_dataset(io.BytesIO(bytes(form.to_netcdf(engine="h5netcdf"))))
    resonances = [f"resonance 1:{k}" for k in (1, 2, 3, 4)]
    assert back["kind"].values.tolist() == [*resonances, "neimark-sacker"]
    assert_allclose(back["coefficient"], [np.nan] * 4 + [-1])


@pytest.mark.parametrize(
    ("function", "start"),
    [
        (lambda n, x, *, d=0.0: (1 + d) * x - x**5, 0),
        (lambda n, x, *, d=0.0: x + x**2 + d**2, 0),
        (lambda n, x, *, d=0.0: -x + x**3 + d * x**4, 0),
        (lambda n, x, y, *, d=0.0: (d + x + x**2, -y + y**3), (0, 0)),
        (lambda n, x, y, *, d=0.0: rotation(n, x, y, d=d, cubic=0), (0, 0)),
    ],
    ids=["flat pitchfork", "isolated point", "no crossing", "fold and flip", "linear"],
)
def test_degenerate_points(function, start):
    assert normal_form(Map(function), start, along="d")["kind"] == "degenerate"


def test_no_bifurcation_is_flagged():
    form = normal_form(Map(lambda n, x, *, d=0.0: x / 2 + d), 0.3, along="d")
    assert (form["status"], form["kind"]) == (Status.NOT_CONVERGED, "")
    assert np.isnan(summary(form)).all()


def test_unknown_parameter():
    with pytest.raises(InputError, match="did you mean 'r'"):
        normal_form(LOGISTIC, 0.5, along="rr")


def test_an_epidemic_threshold_is_transcritical_in_any_population():
    sis = Map(lambda n, i, *, beta=0.25, N=1e6: i + beta * i * (N - i) / N - 0.2 * i)
    sizes = 10.0 ** np.arange(-9, 13, 3)
    form = normal_form(sis, 0, along="beta", params={"N": sizes})
    assert (form["kind"] == "transcritical").all()
    assert_allclose(form["critical"], 0.2)
    assert_allclose(form["coefficient"], -0.2 / sizes)


def sir(n, s, i, r, *, d):
    return s + 0.1 * (1 - s) - d * s * i, i + d * s * i - 0.3 * i, 0.9 * r + 0.2 * i


def mixed(function):
    """A map of one variable beside a stable one, in coordinates that hide both and their zeros."""

    def hidden(n, x, y, *, d):
        u, v = 0.6 * (x - 1) + 0.8 * (y - 2), 0.6 * (y - 2) - 0.8 * (x - 1)
        u, v = function(u, d - 1), v / 2 + u**2
        return 1 + 0.6 * u - 0.8 * v, 2 + 0.8 * u + 0.6 * v

    return hidden


def driven(n, x, y, v, w, *, d):
    """An oscillation that one variable drives and another follows."""
    return *rotation(n, x + v, y, d=d), v / 2, 0.3 * w + x + y**2


# The kind, the map, a start, a guess and the critical value.
BIFURCATIONS = [
    ("fold", lambda n, x, *, d: x + x**2 + d, [0.1], -0.1, 0),
    ("fold", lambda n, x, y, *, d: (1 - d * x**2 + y, 0.3 * x), [2.7, 0.8], -0.12, -0.1225),
    ("fold", mixed(lambda u, d: u + d + u**2), [1.02, 2.03], 0.99, 1),
    ("transcritical", lambda n, x, *, d: d * x * (1 - x), [0.1], 1.2, 1),
    ("transcritical", lambda n, x, *, d: x + d * x - x**2, [0.1], 0.3, 0),
    ("transcritical", sir, [1, 0, 0], 0.35, 0.3),
    ("transcritical", sir, [0.9, 0.02, 0.05], 0.33, 0.3),
    ("transcritical", mixed(lambda u, d: u + d * u - u**2), [1.02, 2.03], 1.1, 1),
    ("flip", lambda n, x, *, d: x * exp(d - x), [2.1], 1.9, 2),
    ("flip", lambda n, x, y, *, d: (1 - d * x**2 + y, 0.3 * x), [1, 0.3], 0.3, 0.3675),
    ("flip", lambda n, x, *, d: -(1 + d) * x + x**3, [0.05], 0.1, 0),
    ("neimark-sacker", lambda n, x, y, *, d: (d * x * (1 - y), x), [0.4, 0.4], 1.9, 2),
    ("neimark-sacker", driven, [0.01, 0.02, 0.01, 0], 0.05, 0),
    ("resonance 1:4", lambda n, x, y, *, d: (y, -d * x + y**2), [0.01, 0], 0.9, 1),
    ("pitchfork", lambda n, x, *, d: (1 + d) * x - x**3, [0.1], 0.1, 0),
    ("degenerate", lambda n, x, *, d: x + d + x**3, [0.1], 0.1, 0),
    ("degenerate", lambda n, x, *, d: x + x**2 + d**2, [0], 0, 0),
    ("degenerate", lambda n, x, *, d: x + x**2 - (d - 1) ** 3, [0.01], 1.05, 1),
    ("degenerate", lambda n, x, *, d: -(1 + d) * x + x**2 - x**3, [0.01], 0.1, 0),
    ("degenerate", lambda n, x, *, d: -d * x + (d - 1) * x**3, [0.01], 1.1, 1),
    ("degenerate", lambda n, x, *, d: -(1 + (d - 1) ** 2) * x + x**3, [0], 1.1, 1),
    ("pitchfork", mixed(lambda u, d: u + d * u - u**3), [1.02, 2.03], 1.1, 1),
    ("degenerate", mixed(lambda u, d: u + d * u - u**5), [1, 2], 1.1, 1),
    ("degenerate", mixed(lambda u, d: u + d**2 * u - u**3), [1.02, 2.03], 1.1, 1),
    ("degenerate", mixed(lambda u, d: u + d + u**3), [1.02, 2.03], 1.1, 1),
    ("degenerate", mixed(lambda u, d: u + (u - d) ** 2), [1, 2], 1, 1),
    ("degenerate", mixed(lambda u, d: -u - d * u), [1.02, 2.03], 1.1, 1),
    ("degenerate", lambda n, x, y, *, d: rotation(n, x, y, d=d, cubic=0), [0.1, 0], 0.1, 0),
    ("degenerate", lambda n, x, y, *, d: rotation(n, x, y, turn=d), [0, 0], 1, None),
]


@pytest.mark.parametrize(("kind", "function", "start", "guess", "critical"), BIFURCATIONS)
def test_the_kind_is_the_same_in_any_units(kind, function, start, guess, critical):
    start, units = random_units(start, count=8)
    params = units | {"d": guess * units["unit_d"]}
    form = normal_form(Map(in_units(function)), start, along="d", params=params)
    assert form["kind"].values.tolist() == [kind] * 8
    if critical is not None:
        error = 1e-4 if kind == "degenerate" else 1e-7
        assert_allclose(form["critical"] / units["unit_d"], critical, atol=error)
    if kind in ("transcritical", "pitchfork", "flip", "neimark-sacker"):
        assert_allclose(abs(form["slope"]) * units["unit_d"], abs(form["slope"][0]), rtol=1e-6)
        entry = abs(form["eigenvector"].isel(variable=0)) / units["unit0"]
        coefficient = abs(form["coefficient"]) / entry ** (1 if kind == "transcritical" else 2)
        assert_allclose(coefficient, coefficient[0], rtol=1e-6)


def test_a_small_coefficient_is_not_taken_for_none():
    nearly = Map(lambda n, x, *, d=0.1: -(1 + d) * x + x**2 - (1 - 1e-7) * x**3)
    form = normal_form(nearly, 0.01, along="d")
    assert form["kind"] == "flip"
    assert form["coefficient"] == pytest.approx(-1e-7, rel=1e-6)
