"""The cache of machine code, as separate processes meet it."""

import itertools
import json
import platform
import shutil
import sys
import time

import numba
import numpy as np
import pytest

from sircore import ComputationError, Map, orbit
from sircore.codegen.block_layout import Tangents
from sircore.core import storage
from sircore.integrate.stepper import Cells, Stepper
from sircore.jit.shared_loops import SharedLoop, inner
from tests.support.processes import finish, run_script, start_script
from tests.support.systems import sir

SCRIPT = """
    import json
    from llvmlite.binding import TargetMachine
    from numba.core import event
    from sircore import lyapunov, portable
    from tests.support.systems import decay

    kernels, emit = [], TargetMachine.emit_object
    TargetMachine.emit_object = lambda *arguments: kernels.append(1) or emit(*arguments)
    with event.install_recorder("numba:compile") as compiled:
        value = float({value})
    names = {{x.data["dispatcher"].__name__ for _, x in compiled.buffer}}
    loops = sorted(names & {{"record", "find_large_steps", "multiply"}})
    print(json.dumps([round(value, 6), len(kernels), loops]))
"""
EXPONENT = SCRIPT.format(value='lyapunov(decay, 1, duration=1)["exponents"][0]')
# The steps with and without a tangent, and the check of stability with its two subroutines.
KERNELS, LOOPS = 5, ["find_large_steps", "record"]
LOADED = [-1, 0, []]


def run(cache, script=EXPONENT):
    """[the value, how many kernels were compiled, which shared loops were]"""
    return json.loads(run_script(script, SIRCORE_CACHE=cache))


@pytest.fixture(scope="module")
def race(tmp_path_factory):
    """A cache that two processes filled at once, and what each of them compiled."""
    cache = tmp_path_factory.mktemp("kernels")
    racers = [start_script(EXPONENT, SIRCORE_CACHE=cache) for _ in range(2)]
    return cache, [json.loads(finish(racer)) for racer in racers]


@pytest.fixture
def filled(race, tmp_path):
    return shutil.copytree(race[0], tmp_path / "cache")


def test_two_processes_at_once_share_the_compiling(race):
    values, kernels, loops = zip(*race[1], strict=True)
    assert values == (-1, -1)
    if sys.platform != "win32":  # which has no lock
        assert (sum(kernels), sorted(loops[0] + loops[1])) == (KERNELS, LOOPS)


def test_a_second_process_compiles_nothing_and_needs_no_place_to_write(filled):
    # Permissions would not bind root, so the refusal comes from where Python opens files.
    refuse_writing = """
    import os, sys
    def refuse(event, arguments):
        writing = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if writing or event in ("os.utime", "os.remove", "os.rename"):
            raise PermissionError(13, "Permission denied")
    sys.addaudithook(refuse)
    """
    assert run(filled, script=refuse_writing + EXPONENT) == LOADED


def test_damaged_code_is_compiled_again(filled):
    *damaged, largest = sorted(filled.glob("kernels/*/*"), key=lambda file: file.stat().st_size)
    spoilers = (
        lambda content: b"",
        lambda content: content[:-1] + bytes([content[-1] ^ 1]),
        lambda content: content[: len(content) // 2],
        lambda content: content[: len(content) // 2].ljust(len(content), b"\0"),
    )
    for file, spoil in zip(damaged, itertools.cycle(spoilers)):
        file.write_bytes(spoil(file.read_bytes()))
    assert run(filled) == [-1, KERNELS, ["find_large_steps"]]
    assert set(filled.glob("kernels/*/*")) == {*damaged, largest}
    assert all(map(storage.read_entry, damaged))


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names an x86 processor")
def test_processors_do_not_share_code(tmp_path):
    script = SCRIPT.format(value="portable.matmul(*portable.exp([[[1.0]], [[-1.0]]]))[0, 0]")
    assert run(tmp_path, script) == [1, 1, ["multiply"]]
    other = {"NUMBA_CPU_NAME": "nehalem", "NUMBA_CPU_FEATURES": ""}
    process = start_script(
        script, SIRCORE_CACHE=tmp_path, NUMBA_CACHE_DIR=tmp_path / "numba", **other
    )
    assert json.loads(finish(process)) == [1, 1, ["multiply"]]
    assert not any(tmp_path.glob("numba/**/*.nb?")), "`cache --clear` would miss them"
    assert [len(list(folder.iterdir())) for folder in tmp_path.glob("kernels/*")] == [2, 2]


def test_a_suspended_process_does_not_hold_up_the_others_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "_LONGEST_WAIT", 0.1)
    with storage.locked(tmp_path / "entry"):
        began = time.monotonic()
        with storage.locked(tmp_path / "entry"):
            assert sys.platform == "win32" or time.monotonic() - began >= 0.1


def double(values):
    values[0] *= 2


def test_numba_without_its_compiler_is_named(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    with pytest.raises(ComputationError, match="unset NUMBA_DISABLE_JIT"):
        SharedLoop(double)(values=np.ones(1))


@inner
def add_to(values, amount):
    values[0] += amount


def add_three(values):
    add_to(values, 1)
    add_to(values, 2)


def test_a_part_of_a_loop_is_compiled_once_whatever_its_constants(tmp_path, monkeypatch):
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    SharedLoop(add_three)(values=(values := np.ones(1)))
    assert (values[0], len(add_to.overloads)) == (4, 1)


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
