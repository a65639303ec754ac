"""Branches and curves by AUTO-07p, which is linked with the model into a program of its own.

That program is run directly, without AUTO's Python interface, and writes as little as it can.
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import sympy

from tests.benchmarks.branch_work import Followed

LIBRARY = Path(os.environ.get("AUTO_DIR", "/usr/lib/auto-07p"), "lib")
STOPWATCH = Path(__file__).with_name("auto_stopwatch.c")
WRAPPED = ("read", "read_done", "write", "write_done", "open", "flush", "close")
# A mesh on which AUTO's answers are good to about 1e-8.
FINE = {"NTST": 40, "NCOL": 4}
# By the last digit of a point's type. The others mark ends.
KINDS = {1: "branch", 2: "fold", 3: "hopf", 5: "fold", 6: "branch", 7: "flip", 8: "neimark-sacker"}

SOURCE = """
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer :: ndim, icp(*), ijac
  double precision :: u(ndim), par(*), f(ndim), dfdu(ndim, ndim), dfdp(ndim, *)
{rates}
  if (ijac == 0) return
{by_state}
  if (ijac == 1) return
{by_parameters}
end
subroutine stpnt(ndim, u, par, t)
  integer :: ndim
  double precision :: u(ndim), par(*), t
{start}
end
""" + "".join(f"subroutine {unused}\nend\n" for unused in ("bcnd", "icnd", "fopt", "pvls"))


def missing():
    """What AUTO needs and this machine lacks, or None."""
    if sys.platform != "linux":
        return "AUTO-07p is timed only on Linux, whose linker can wrap its reading and writing"
    if not (LIBRARY / "main.o").exists():
        return f"AUTO-07p is not in {LIBRARY.parent}; install Debian's auto-07p, or set AUTO_DIR"
    return None if shutil.which("gfortran") else "AUTO-07p needs gfortran"


def fortran(problem):
    """The rates with their exact derivatives, and the start.

    Each free parameter is scaled to run from 0 to 1, as in sircore, and the others are constants.
    AUTO's cycles are autonomous, so a yearly season is an angle that turns once in each. That takes
    one more variable, where an oscillator would take two. AUTO looks for it among the first ones.
    """
    flow, values = problem.flow, dict(problem.params)
    u, par = (sympy.symbols(f"{name}((1:9))") for name in ("u", "par"))
    rates, start = [], {}
    for x, (name, (low, high)) in zip(par, problem.limits.items(), strict=False):
        start[x], values[name] = (values[name] - low) / (high - low), low + (high - low) * x
    names = {p: values[p.name] for p in flow.parameters}
    if flow.period:
        names[flow.time], rates = u[0] / (2 * np.pi), [sympy.Float(2 * np.pi)]
        start |= {u[0]: 2 * np.pi * sympy.Symbol("t"), "par(11)": 1.0}
    # In the variables as printed, even 40 intervals lose the cycle before its troughs are deep.
    own, logged = dict(zip(flow.state, u[len(rates) :], strict=False)), problem.log
    names |= {x: sympy.exp(y) if x.name in logged else y for x, y in own.items()}
    for x, rate, first in zip(flow.state, flow.equations, problem.start, strict=True):
        rates.append((sympy.expand(rate / x) if x.name in logged else rate).subs(names))
        start[own[x]] = np.log(first) if x.name in logged else first

    def assignments(values):
        code = {"source_format": "free", "standard": 95}
        return "\n".join(f"  {x} = {sympy.fcode(y, **code)}" for x, y in values.items())

    def derivatives(name, symbols):
        table = sympy.Matrix(rates).jacobian(symbols)
        return {f"{name}({j + 1}, {k + 1})": table[j, k] for j, k in np.ndindex(table.shape)}

    return SOURCE.format(
        rates=assignments({f"f({k + 1})": rate for k, rate in enumerate(rates)}),
        by_state=assignments(derivatives("dfdu", u[: len(rates)])),
        by_parameters=assignments(derivatives("dfdp", par[: len(problem.limits)])),
        start=assignments(start),
    )


class Spent(NamedTuple):
    """Seconds."""

    computing: float
    on_files: float
    on_starting: float


class Auto:
    """The program for one problem. A call takes AUTO's constants, and gives (Spent, Followed)."""

    def __init__(self, problem, folder):
        self.problem, self.folder = problem, folder
        (folder / "model.f90").write_text(fortran(problem))
        options = ["-O3", "-march=native", "-ffast-math", "-fopenmp", "-o", "model"]
        wraps = [f"-Wl,--wrap=_gfortran_st_{name}" for name in WRAPPED]
        files = ["model.f90", STOPWATCH, *sorted(LIBRARY.glob("*.o"))]
        subprocess.run(["gfortran", *options, *wraps, *files], cwd=folder, check=True)
        if problem.is_curve:
            self._run(ICP=[1], DSMAX=0.1, **FINE)
            (folder / "fort.8").replace(folder / "s.branch")

    def __call__(self, **constants):
        if self.problem.is_curve:
            # One run finds the flip's eigenvector, and a second follows it. Neither seeks more.
            constants |= {"ICP": [2, 1], "ISW": 2, "ILP": 0, "ISP": 0}
            first, _ = self._run(s="branch", IRS="PD1", **constants)
            (self.folder / "fort.8").replace(self.folder / "s.flip")
            second, rows = self._run(s="flip", IRS=-1, **constants)
            seconds, points = first + second, rows[:, [-1, 4]]
        else:
            seconds, rows = self._run(ICP=[1], **constants)
            points = rows[:, [4]]
        kinds = np.array([KINDS.get(code % 10, "") if code > 0 else "" for code in rows[:, 2]])
        return Spent(*seconds), Followed(points, kinds, stable=rows[:, 1] < 0)

    def _run(self, *, DSMAX, **constants):
        """(the seconds spent, a row for each point: branch, number, type, label, parameter, ...)"""
        problem, forced = self.problem, bool(self.problem.flow.period)
        constants = {
            "NDIM": len(problem.start) + forced, "IPS": 2 if forced else 1, "JAC": 1,
            "ILP": 1, "ISP": 2, "MXBF": 0,  # locate every bifurcation, and switch at none
            "IID": 0, "NPR": 0, "IIS": 1,  # write no diagnostics, and only special solutions
            "DS": problem.direction * DSMAX / 2, "DSMAX": DSMAX, "DSMIN": DSMAX / 1000, "NMX": 400,
            # A hair beyond the limits, since the start is on one.
            "UZSTOP": {k + 1: [-1e-9, 1 + 1e-9] for k in range(len(problem.limits))},
        } | constants  # fmt: skip
        (self.folder / "fort.2").write_text("".join(f"{x} = {y!r}\n" for x, y in constants.items()))
        for old in self.folder.glob("fort.[789]"):
            old.unlink()
        began = time.perf_counter()
        process = subprocess.run(
            [self.folder / "model"], cwd=self.folder, env=os.environ | {"OMP_NUM_THREADS": "1"},
            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True,
        )  # fmt: skip
        whole = time.perf_counter() - began
        running, on_files = map(float, process.stderr.split()[-2:])
        lines = (line.split() for line in (self.folder / "fort.7").read_text().splitlines())
        rows = np.array([line for line in lines if line[0] != "0"], float)
        return np.array([running - on_files, on_files, whole - running]), rows
