"""The loops that all models share: compiled by Numba once for each machine, and kept on disk.

Numba's own cache is not used. It misses edits to the functions that a loop calls, runs damaged
files, and writes beside the source.
"""

import functools
import inspect
import pickle
import threading
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import serialize
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from sircore.core.errors import ComputationError
from sircore.jit.loader import cached_code


class _LinkedLibrary(JITCodeLibrary):
    """The code of a function that runs only as a part of a loop, and is optimised there.

    Numba would also optimise it and make machine code of it by itself, and again in each caller on
    the way up to the loop.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """Numba asks for it to store the function's Python objects in its machine code."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _LinkingCompiler(Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), "linked")
        return super().define_pipelines()


def _part_of_loops(function: Callable[..., Any], **options: bool) -> Any:
    """A function that only other compiled code calls."""
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    part = numba.njit(function, error_model="numpy", pipeline_class=_LinkingCompiler, **options)
    # Numba would compile it again for each constant that it is called with.
    compile_for = part.compile
    part.compile = lambda types: compile_for(tuple(map(numba.types.unliteral, types)))
    return part


# For a function that makes an array.
helper = _part_of_loops
# For one that makes none. Counting references to those it is given would cost more than a step
# does, and take long to compile.
inner = functools.partial(_part_of_loops, _nrt=False)
# The same, for one that is called for each lane at each step, where even the call would show.
inlined = functools.partial(inner, forceinline=True)


class SharedLoop:
    """A function that Python calls, always with the same types of argument. It releases the GIL."""

    def __init__(self, function: Callable[..., None]) -> None:
        self._function, self._names = function, list(inspect.signature(function).parameters)
        self._dispatcher: Any = None
        self._lock = threading.Lock()

    def __call__(self, **arguments: Any) -> None:
        values = [arguments[name] for name in self._names]
        if self._dispatcher is None:
            self._load(tuple(map(numba.typeof, values)), by_address=False)
        self._dispatcher(*values)

    def address(self, signature: tuple[Any, ...]) -> int:
        """The address of the loop as a C function of this signature, for another loop to call."""
        self._load(signature, by_address=True)
        compiled = self._dispatcher.overloads[signature]
        return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_cfunc_wrapper_name)

    def _load(self, signature: tuple[Any, ...], by_address: bool) -> None:
        if numba.config.DISABLE_JIT:
            raise ComputationError("sircore runs only compiled code; unset NUMBA_DISABLE_JIT")
        with self._lock:
            if self._dispatcher is not None:
                return
            options = {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": not by_address}
            dispatcher = numba.njit(**options)(self._function)

            def build() -> bytes:
                dispatcher.compile(signature)
                return serialize.dumps(dispatcher.overloads[signature]._reduce())

            module = self._function.__module__
            name = f"{module}.{self._function.__name__}{signature}"
            code = cached_code(name, build=build, modules=[module, __name__])
            if not dispatcher.overloads:
                with global_compiler_lock:
                    rtsys.initialize(context := dispatcher.targetctx)
                    dispatcher.add_overload(CompileResult._rebuild(context, *pickle.loads(code)))
            dispatcher.disable_compile()
            self._dispatcher = dispatcher
