"""Each way to look an argument up gives what Python gives, and each delay is named as one."""

import collections
import operator

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from sircore import InputError
from sircore.symbolic.tracing import trace
from tests.support.seeded import seeded
from tests.support.tracing import traced_function

# Python 3.14 loads the whole numbers from 0 to 255 by an instruction of their own.
KEYS = st.sampled_from([-6, -1, 0, 1, 2, 9, 20, 254, 255, 256, 257, 1000])
TABLES = st.dictionaries(KEYS, st.sampled_from([0.25, 2, 3.5]), min_size=1, max_size=3)


def assert_agrees(model, times):
    traced = traced_function(model)
    for n in times:
        assert traced(n, 0.3) == pytest.approx([model(n, 0.3)]), n


@pytest.mark.parametrize(
    "lookup",
    [
        "{table}.get(n, 1.0)",
        "{table}.pop(n, 1.0)",
        "{table}.setdefault(n, 1.0)",
        "{table}.__contains__(n)",
        "(n in {keys})",
        "len({{n}} & {keys})",
        "bound_get(n, 1.0)",
    ],
)
@seeded(examples=6)
@given(table=TABLES)
def test_any_search_of_a_small_table(lookup, table):
    source = f"lambda n, x: x * {lookup.format(table=table, keys=set(table))}"
    model = eval(source, {"bound_get": table.get})
    assert_agrees(model, [key + step for key in table for step in (-1, 0, 1)])


def adds_to_an_entry(n, x):
    rates = {0: 1.0, 1: 2.0}
    rates[n % 2] += 1
    return rates[0] * x


def counts(n, x):
    counter, tally = collections.Counter(), [0]
    counter[n % 3] += 1
    tally[0] += 1
    return (counter[1] + tally[0]) * x


def reads_what_it_stored(n, x):
    rates = {}
    rates[n % 2], rates[x] = 2 * x, 3
    return rates[n % 2] + rates[x]


def uses_a_function_to_look_up(n, x):
    return operator.getitem({0: 2.6, 1: 3.9}, n % 2) * x


@pytest.mark.parametrize(
    "model", [adds_to_an_entry, counts, reads_what_it_stored, uses_a_function_to_look_up]
)
def test_a_key_with_few_values_is_the_number_that_it_stands_for(model):
    assert_agrees(model, range(7))


@pytest.mark.parametrize("kind", [list, tuple, np.array])
@seeded(examples=3)
@given(entries=st.lists(st.integers(1, 99), min_size=2, max_size=6), capped=st.booleans())
def test_any_short_sequence_is_looked_up_by_time(kind, entries, capped):
    table, last = kind(entries), len(entries) - 1

    def model(t, x):
        return table[min(int(t), last) if capped else int(t)] * x

    assert_agrees(model, np.arange(0.25, len(entries) + 2 * capped, 0.5))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.Series([1.0, 2.0]), "to_numpy"),
        (pd.Series([1.0, 2.0]).iloc, "to_numpy"),
        ("abc" * 200, "known bounds"),
    ],
)
def test_a_table_that_cannot_be_looked_up_is_named(table, message):
    with pytest.raises(InputError, match=message):
        trace(lambda t, x: table[int(t)] * x)


@pytest.mark.parametrize(
    "delayed",
    [
        "I(t - {lag})",
        "I[t - {lag}]",
        "I[int(t - {lag})]",
        "I[max(t - {lag}, 0)]",
        "I[t - {lag}] if t > {lag} else 0",
        "sum(I[:t])",
        "I.shift({lag})",
        "I.subs(t, t - {lag})",
        "sympy.Function('I')(t - {lag})",
    ],
)
@pytest.mark.parametrize("lag", ["1", "tau"])
def test_any_way_to_write_a_delay_is_named_as_one(delayed, lag):
    source = f"lambda t, S, I, *, tau=2.5: (-S, S * ({delayed.format(lag=lag)}))"
    with pytest.raises(InputError, match="no delays"):
        trace(eval(source, {"sympy": sympy}))


@pytest.mark.parametrize("model", [lambda t, u: (u[1], -u[0]), lambda t, u: [-x for x in u]])
def test_an_array_of_variables_is_not_taken_for_a_delay(model):
    with pytest.raises(InputError, match="SciPy"):
        trace(model)
