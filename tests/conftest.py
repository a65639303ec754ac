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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(fnmatch.fnmatchcase(item.nodeid, pattern) for pattern in QUICK):
            item.add_marker(pytest.mark.quick)


@pytest.fixture(scope="session", autouse=True)
def empty_cache(tmp_path_factory):
    """Everything is computed afresh, unless SIRCORE_CACHE names a cache to reuse."""
    with pytest.MonkeyPatch.context() as patch:
        if "SIRCORE_CACHE" not in os.environ:
            patch.setenv("SIRCORE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield cache_folder()
