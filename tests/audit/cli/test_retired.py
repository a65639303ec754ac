"""A retired figure or table keeps its id, and its successor stands in for it."""

from pathlib import Path

import pytest

from tests.support.pages import broken_links, read_page

pytestmark = pytest.mark.usefixtures("retiring")


@pytest.fixture
def retiring(change_paper):
    change_paper(retired={"fig01_old": "fig01", "table_old": "table1"})


def files():
    return sorted(path.as_posix() for path in Path().rglob("*.*"))


def test_it_is_listed_as_retired(cli):
    for selectors in ([], ["example/fig01_old"], ["*/*_old"]):
        lines = [" ".join(line.split()) for line in cli("list", *selectors).out.splitlines()]
        assert "example/fig01_old figure retired; its successor is example/fig01" in lines


@pytest.mark.parametrize("selectors", [[], ["example"], ["example/fig01*", "example/table*"]])
def test_only_its_own_name_selects_it(cli, selectors):
    assert cli("figures", *selectors, "--report").status == 0
    assert [name for name in files() if "_old" in name] == []


def test_by_name_it_says_so_and_writes_the_successor(cli):
    status, _, err = cli("figures", "example/FIG01_old", "example/table_old")
    assert status == 0
    assert "example/fig01_old is retired; its successor example/fig01" in err
    asked_for = files()
    cli("figures")
    successors = {
        "data/example/fig01_old.nc": "data/example/fig01.nc",
        "data/example/table_old.csv": "data/example/table1.csv",
        "data/example/table_old.nc": "data/example/fig01.nc",
        "figures/example/fig01_old.png": "figures/example/fig01.png",
    }
    assert asked_for == list(successors)
    for old, new in successors.items():
        assert Path(old).read_bytes() == Path(new).read_bytes()


def test_it_can_be_exported(cli):
    assert cli("figures", "example/fig01_old", "--format", "svg").status == 0
    assert files() == ["exports/example/fig01_old.svg"]


def test_a_link_to_it_leads_to_the_successor(cli):
    cli("figures", "--report")
    for page in ("figures/index.html", "figures/example.html", "docs/audit/example.md"):
        assert "example/fig01_old" in read_page(page).ids
        assert "fig01_old" not in read_page(page).text
    assert broken_links(Path()) == []


def test_a_misspelt_successor_is_named(cli, change_paper):
    change_paper(retired={"fig01_old": "fig1"})
    status, _, err = cli("figures", "example/fig01_old")
    assert status == 2
    assert "did you mean 'fig01'" in err
