import contextlib
import fnmatch
import os

import pytest

from sircore.storage import cache_folder

# What `make test-quick` runs, as patterns of test ids.
QUICK = (
    "tests/claims/test_claims.py::*rashidinia2018-entropy-example*",
    "tests/claims/test_claims.py::*rashidinia2018-vaccination-threshold*",
    "tests/claims/test_claims.py::*gabrick2024-threshold-omega*",
    "tests/claims/test_claims.py::*gabrick2024-basin-fraction-*",
    "tests/images/test_baselines.py::*",
    "tests/sircore/test_systems.py::*",
    "tests/sircore/sweep/test_grid.py::*",
    "tests/sircore/analysis/test_lyapunov.py::*",
    "tests/sircore/analysis/test_orbits.py::*",
    "tests/sircore/analysis/test_periods.py::*",
)

# Several processes take these first and in this order, so that none ends on a long job alone.
SLOWEST = (
    "tests/claims/*",
    "tests/mutations/*",
    "tests/rechecks/*",
    "tests/recompute/*",
    "tests/sircore/sweep/*",
    "tests/sircore/compiler/*",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if any(fnmatch.fnmatchcase(item.nodeid, pattern) for pattern in QUICK):
            item.add_marker(pytest.mark.quick)
    if is_one_of_several(config):
        for item in items:
            item.add_marker(pytest.mark.xdist_group(group(item)))
        items.sort(key=turn)


def is_one_of_several(config):
    """Whether this is a worker of `pytest --numprocesses`."""
    return hasattr(config, "workerinput")


def group(item):
    """Tests that share results in memory go to one process: a file's, or a paper's claims."""
    if item.nodeid.startswith("tests/claims/"):
        return item.callspec.params["paper"].id
    return item.nodeid.partition("::")[0]


def turn(item):
    matches = [fnmatch.fnmatchcase(item.nodeid, pattern) for pattern in SLOWEST]
    return matches.index(True) if any(matches) else len(SLOWEST)


@pytest.fixture(scope="session", autouse=True)
def empty_cache(pytestconfig, tmp_path_factory):
    """Everything is computed afresh, unless SIRCORE_CACHE names a cache to reuse.

    All the processes of a test run share this cache.
    """
    own = tmp_path_factory.getbasetemp()
    common = own.parent if is_one_of_several(pytestconfig) else own
    with pytest.MonkeyPatch.context() as patch:
        if "SIRCORE_CACHE" not in os.environ:
            patch.setenv("SIRCORE_CACHE", str(common / "cache"))
        yield cache_folder()


@pytest.fixture
def private_cache(empty_cache, tmp_path_factory, monkeypatch):
    """A cache with no results, in which no other test writes any. Only the kernels are shared."""
    folder, kernels = tmp_path_factory.mktemp("cache"), empty_cache / "kernels"
    kernels.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(OSError):  # Windows may refuse; then they are compiled again
        (folder / "kernels").symlink_to(kernels, target_is_directory=True)
    monkeypatch.setenv("SIRCORE_CACHE", str(folder))
    return folder
