"""Results that the processes of one command share."""

import contextlib
import dataclasses

import pytest

from reproductions.audit import cache
from reproductions.audit.cache import exchange


@dataclasses.dataclass(frozen=True)
class Sibling:
    age: int

    def others(self):
        return [x for x in SIBLINGS if x != self]


SIBLINGS = [Sibling(1), Sibling(2)]


@pytest.fixture(autouse=True)
def meeting(tmp_path):
    token = exchange.current.set(exchange.Exchange(folder=tmp_path, idle=contextlib.nullcontext))
    yield
    exchange.current.reset(token)


def test_an_equal_argument_finds_the_result_even_if_only_one_is_held_by_its_class():
    assert cache.share([SIBLINGS[0]], lambda: "first") == "first"
    assert cache.share([Sibling(1)], lambda: "again") == "first"
    assert cache.share([Sibling(2)], lambda: "other") == "other"


def test_a_result_whose_argument_has_no_key_is_computed_each_time(tmp_path):
    with (tmp_path / "open").open("w") as file:
        assert [cache.share([file], lambda k=k: k) for k in range(2)] == [0, 1]
