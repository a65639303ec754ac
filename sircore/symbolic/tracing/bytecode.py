"""What tracing reads from a model's bytecode, which changes with each version of Python.

On a version that has not been tried, each function here gives the answer that is safe: a model is
then compared more widely, or refused, but not misread.
"""

import dis
import itertools
import sys
from collections.abc import Iterator, Sequence
from types import CodeType, FrameType, TracebackType
from typing import Any

# Add a version once tests/sircore/symbolic/tracing passes on it.
TRIED = ((3, 11), (3, 12), (3, 13), (3, 14))

_CONSTANTS = ("LOAD_CONST", "LOAD_SMALL_INT")  # since 3.14, small integers are not in co_consts
_TABLE_LITERALS = ("BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP")
# The instructions by which code can take another course.
_BRANCHING = ("_IF_", "COMPARE_OP", "CONTAINS_OP", "IS_OP", "PUSH_EXC_INFO", "BUILD_SET")
# The methods of a dict or set that search it for their first argument.
LOOKUP_METHODS = frozenset({"get", "pop", "setdefault", "__getitem__", "__contains__"})
_PADDING = ("EXTENDED_ARG", "NOP", "NOT_TAKEN")
_LONGEST_TALLY = 8  # instructions between a name and what is done to it

Steps = Sequence[dis.Instruction]


def is_tried() -> bool:
    return sys.implementation.name == "cpython" and tuple(sys.version_info[:2]) in TRIED


def untried_python() -> str:
    """Name this Python and the tried ones, for an error message."""
    (first, *_, last), here = (f"{x}.{y}" for x, y in TRIED), sys.version_info
    return f"Python {here[0]}.{here[1]}, as tracing knows the bytecode of CPython {first} to {last}"


def instructions(code: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(code) if step.opname not in _PADDING]


def constants(code: CodeType) -> list[Any]:
    return [step.argval for step in instructions(code) if step.opname in _CONSTANTS]


def may_branch(steps: Steps) -> bool:
    return not is_tried() or any(x in step.opname for step in steps for x in _BRANCHING)


def catches(steps: Steps) -> bool:
    """Whether there is an `except`. A `with` has a handler too."""
    names = [step.opname for step in steps]
    return names.count("PUSH_EXC_INFO") > names.count("WITH_EXCEPT_START")


def inverts(steps: Steps) -> bool:
    return any(step.opname == "UNARY_INVERT" for step in steps)


def is_subscript(step: dis.Instruction) -> bool:
    return step.opname == "BINARY_SUBSCR" or (step.opname, step.argrepr) == ("BINARY_OP", "[]")


def is_raise_statement(last: TracebackType) -> bool:
    return is_tried() and _opname_at(last.tb_frame.f_code, last.tb_lasti) == "RAISE_VARARGS"


def may_be_searching(frame: FrameType) -> bool:
    """Whether the frame is at `key in table`, `table[key]`, `{key}` or perhaps `table.get(key)`."""
    if not is_tried():
        return True
    step = _opname_at(frame.f_code, frame.f_lasti)
    calls_get = "CALL" in step and not LOOKUP_METHODS.isdisjoint(frame.f_code.co_names)
    return calls_get or step in ("CONTAINS_OP", "BINARY_SUBSCR", "BINARY_OP", "BUILD_SET")


def writes_out_a_table(code: CodeType) -> bool:
    return any(step.opname in _TABLE_LITERALS for step in instructions(code))


def tables_are_in_sight(frame: FrameType) -> bool:
    """Whether what the frame may be searching with `in` or `get` has a name, or literal keys."""
    steps = instructions(frame.f_code)
    for k, step in enumerate(steps):
        searches = step.opname == "CONTAINS_OP" and step.offset == frame.f_lasti
        gets = step.opname in ("LOAD_METHOD", "LOAD_ATTR") and step.argval in LOOKUP_METHODS
        if (searches or gets) and not _leaves_table_in_sight(steps[:k]):
            return False
    return True


def _leaves_table_in_sight(steps: Steps) -> bool:
    *earlier, last = steps
    if last.opname == "BUILD_SET":
        return all(map(_is_load, _operand_ends(earlier, last.argval)))
    if last.opname == "BUILD_MAP":  # values and keys in turn, from the end
        return all(map(_is_load, _operand_ends(earlier, 2 * last.argval)[1::2]))
    return _is_load(last) or last.opname in (*_TABLE_LITERALS, "SET_UPDATE") or is_subscript(last)


def _operand_ends(steps: Steps, count: int) -> list[dis.Instruction]:
    """The instruction that leaves each of the top `count` values on the stack, the top first."""
    ends: list[dis.Instruction] = []
    depth = 0  # values that the instructions already passed have added
    for step in reversed(steps):
        if len(ends) >= count:
            break
        if "JUMP" in step.opname:  # beyond it, the depth of the stack cannot be counted
            return [step] * count
        added = dis.stack_effect(step.opcode, step.arg, jump=False)
        # Since 3.13, one instruction may load two variables.
        ends += [step] * (depth + max(added, 1) - len(ends))
        depth += added
    return ends[:count]


def consulted_names(steps: Steps) -> Iterator[str]:
    """All names that are read, but not by `name += 1`, `name[0] += 1` or `name.append(x)`."""
    for k, step in enumerate(steps):
        if not _is_load(step) or step.opname in (*_CONSTANTS, "LOAD_CLOSURE"):
            continue
        following = range(k + 1, min(k + 1 + _LONGEST_TALLY, len(steps)))
        use = next((j for j in following if not _only_fetches(steps[j])), k)
        adds_one = steps[use].argrepr == "+=" and steps[use - 1].argval == 1
        if not (adds_one or steps[use].argval == "append"):
            yield from step.argval if isinstance(step.argval, tuple) else [step.argval]


def called_without_arguments(steps: Steps) -> Iterator[str]:
    steps = [step for step in steps if step.opname not in ("PRECALL", "PUSH_NULL")]
    for load, call in itertools.pairwise(steps):
        named = load.opname not in _CONSTANTS and isinstance(load.argval, str)
        if named and (call.opname, call.arg) == ("CALL", 0):
            yield load.argval


def unpacked_names(code: CodeType, array: str) -> list[str]:
    """The names into which the code unpacks an array, such as S and I from `S, I = array`."""
    steps = instructions(code) if is_tried() else []
    for k, step in enumerate(steps):
        if step.opname == "UNPACK_SEQUENCE" and _names(steps[k - 1])[-1] == array:
            stored = (name for x in steps[k + 1 :] if "STORE" in x.opname for name in _names(x))
            return list(itertools.islice(stored, step.argval))
    return []


def _names(step: dis.Instruction) -> tuple[Any, ...]:
    """The names that an instruction loads or stores: since 3.13, it may have two."""
    return step.argval if isinstance(step.argval, tuple) and step.argval else (step.argval,)


def _is_load(step: dis.Instruction) -> bool:
    return "LOAD" in step.opname


def _only_fetches(step: dis.Instruction) -> bool:
    return step.opname in (*_CONSTANTS, "COPY") or is_subscript(step)


def _opname_at(code: CodeType, offset: int) -> str:
    return dis.opname[code.co_code[offset]]
