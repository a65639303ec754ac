"""Keys that share a survey are the keys that each would get alone, and miss no change."""

import itertools
import random

import pytest

from reproductions.audit import Run, cache
from reproductions.audit.cache.survey import Survey
from reproductions.audit.model import catalog
from reproductions.audit.report.pictures import picture
from reproductions.audit.style import STYLE


def name_of(value, survey=None):
    return (survey or Survey()).inventory([value]).name


def linked(links):
    """A list for each row of links, which holds its number and the lists that the row names."""
    nodes = [[k] for k in range(len(links))]
    for node, targets in zip(nodes, links, strict=True):
        node += [nodes[k] for k in targets]
    return nodes


def reached(links, start):
    found = {start}
    for _ in links:
        found |= {k for node in found for k in links[node]}
    return start, *((node, links[node]) for node in sorted(found))


def test_objects_that_hold_each_other_get_one_name_in_any_order():
    choose = random.Random(0)
    for _ in range(100):
        nodes = linked([choose.sample(range(7), choose.randrange(3)) for _ in range(7)])
        choose.shuffle(nodes)
        survey = Survey()
        assert [name_of(x, survey) for x in nodes] == list(map(name_of, nodes))


def test_objects_that_hold_each_other_differently_get_different_names():
    rows = [(), (0,), (1,), (2,), (0, 1), (1, 2), (2, 0), (2, 1)]
    graphs = {}
    for links in itertools.product(rows, repeat=3):
        assert graphs.setdefault(name_of(linked(links)[0]), reached(links, 0)) == reached(links, 0)


def test_each_object_of_a_cycle_is_read_once():
    reads = []

    class Child:
        def __reduce_ex__(self, protocol):
            reads.append(self)
            return list, (family,)

    family = [Child() for _ in range(50)]
    name_of(tuple(family))
    assert len(reads) == len(family)


def test_a_papers_keys_do_not_depend_on_those_before_them():
    paper = catalog.load_paper("li2010")
    things = [*paper.claims[::4], *(x.experiment.ingredients(Run()) for x in paper.outputs)]
    things += [figure.draw for figure in paper.figures]
    survey = Survey()
    assert [survey.inventory([x]) for x in things] == [Survey().inventory([x]) for x in things]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (1, 1.0),
        (1, True),
        ("a", b"a"),
        ([], ()),
        ({1: 2, 3: 4}, {1: 3, 2: 4}),
        ([[1], 2], [[1, 2]]),
    ],
)
def test_values_that_look_alike_get_different_names(one, other):
    assert name_of(one) != name_of(other)


def test_a_constant_that_can_change_is_read_again():
    def function():
        return 1.5

    held = [1]
    function.__code__ = function.__code__.replace(co_consts=(None, held))
    before = name_of(function)
    held[0] = 2
    assert name_of(function) != before


@pytest.mark.usefixtures("private_cache")
def test_a_shared_survey_sees_what_a_computation_changes():
    level = [1]

    def read():
        return cache.remember([level], lambda: bytes(level))

    def raise_twice():
        level[0] = 2
        assert read() == b"\2"
        level[0] = 3
        return read()

    assert read() == b"\1"
    with cache.one_survey():
        assert read() == b"\1"
        assert cache.remember(["raise twice"], raise_twice) == read() == b"\3"
    level[0] = 4
    assert read() == b"\4"


def test_a_pictures_key_has_its_style_but_none_of_the_audits_other_data(monkeypatch):
    before = Survey().inventory([picture])
    assert {file.suffix for file in before.files} == {".py"}
    monkeypatch.setitem(STYLE[-1], "font.size", 99)
    assert Survey().inventory([picture]).name != before.name
