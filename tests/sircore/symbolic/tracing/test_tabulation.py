"""Each way to write a table gives what NumPy and SciPy give, as data and not as branches."""

import bisect
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.interpolate
import sympy
from scipy import interpolate

from sircore import Flow, InputError
from sircore.symbolic import tables
from sircore.symbolic.tracing import trace
from tests.support.tracing import traced_function

RANDOM = np.random.default_rng(0)
X = np.cumsum(RANDOM.uniform(0.1, 1, 600)) - 3
Y, WIDE = RANDOM.uniform(1, 2, 600), RANDOM.uniform(1, 2, (600, 3))
LIST, TUPLE, ROWS = Y.tolist(), tuple(Y), WIDE.tolist()
SEASON, HOLIDAY = RANDOM.integers(0, 3, 600), Y > 1.5
FRAME, DATA = pd.DataFrame({"year": X, "births": Y}, index=X[::-1]), SimpleNamespace(births=Y)
CLOSED = np.append(Y[:-1], Y[0])
TIMES = np.r_[RANDOM.uniform(-20, 400, 40), X[[0, 1, 300, -2, -1]], -0.5, 0, 599.5, 600, 1e4, -1e4]


class Settings:
    births = Y


def assert_agrees(term):
    def plain(t):
        try:
            return float(term(t, 0.3))
        except (IndexError, ValueError):
            return np.nan

    traced = traced_function(lambda t, x: term(t, x))
    found, expected = [traced(t, 0.3)[0] for t in TIMES], [plain(t) for t in TIMES]
    assert np.isfinite(expected).sum() > 10
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize(
    "term",
    [
        "np.interp(t, X, Y)",
        "np.interp(t, list(X), LIST, left=0, right=np.nan)",
        "np.interp(t, X, Y, period=77.7)",
        "np.interp(t, FRAME.year, FRAME['births'])",
        "np.interp(t, np.repeat(X[:300], 2), Y)",
        "np.interp(t, [2], [5], left=1)",
        "np.interp(np.array([t, x]), X, Y).sum()",
        "np.interp(t, X[:40], x * Y[:40] + 1, right=np.log(x))",
        "np.interp(t, X[:40] + x, Y[:40])",
        "np.interp(t, x * X[:40] + 2, Y[:40])",
        "FRAME.births.iloc[int(t)] + np.interp(t, FRAME.year, FRAME.births)",
        "FRAME['births'].values[int(t) % len(FRAME)] + FRAME.to_numpy()[int(t), 1]",
        "Settings.births[int(t)]",
        "LIST[bisect.bisect(X, t) - 1] + bisect.bisect_left(X, t)",
        "np.interp(t, [0, 10, 30], [1, x, 2], period=50)",
        "Y[int(t)]",
        "LIST[int(12 * (t - 19))]",
        "TUPLE[5:][-1 - int(t) % 26]",
        "DATA.births[min(round(t), 599)]",
        "(Y / Y.sum())[int(t // 2)]",
        "np.cumsum(LIST)[int(t)]",
        "np.interp(t, X[:30], [x**k for k in range(30)]) + (x ** np.arange(30))[int(t / 20)]",
        "(x * Y[:40])[int(t / 10)]",
        "WIDE[int(t)] @ np.array([1, x, 3])",
        "WIDE[int(t), 1] + WIDE.T[2, int(t)] + WIDE.T[..., int(t)][0] + WIDE[int(t), 1:].sum()",
        "WIDE[int(t), int(t) % 3]",
        "ROWS[int(t)][2]",
        "Y[SEASON[int(t)]]",
        "[x, 2, 3 * x][SEASON[int(t)]]",
        "np.array([x, 2, 3 * x])[int(t / 100)]",
        "x if HOLIDAY[int(t)] else 2",
        "min(1.5, Y[int(t)])",
        "x if t > 500 or Y[int(t)] > 1.5 else 2",
        "Y[np.searchsorted(X, t)] + Y[X.searchsorted(t, side='right') - 1]",
        "Y[np.digitize(t, X) - 1]",
        "scipy.interpolate.interp1d(X, Y)(t).item()",
        "interpolate.splev(t, interpolate.splrep(X, Y), der=1)",
    ],
)
def test_a_lookup(term):
    assert_agrees(eval(f"lambda t, x: {term}", globals() | {"scipy": scipy, "bisect": bisect}))


