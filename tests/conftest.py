import fnmatch
import gc
import os
import shutil
import tempfile

import pytest

from tests.support.confirmed import pytest_terminal_summary  # noqa: F401 (a hook)

# What `make test-quick` runs, as patterns of test ids.
QUICK = (
    "tests/claims/test_claims.py::*rashidinia2018-entropy-example*",
    "tests/claims/test_claims.py::*rashidinia2018-vaccination-threshold*",
    "tests/claims/test_claims.py::*gabrick2024-threshold-omega*",
    "tests/claims/test_claims.py::*gabrick2024-basin-fraction-*",
    "tests/images/test_baselines.py::*",
    "tests/sircore/systems/test_systems.py::*",
    "tests/sircore/sweep/test_grid.py::*",
    "tests/sircore/analysis/chaos/test_lyapunov.py::*",
    "tests/sircore/analysis/attractors/test_orbits.py::*",
    "tests/sircore/analysis/attractors/test_periods.py::*",
)

# Several processes take these first and in this order, so that none ends on a long job alone.
SLOWEST = (
    "tests/claims/*",
    "tests/mutations/*",
    "tests/rechecks/*",
    "tests/recompute/*",
    "tests/nulls/*",
    "tests/sircore/sweep/*",
    "tests/sircore/jit/*",
    "tests/sircore/codegen/*",
    "tests/sircore/symbolic/*",
)


def pytest_configure(config):
    """The user's cache is reused, unless FRESH=yes. Workers inherit their parent's."""
    # Matrices here are small, and OpenBLAS's idle threads spin on the other workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    fresh = os.environ.get("FRESH") or "no"
    if fresh not in ("yes", "no"):
        raise pytest.UsageError(f"FRESH must be yes or no, not {fresh!r}")
    if fresh == "yes":
        folder = tempfile.mkdtemp(prefix="sircore-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
        os.environ |= {"SIRCORE_CACHE": folder, "FRESH": "no"}


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Libraries and test cases live to the end, so the garbage collector need never walk them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(50_000)  # SymPy makes objects by the million, and few are in cycles
        gc.enable()


def pytest_ignore_collect(collection_path, config):
    """Importing all the other tests would be a good part of a quick run."""
    if config.option.markexpr == "quick" and collection_path.match("test_*.py"):
        return not any(collection_path.match(pattern.partition("::")[0]) for pattern in QUICK)
    return None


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
    if item.get_closest_marker("claims"):
        return item.callspec.params["paper"].id
    file = item.nodeid.partition("::")[0]
    if item.get_closest_marker("mpl_image_compare"):  # these share nothing, and are slow together
        return f"{file}-{item.callspec.params['paper'].id}"
    return file


def turn(item):
    matches = [fnmatch.fnmatchcase(item.nodeid, pattern) for pattern in SLOWEST]
    return matches.index(True) if any(matches) else len(SLOWEST)


@pytest.fixture
def quiet_floats():
    """As within an analysis, where a status tells of overflow and NumPy stays silent."""
    import numpy as np

    with np.errstate(all="ignore"):
        yield


@pytest.fixture
def headless():
    """Figures open no window, and are closed after the test."""
    import matplotlib.pyplot as plt

    plt.switch_backend("Agg")
    yield
    plt.close("all")


@pytest.fixture
def private_cache(tmp_path_factory, monkeypatch):
    """A cache with no results, in which no other test writes any."""
    # Here, since the process that only hands out tests need not load the engine.
    from tests.support.caches import with_shared_kernels

    folder = with_shared_kernels(tmp_path_factory.mktemp("cache"))
    monkeypatch.setenv("SIRCORE_CACHE", str(folder))
    return folder
