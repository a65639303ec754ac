"""A paper for `--papers` whose every computation logs its name and process, and can misbehave.

It is copied to the `__init__.py` of a folder. The variable LOG names the log, and MISHAP what the
claim "mishap" does.
"""

import os
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from reproductions.audit import Claim, Paper, Table, digits, experiment, reproduced, shared
from sircore import Map


def log(name, *, seconds=0.0):
    descriptor = os.open(os.environ["LOG"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    os.write(descriptor, f"{name} {os.getpid()}\n".encode())
    os.close(descriptor)
    time.sleep(seconds)


def meet():
    """Wait for a second process, so that the two then ask for the same results together."""
    deadline = time.monotonic() + 60
    while os.environ.get("MEET") and time.monotonic() < deadline:
        # Not through Python's `open`, which would make the log a part of the result.
        if len(set(os.listdir(os.environ["MEET"])) | {_arrive()}) > 1:  # noqa: PTH208
            return
        time.sleep(0.02)


def _arrive():
    Path(os.environ["MEET"], str(os.getpid())).mkdir(exist_ok=True)
    return str(os.getpid())


@dataclass(frozen=True)
class OneSize:
    cells: int = 1


@shared
def factor(run):
    log("factor", seconds=0.3)
    return float(Path(os.environ["LOG"]).with_name("factor.txt").read_text())


@shared
def unpicklable(run):
    return lambda: 0.0


@experiment(draft=OneSize(), standard=OneSize(), paper=OneSize(), steps=lambda size: size.cells)
def doubled(run, size):
    meet()
    log("doubled")
    warnings.warn("β is doubtful", stacklevel=1)
    if os.environ.get("MISHAP") == "experiment":
        raise ZeroDivisionError("on purpose")
    return xr.Dataset({"x": ("cell", [run.params(GROWTH)["r"] * factor(run)])})


def claim(name, measure):
    def logged(run):
        meet()
        log(name)
        return measure(run) + unpicklable(run)()

    return Claim(name, "Sec. 1", "It is 6.", 6, digits("6"), logged, reproduced())


def mishap(run):
    match os.environ.get("MISHAP"):
        case "hang":
            log("hanging", seconds=600)
        case "die":
            os._exit(9)
        case "missing file":
            Path("no such file").read_bytes()
        case "slow":
            time.sleep(3.1)
    return 6.0


def rows(data):
    return data.to_dataframe()


GROWTH = Map(lambda n, x, *, r=2.0: r * x)
PAPER = Paper(
    systems=[GROWTH],
    tables=[Table(name, "x.", doubled, rows) for name in ("table1", "table2")],
    claims=[
        claim("mishap", mishap),
        claim("twice", lambda run: 2 * factor(run)),
        claim("sum", lambda run: factor(run) + factor(run)),
        claim("stored", lambda run: float(doubled(run)["x"][0])),
    ],
)