KINDS = ["linear", "nearest", "nearest-up", "previous", "next", "zero", "quadratic", "cubic"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "ends", [{}, {"bounds_error": False, "fill_value": (5, 7)}, {"fill_value": "extrapolate"}]
)
def test_interp1d(kind, ends):
    table = interpolate.interp1d(X[::-1], Y, kind, **ends)
    assert_agrees(lambda t, x: table(t))


@pytest.mark.parametrize(
    "table",
    [
        interpolate.CubicSpline(X, Y),
        interpolate.CubicSpline(X, Y, extrapolate=False),
        interpolate.CubicSpline(X, CLOSED, bc_type="periodic"),
        interpolate.CubicSpline(X, Y).antiderivative(),
        interpolate.PchipInterpolator(X, Y),
        interpolate.Akima1DInterpolator(X, Y),
        interpolate.BPoly.from_power_basis(interpolate.CubicSpline(X[:60], Y[:60])),
        interpolate.make_interp_spline(X, Y, k=5),
        interpolate.make_interp_spline(X, CLOSED, bc_type="periodic"),
        *(interpolate.UnivariateSpline(X, Y, s=30, ext=ext) for ext in range(4)),
    ],
    ids=lambda table: type(table).__name__,
)
def test_a_spline(table):
    assert_agrees(lambda t, x: table(t))


@pytest.mark.parametrize(
    "table",
    [
        interpolate.CubicSpline(X, WIDE),
        interpolate.interp1d(X, WIDE.T, bounds_error=False, fill_value=(WIDE[0], 0)),
        interpolate.interp1d(X, WIDE.T, "cubic"),
    ],
)
def test_an_interpolator_of_several_columns(table):
    assert_agrees(lambda t, x: table(t) @ [1, 2, 4] + table(np.array([t, x]))[1, 0])


def test_the_derivative_of_a_spline():
    spline = interpolate.CubicSpline(X, Y)
    assert_agrees(lambda t, x: spline(t, 1) + spline.derivative(2)(t) + spline(t, nu=4))


class Doubled(interpolate.CubicSpline):
    def __call__(self, x, nu=0):
        return super().__call__(x, nu) ** 2


GAPPY = np.where(np.arange(600) == 17, np.nan, Y)


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("np.interp(t, X, GAPPY)", "fp of np.interp has nan in row 17"),
        ("np.interp(t, X, GAPPY, period=9) if t > 1 else 0", "nan in row 17"),
        ("np.interp(t, GAPPY, Y)", "xp of np.interp has nan in row 17"),
        ("np.interp(t, X[::-1], Y)", "increasing order"),
        ("np.interp(t, X, Y[1:])", "one length"),
        ("GAPPY[int(t) % 600]", "nan in row 17"),
        ("interpolate.interp1d(X, GAPPY)(t)", "nan in row 17"),
        ("interpolate.interp1d(X[::-1], Y, assume_sorted=True)(t)", "increasing order"),
        ("interpolate.KroghInterpolator(X[:4], Y[:4])(t)", "cannot become a table"),
        ("interpolate.CubicSpline([0, 1, 2], [1, x, 2])(t)", "from plain numbers"),
        ("subclassed(t)", "cannot become a table"),
        ("np.interp(t, pd.date_range('1944', periods=600), Y)", "holds dates"),
        ("np.interp(t, X, x ** np.arange(600))", "over 400 different parameters"),
        ("np.interp(t, x ** np.arange(99), Y[:99])", "limit is 64"),
        ("Y[12 * x]", "whole number"),
    ],
)
def test_a_bad_table_is_refused(term, message):
    with pytest.raises(InputError, match=message):
        trace(eval(f"lambda t, x: {term}", globals() | {"subclassed": Doubled(X, Y)}))


def forced_by(values):
    return Flow(lambda t, x: np.interp(t, X, values) - x, dt=0.1)


def test_a_table_is_known_by_its_content_and_printed_briefly():
    changed = Y + 1e-15 * (np.arange(600) == 300)
    assert forced_by(Y).identity == forced_by(LIST).identity != forced_by(changed).identity
    assert len(str(forced_by(Y))) < 40
    assert not forced_by(Y).equations[0].has(sympy.Piecewise)


def test_a_table_survives_pickling(monkeypatch):
    stored = pickle.dumps(forced_by(Y + 1))
    monkeypatch.setattr(tables, "_functions", {})  # as in a new process
    flow = pickle.loads(stored)
    assert flow.identity == forced_by(Y + 1).identity
    assert flow.equations[0].subs({flow.time: 7.5, flow.state[0]: 1}) == pytest.approx(
        np.interp(7.5, X, Y)
    )
