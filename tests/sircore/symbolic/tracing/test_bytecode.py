"""What tracing reads from bytecode holds on each Python that it has tried, or is refused."""

import collections
import sys

import numpy as np
import pytest

from sircore import InputError, Map, orbit
from sircore.symbolic.tracing import bytecode, lookups, trace
from tests.support.tracing import traced_function

RATES = {0: 2.6, 1: 3.9}
DAY = 7


def with_local_keys(n, x):
    first, second = 3, 200
    return {first: x, second: 2 * x}.get(n, 1.0) + (n in {first, second})


def with_a_local_table(n, x):
    table = collections.defaultdict(lambda: 1.0, {4: 0.5, 255: 0.25})
    return table[n] * x


@pytest.mark.parametrize(
    "model",
    [
        lambda n, x: {0: 2.6, 1: 3.9}[n % 2] * x * (1 - x),
        lambda n, x: {20: 0.5, 255: 0.25, 256: 0.1, -3: 9}.get(n, 1.0) * x,
        lambda n, x: {20: x / 2, 40: x + 1, 60: np.sin(x)}.get(n, x),
        lambda n, x: x / 2 if n in {17} else x,
        lambda n, x: x / 2 if n in {17, DAY} else x,
        with_local_keys,
        with_a_local_table,
    ],
)
def test_small_whole_numbers_are_keys_like_any_other(model):
    traced = traced_function(model)
    for n in range(260):
        assert traced(n, 0.3) == pytest.approx([model(n, 0.3)]), n


def test_three_campaigns_in_a_dict():
    campaigns = Map(lambda n, x: 1.01 * x * {20: 0.5, 40: 0.25, 60: 0.1}.get(n, 1.0))
    assert orbit(campaigns, 1, duration=80)["x"][-1] == pytest.approx(1.01**80 * 0.5 * 0.25 * 0.1)


@pytest.mark.parametrize(
    "model", [lambda n, x: RATES[n % 2] * x, lambda n, x: {0: 2.6, 1: 3.9}[n % 2] * x]
)
def test_a_lookup_whose_key_was_missed_is_found_at_whole_steps(model, monkeypatch):
    monkeypatch.setattr(lookups, "keys_in_reach", lambda frame: [0])
    with pytest.raises(InputError, match=r"at n = 1 .* a branch was missed"):
        trace(model)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="older Pythons evaluate annotations at once")
def test_an_annotation_may_name_what_is_not_defined():
    def model(n: Steps, x: Share, *, r: Rate = 2.0) -> Share:  # noqa: F821
        return r * x

    assert trace(model).defaults == {"r": 2.0}


class TestOnAnUntriedPython:
    @pytest.fixture(autouse=True)
    def untried(self, monkeypatch):
        monkeypatch.setattr(bytecode, "TRIED", ((2, 6), (2, 7)))

    @pytest.mark.parametrize(
        "model",
        [
            lambda n, x: RATES[n % 2] * x,
            lambda n, x: {20: 0.5}.get(n, 1.0) * x,
            lambda n, x: x / 2 if n in {3, 5} else x,
            lambda n, x: x / 2 if np.random.default_rng().random() < 1e-6 else x,
        ],
    )
    def test_what_depends_on_bytecode_is_refused(self, model):
        with pytest.raises(InputError, match=rf"on Python 3\.{sys.version_info.minor}, as"):
            trace(model)

    def test_a_tally_counts_as_hidden_state(self):
        tally = [0]

        def model(n, x):
            tally[0] += 1
            return x

        with pytest.raises(InputError, match="hidden state in tally"):
            trace(model)

    def test_other_models_work(self):
        def model(n, x):
            rate = [2.6, 3.9][n % 2] if n in (3, 4) else np.where(x > 0.5, 1, np.exp(x))
            return rate * x

        traced = traced_function(model)
        for n in range(6):
            assert traced(n, 0.3) == pytest.approx([model(n, 0.3)])
