"""Lower a kernel's statements to an LLVM module."""

from collections.abc import Iterable, Sequence

from llvmlite import ir

from sircore.jit import program
from sircore.jit.elementary import DOUBLE, INTEGER, Staged, constant
from sircore.jit.program import (
    Assignment,
    Call,
    Constant,
    If,
    Invoke,
    Loop,
    Operand,
    Statement,
    Store,
    Subroutine,
)
from sircore.jit.vector_operations import COMPACT_OPERATIONS, OPERATIONS

ENTRY_POINT = "kernel"
KERNEL_TYPE = ir.FunctionType(ir.VoidType(), [DOUBLE.as_pointer(), INTEGER, INTEGER, INTEGER])
CACHE_LINE = 64  # bytes, and the size of the widest register
# In statements. The time in which LLVM selects instructions grows as the square of a basic block.
_LONGEST_BLOCK = 2000
_LANE_INDEX = ir.IntType(32)


def symbol(subroutine: Subroutine, width: int) -> str:
    """The name by which the linker finds a subroutine."""
    return f"sircore_{subroutine.name}_{width}"


def lower(statements: Sequence[Statement], width: int) -> ir.Module:
    """The LLVM module of a kernel that works on a block of `width` lanes."""
    module = ir.Module()
    _Lowering(ir.Function(module, KERNEL_TYPE, ENTRY_POINT), statements, width).write_function()
    # LLVM would spill vectors at multiples of 16 bytes. Where the caller's stack then makes them
    # straddle cache lines, a step takes up to twice as long.
    for function in module.functions:
        if not function.is_declaration:
            function.attributes.add("nounwind")  # llvmlite omits the alignment from an empty set
            function.attributes.alignstack = CACHE_LINE
    return module


class _Lowering:
    """Emits a kernel's function. Each variable gets a stack slot, which LLVM makes a register."""

    def __init__(self, function: ir.Function, statements: Sequence[Statement], width: int) -> None:
        self._function, self._statements = function, statements
        self._vector = ir.VectorType(DOUBLE, width)
        self._slots_builder = ir.IRBuilder(function.append_basic_block())
        self._builder = ir.IRBuilder(function.append_basic_block())
        self._block = self._slots_builder.bitcast(function.args[0], self._vector.as_pointer())
        self._values: dict[str, ir.Value] = {}
        self._slots: dict[str, ir.Value] = {}
        self._variables: set[str] = set()
        for statement in program.flattened(statements):
            match statement:
                case Assignment(names):
                    self._variables.update(names)
                case Loop(counter):
                    self._variables.add(counter)

    def write_function(self) -> None:
        for name, value in zip(("first", "step", "stop"), self._function.args[1:], strict=True):
            self._define(name, value)
        self._write(self._statements)
        self._builder.ret_void()
        self._slots_builder.branch(self._function.blocks[1])

    def _write(self, statements: Iterable[Statement], cold: bool = False) -> None:
        for count, statement in enumerate(statements, 1):
            if count % _LONGEST_BLOCK == 0:
                self._end_basic_block()
            match statement:
                case Call(result, operation, operands):
                    inputs = list(map(self._read, operands))
                    self._define(result, self._compute(operation, inputs, cold))
                case Constant(result, number):
                    self._define(result, constant(self._vector, number))
                case Store(row, name):
                    address = self._address(self._read(row))
                    self._builder.store(self._read(name).value, address, align=8)
                case Assignment(names, values):
                    for name, value in zip(names, list(map(self._read, values)), strict=True):
                        self._define(name, value.value)
                case If(condition, body):
                    with self._builder.if_then(self._read(condition).anywhere()):
                        self._write(body, cold=True)
                case Loop():
                    self._write_loop(statement)
                case Invoke(subroutine, arguments):
                    self._invoke(subroutine, [self._read(x).value for x in arguments])

    def _end_basic_block(self) -> None:
        """By a test that never holds, since LLVM would join two blocks that follow each other."""
        builder, block = self._builder, self._function.args[0]
        with builder.if_then(builder.icmp_unsigned("==", block, block.type(None)), likely=False):
            builder.ret_void()

    def _invoke(self, subroutine: Subroutine, arguments: Sequence[ir.Value]) -> None:
        module, name = self._function.module, symbol(subroutine, self._vector.count)
        function = module.globals.get(name) or ir.Function(module, KERNEL_TYPE, name)
        self._builder.call(function, [self._function.args[0], *arguments])

    def _write_loop(self, loop: Loop) -> None:
        builder = self._builder
        test, body, after = (builder.append_basic_block() for _ in range(3))
        self._define(loop.counter, self._read(loop.start).value)
        builder.branch(test)

        builder.position_at_end(test)
        count = self._read(loop.counter)
        builder.cbranch(count.compare_integers("<", self._read(loop.stop)).value, body, after)

        builder.position_at_end(body)
        self._write(loop.body)
        following = self._read(loop.next_count) if loop.next_count else count.op("add", 1)
        self._define(loop.counter, following.value)
        if loop.going:
            builder.cbranch(self._read(loop.going).anywhere(), test, after)
        else:
            builder.branch(test)
        builder.position_at_end(after)

    def _compute(self, operation: str, operands: Sequence[Staged], cold: bool) -> ir.Value:
        if operation == "load":
            return self._builder.load(self._address(*operands), align=8)
        if operation == "splat":
            return self._splat(*operands)
        return (COMPACT_OPERATIONS if cold else OPERATIONS)[operation](*operands).value

    def _splat(self, whole: Staged, halves: Staged) -> ir.Value:
        """The number `whole + halves / 2` in every lane."""
        builder = self._builder
        number, extra = (Staged(builder, builder.sitofp(x.value, DOUBLE)) for x in (whole, halves))
        first = builder.insert_element(
            self._vector(None), (number + extra * 0.5).value, _LANE_INDEX(0)
        )
        lane_zero = ir.VectorType(_LANE_INDEX, self._vector.count)(None)
        return builder.shuffle_vector(first, first, lane_zero)

    def _address(self, row: Staged) -> ir.Value:
        return self._builder.gep(self._block, [row.value])

    def _read(self, operand: Operand) -> Staged:
        if isinstance(operand, int):
            return Staged(self._builder, INTEGER(operand))
        if operand in self._variables:
            return Staged(self._builder, self._builder.load(self._slots[operand]))
        return Staged(self._builder, self._values[operand])

    def _define(self, name: str, value: ir.Value) -> None:
        if name not in self._variables:
            self._values[name] = value
            return
        if name not in self._slots:
            self._slots[name] = self._slots_builder.alloca(value.type)
        self._builder.store(value, self._slots[name])
