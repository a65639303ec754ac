"""Models with array variables and parameters: what is traced, and what is refused."""

import numpy as np
import pandas as pd
import pytest
import sympy
import xarray as xr
from scipy.sparse import csr_array

from sircore import InputError, Map
from sircore.symbolic.expressions import parse
from sircore.symbolic.tracing import paths
from sircore.symbolic.tracing.evaluation import Evaluation
from sircore.symbolic.tracing.long_sums import added
from tests.support.arrays import AGES, CONTACTS, by_age, sir

GRID = {"dims": {"x": ("age", "patch")}, "coords": {"age": AGES, "patch": [10, 20, 30]}}


def rates(system, t, state):
    values = [t, *state, *system.defaults.values()]
    at = Evaluation(
        dict(zip((system.time, *system.state, *system.parameters), values, strict=True))
    )
    return [at.value(equation).number for equation in system.equations]


def classes(function, count, names="x"):
    return Map(function, dims=dict.fromkeys(names, "age"), coords={"age": range(count)})


def test_a_system_is_flat():
    flow = by_age(log=["I"], angles={"S[1]": 7})
    assert flow.variables == ("S[0]", "S[1]", "I[0]", "I[1]")
    assert (flow.defaults["contacts[0,1]"], flow.defaults["recovery[1]"]) == (1, 1.5)
    assert (flow.log, flow.angles) == (("I[0]", "I[1]"), {"S[1]": 7})
    assert by_age(angles={"S": 7}).angles == {"S[0]": 7, "S[1]": 7}
    S, I = np.array([0.3, 0.4]), np.array([0.1, 0.2])
    expected = np.concatenate(sir(0.1, S, I))
    assert rates(flow, 0.1, [*S, *I]) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "model",
    [
        lambda n, a, x: (x.sum(), a * x),
        lambda n, a, x: [np.array([x.sum()]), (a * x).tolist()],
        lambda n, a, x: np.concatenate([[x.sum()], a * x.ravel()]),
        lambda n, a, x: (x.sum(), *(a * x).flat),
    ],
)
def test_each_way_to_return_a_number_and_a_matrix(model):
    assert rates(Map(model, **GRID), 0, [2, *range(6)]) == [15, 0, 2, 4, 6, 8, 10]


def test_a_lone_array_and_a_stack_of_arrays():
    assert rates(Map(lambda n, x: x[::-1], **GRID), 0, range(6)) == [3, 4, 5, 0, 1, 2]
    assert rates(classes(lambda n, x, y: np.array([y, x]), 2, "xy"), 0, range(4)) == [2, 3, 0, 1]
    assert rates(classes(lambda n, x, y: (y, x), 1, "xy"), 0, [4, 5]) == [5, 4]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda n, a, x: (x, a), r"shape \(2, 3\) for a"),
        (lambda n, a, x: (a, x.T), r"shape \(3, 2\) for x"),
        (lambda n, a, x: (a, x[0]), r"shape \(3,\) for x"),
        (lambda n, a, x: (a, x.sum()), r"shape \(\) for x"),
        (lambda n, a, x: x.ravel(), "6 values for a, x"),
        (lambda n, x: x.T, "3 values for x"),
        (lambda n, a, x: (a, x @ np.ones(2)), r"fails on numbers too.*x \(2, 3\)"),
        (lambda n, a, x: (x[x > 0].sum(), x), "write np.where"),
        (lambda n, a, x: (a, csr_array(np.eye(2)) @ x), "toarray"),
        (lambda n, a, x: (a, x(n - 1)), "no delays"),
        (lambda n, a, x: (a, x + np.random.normal(size=3)), "no noise"),  # noqa: NPY002
    ],
)
def test_a_wrong_model_is_refused(model, message):
    with pytest.raises(InputError, match=message):
        Map(model, **GRID)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dims": {"S": "age", "i": "age"}}, "unknown variable or parameter in dims 'i'"),
        ({"dims": ["S"]}, "dims must be a dict"),
        ({"dims": {"S": 2}}, "must be names"),
        ({"dims": {"S": ("age", "age")}}, "must differ"),
        ({"dims": {"S": "I"}, "coords": {"I": AGES}}, "both a variable and a dimension"),
        ({"dims": {"S": "age", "I": "age", "contacts": "age"}}, "its dims are"),
        ({"coords": {}}, "coords must give its labels"),
        ({"coords": {"age": 2}}, "must list numbers or strings"),
        ({"coords": {"age": ["a", "a"]}}, "must differ"),
        ({"log": ["I[2]"]}, r"from I\[0\] to I\[1\]"),
    ],
)
def test_a_wrong_declaration_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        by_age(**options)


def test_the_limit_comes_before_any_call():
    calls = []
    for count in (257, 10**12):
        with pytest.raises(InputError, match="the limit is 256"):
            classes(lambda n, x: calls.append(x), count)
    assert not calls
    assert len(classes(lambda n, x: np.roll(x, 1), 256).variables) == 256


