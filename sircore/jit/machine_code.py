"""Compile an LLVM module to object code for this processor, and link that into the process."""

import ctypes
from collections.abc import Mapping

import llvmlite.binding as llvm
from llvmlite import ir

from sircore.core.fingerprints import instruction_set
from sircore.jit.lowering import ENTRY_POINT

_PROTOTYPE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, *[ctypes.c_int64] * 3)


def object_code(module: ir.Module, *, optimise: bool = True) -> bytes:
    """Without `optimise`, variables are put in registers, and loops and their order are kept."""
    machine = _target_machine(level=3 if optimise else 1)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    parsed = llvm.parse_assembly(str(module))
    parsed.verify()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    if optimise:
        passes = builder.getModulePassManager()
    else:
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
    passes.run(parsed, builder)
    return machine.emit_object(parsed)


class Kernel:
    """Linked machine code. Its `address` is valid for as long as this object lives."""

    def __init__(self, code: bytes, subroutines: Mapping[str, "Kernel"] | None = None) -> None:
        for name, subroutine in (subroutines or {}).items():
            llvm.add_symbol(name, subroutine.address)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self.address: int = self._engine.get_function_address(ENTRY_POINT)
        self.call = _PROTOTYPE(self.address)  # (the block's address, first, step, stop)


def _target_machine(level: int = 3) -> llvm.TargetMachine:
    """A new LLVM target machine for this processor, since an engine takes its machine over."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, (cpu, features) = llvm.Target.from_triple(llvm.get_process_triple()), instruction_set()
    # LLVM's linker for code in memory wants these relocations on these architectures.
    relocations = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(cpu, features, opt=level, reloc=relocations, jit=True)
