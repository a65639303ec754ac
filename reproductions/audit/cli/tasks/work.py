"""What each result cost in a recorded run. It decides the order of the tasks, never a result."""

import functools
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

RECORD = Path(__file__).with_name("work.json")
FORMAT_VERSION = 1


class Work(NamedTuple):
    """A result's own processor time, and the labels of the other results that it asks for."""

    seconds: float
    needs: Sequence[str] = ()


@functools.cache
def recorded() -> dict[str, Work]:
    stored = json.loads(RECORD.read_text("utf-8"))
    return {label: Work(*entry) for label, entry in stored["work"].items()}


def encode(work: Mapping[str, Work]) -> str:
    """The record's text, with a line for each result."""
    lines = (
        f"{json.dumps(label)}: {json.dumps([round(seconds, 2), needs])}"
        for label, (seconds, needs) in sorted(work.items())
    )
    return f'{{"format_version": {FORMAT_VERSION}, "work": {{\n' + ",\n".join(lines) + "\n}}\n"
