import dataclasses
from typing import NamedTuple

import pytest

import reproductions
from reproductions.audit.cli import main
from reproductions.audit.model import catalog
from tests.support.caches import with_shared_kernels
from tests.support.docs import write_example_paper


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    return write_example_paper(tmp_path_factory.mktemp("example"))


@pytest.fixture(scope="session")
def example_cache(tmp_path_factory):
    """Tests patch the code behind the example's results, so those stay out of the user's cache."""
    return with_shared_kernels(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def example(example_folder, example_cache, monkeypatch, tmp_path):
    """The manual's example as the only paper, in an empty working folder."""
    monkeypatch.setenv("SIRCORE_CACHE", str(example_cache))
    monkeypatch.setattr(reproductions, "__path__", [str(example_folder)])
    monkeypatch.chdir(tmp_path)
    return catalog.load_paper("example")


@pytest.fixture
def replace_paper(example, monkeypatch, tmp_path_factory):
    """Change the example's fields, and start from an empty cache."""

    def replace(**changes):
        monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path_factory.mktemp("cache")))
        if "claims" in changes:  # the conclusions would name claims that are gone
            changes.setdefault("conclusions", [])
        monkeypatch.setattr(
            catalog, "load_paper", lambda _: dataclasses.replace(example, **changes)
        )

    return replace


@pytest.fixture
def change_paper(example, monkeypatch):
    """Change the example's fields, and keep the cache."""

    def change(**changes):
        monkeypatch.setattr(
            catalog, "load_paper", lambda _: dataclasses.replace(example, **changes)
        )

    return change


@pytest.fixture
def cli(example, capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
