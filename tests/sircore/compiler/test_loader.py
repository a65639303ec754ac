"""The kernel cache, as separate processes meet it."""

import platform
import shutil

import numpy as np
import pytest

from sircore import ComputationError, Map, orbit
from sircore.compiler.layout import Tangents
from sircore.compiler.stepper import Cells, Stepper
from tests.support.processes import finish, start_script
from tests.support.systems import sir

SCRIPT = """
    from numba.core import event
    from sircore import lyapunov
    from tests.support.systems import decay
    with event.install_recorder("numba:run_pass") as passes:
        exponent = float(lyapunov(decay, 1, duration=1)["exponents"][0])
    print(round(exponent, 6), "compiled" if passes.buffer else "loaded")
"""


def run(cache, **environment):
    return finish(start_script(SCRIPT, SIRCORE_CACHE=cache, **environment)).split()


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that two processes filled at once."""
    cache = tmp_path_factory.mktemp("kernels")
    racers = [start_script(SCRIPT, SIRCORE_CACHE=cache) for _ in range(2)]
    assert [finish(racer).split()[0] for racer in racers] == ["-1.0", "-1.0"]
    return cache


def test_a_second_process_compiles_nothing(filled):
    assert run(filled) == ["-1.0", "loaded"]


def test_damaged_kernels_are_compiled_again(filled, tmp_path):
    cache = shutil.copytree(filled, tmp_path / "cache")
    patterns = ("*.nbc", "*.nbi", "kernel.py", "checksum", "*.nb[ic]")
    for folder, pattern in zip(sorted(cache.glob("kernels/*/*")), patterns, strict=True):
        for file in folder.rglob(pattern):
            content = file.read_bytes()
            file.write_bytes(content[: len(content) // 2].ljust(len(content), b"\0"))
    assert run(cache) == ["-1.0", "compiled"]
    assert run(cache) == ["-1.0", "loaded"]


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names an x86 processor")
def test_processors_do_not_share_kernels(filled, tmp_path):
    cache = shutil.copytree(filled, tmp_path / "cache")
    assert run(cache, NUMBA_CPU_NAME="nehalem", NUMBA_CPU_FEATURES="") == ["-1.0", "compiled"]
    assert len(list(cache.glob("kernels/*"))) == 2
    assert run(cache) == ["-1.0", "loaded"]


def test_a_warm_cache_may_be_read_only_and_the_home_too(filled):
    # Permissions would not bind root, so the refusal comes from where Python opens files.
    refuse_writing = """
    import os, sys
    def refuse(event, arguments):
        writing = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if writing or event in ("os.utime", "os.remove", "os.rename"):
            raise PermissionError(13, "Permission denied")
    sys.addaudithook(refuse)
    """
    assert finish(start_script(refuse_writing + SCRIPT, SIRCORE_CACHE=filled)).startswith("-1.0")


def test_models_that_differ_in_the_last_digit_do_not_share_a_kernel():
    def times(factor):
        return Map(lambda n, x: factor * x)

    for factor in (0.1, np.nextafter(0.1, 1)):
        assert orbit(times(factor), 1, duration=1)["x"][-1] == factor


def test_an_unwritable_cache_is_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path / "file"))
    with pytest.raises(ComputationError, match="SIRCORE_CACHE"):
        orbit(Map(lambda n, x: 0.987654321 * x), 1, duration=1)


def test_the_width_of_a_kernel_changes_no_bit():
    starts = np.column_stack([np.full(40, 0.06), np.geomspace(1e-5, 1e-2, 40)])
    cells = Cells(starts, np.tile([1250, 0.3, 73, 0.02], (40, 1)))
    narrow, wide = (
        Stepper(sir, Tangents(1, (0, 1), True), width).record(cells, 1e-3, 50_000, 1, 1)
        for width in (4, 32)
    )
    for one, other in zip(narrow, wide, strict=True):
        np.testing.assert_array_equal(one, other)