def test_defaults_are_copied_and_go_by_their_labels():
    def with_default(default):
        return by_age(lambda t, S, I, *, c=default: (c @ I, I)).defaults

    plain = CONTACTS.copy()
    expected = with_default(plain)
    plain[0, 0] = 99
    assert list(expected.values()) == [6, 1, 2, 4]
    backward, labels = CONTACTS[::-1, ::-1], AGES[::-1]
    assert with_default(CONTACTS.tolist()) == expected
    assert with_default(xr.DataArray(backward, {"age": labels, "met": labels})) == expected
    assert with_default(pd.DataFrame(backward, labels, labels)) == expected
    with pytest.raises(InputError, match=r"labels \[young, old\]"):
        with_default(xr.DataArray(CONTACTS, {"age": ["young", "old"], "met": AGES}))
    with pytest.raises(InputError, match="must be finite"):
        with_default([[1, np.nan], [1, 1]])


def test_dims_spread_a_number_and_a_default_brings_coords():
    weights = xr.DataArray([1, 2], {"age": AGES})
    system = Map(lambda n, x, *, w=weights, r=3: r * w * x, dims={"x": "age", "r": "age"})
    assert system.defaults == {"w[0]": 1, "w[1]": 2, "r[0]": 3, "r[1]": 3}


def test_a_pulse_takes_arrays_and_brings_its_own():
    def campaign(t, S, I, *, cover, recovery):
        return S * (1 - cover), I * recovery

    flow = by_age(period=1, pulse=campaign, dims=dict.fromkeys(["S", "I", "cover"], "age"))
    assert list(map(str, flow.pulse[1::2])) == ["S[1]*(1 - cover[1])", "I[1]*recovery[1]"]
    assert [x.name for x in flow.parameters] == list(flow.defaults)
    with pytest.raises(InputError, match="one number in the model"):
        by_age(period=1, pulse=lambda t, S, I, *, seasons=(1, 2): (S, I))


@pytest.mark.parametrize(
    "model",
    [
        lambda n, x: np.where(x > 0.1, x / 2, np.maximum(x, -0.2)),
        lambda n, x: np.clip(x, -0.2, 0.3) + x.clip(0) * (x < 0.4),
        lambda n, x: np.minimum(np.maximum(x, 0).sum(), 2 + x),
        lambda n, x: np.maximum(np.minimum(0, x).sum(), x - 2),
        lambda n, x: np.minimum(np.where(n % 2 < 1, x, x**2).sum(), x),
    ],
)
def test_elementwise_choices_take_one_path(model, monkeypatch):
    monkeypatch.setattr(paths, "MAX_PATHS", 1)
    system = classes(model, 12)
    for n, x in enumerate(np.random.default_rng(0).uniform(-1, 1, (4, 12))):
        assert rates(system, n, x) == pytest.approx(model(n, x), rel=1e-12)


def test_a_test_with_too_many_cases_is_refused():
    with pytest.raises(InputError, match="12 separate choices"):
        classes(lambda n, x: np.minimum(np.where(x > 1, x, x**2).sum(), x), 12)


def test_a_missed_branch_is_found_in_a_long_array():
    def guarded(n, x):
        try:
            return x / float(1 / float(x[37])) ** -1
        except ZeroDivisionError:
            return x

    with pytest.raises(InputError, match="a branch was missed"):
        classes(guarded, 40)


def test_a_long_sum_is_the_one_that_sympy_makes():
    x, random = sympy.symbols("x:30", real=True), np.random.default_rng(0)
    total = expected = sympy.Float(0.5)
    for i, j, k in random.integers(30, size=(200, 3)):
        term = (-1, 1, 2.5)[k % 3] * x[i] * (x[j % 2], 1, sympy.cos(x[j]))[j % 3]
        total, expected = added(total, term), expected + term
        assert total.args == expected.args


def test_a_matrix_product_does_not_sort_each_partial_sum(monkeypatch):
    lengths, sort = [], sympy.core.add._addsort
    monkeypatch.setattr(sympy.core.add, "_addsort", lambda x: lengths.append(len(x)) or sort(x))
    mixing = np.ones((24, 24))
    classes(lambda n, x, *, c=mixing: c @ x + (c * x**2).sum(axis=0), 24)
    assert lengths and not any(12 < length < 24 for length in lengths)


def test_a_large_model_is_printed_briefly_but_told_from_others():
    def text(recovery):
        mixing = np.ones((24, 24))
        return str(classes(lambda n, x, y, *, c=mixing: (x * (c @ y), recovery * y), 24, "xy"))

    assert len(text(2)) < 8200 and text(2) != text(3)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("I[1]", 4),
        ("I[-2] + S['adult']", 5),
        ("sum(I)", 7),
        ("sum(I[1:] / S[1:])", 2),
        ("sum(contacts[0, :] * I) + contacts[1,0]", 24),
    ],
)
def test_text_takes_entries_and_sums(text, value):
    flow = by_age()
    symbols = (*flow.state, *flow.parameters)
    values = dict(zip(symbols, [1, 2, 3, 4, *flow.defaults.values()], strict=True))
    assert float(parse("it", text, symbols, "name", flow.layout).subs(values)) == value


@pytest.mark.parametrize("text", ["I", "2 * I", "I[2]", "I[0, 0]", "I['old']", "I[0.5]", "I[S]"])
def test_text_that_is_not_one_number_is_refused(text):
    flow = by_age()
    with pytest.raises(InputError):
        parse("it", text, flow.state, "name", flow.layout)
