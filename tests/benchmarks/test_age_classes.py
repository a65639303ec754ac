"""A large model: the wait for its first exponent, and a sweep beside heyoka and SciPy."""

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp

from sircore import execution, lyapunov, orbit
from sircore.integrate.stepper import generic_vectors
from tests.benchmarks.work import MATCHED, best_time, loosest, versus
from tests.support import age_classes
from tests.support.processes import finish, start_script

pytestmark = pytest.mark.benchmarks

CONTACTS = age_classes.contact_matrix(16)
TIMES = {"transient": 50, "duration": 100}
STEPS_A_YEAR = (50, 64, 80, 100, 125, 160, 200, 250, 320, 400, 500)
TOLERANCES = tuple(10.0**-digits for digits in range(2, 11))

FIRST_EXPONENT = """
    import time
    import sircore
    from tests.support import age_classes

    for classes in (1, 16, 40, 85):
        began = time.perf_counter()
        flow = age_classes.flow(age_classes.contact_matrix(classes))
        traced = time.perf_counter()
        scan = sircore.lyapunov(flow, age_classes.start(classes), transient=50, duration=50)
        assert not scan["status"]
        times = f"{time.perf_counter() - began:.1f} s, of which tracing {traced - began:.1f}"
        print(f"{len(flow.variables)} variables: {times}")
"""


def test_the_first_exponent(show, tmp_path):
    show("\nFrom the function to an exponent. The first compiles the loops that all models share.")
    show(finish(start_script(FIRST_EXPONENT, SIRCORE_CACHE=tmp_path)))


def by_sircore(flow):
    def exponents(starts, beta1, **times):
        params = {"beta1": xr.DataArray(beta1, dims="start")}
        with execution(threads=1, cache=False):
            return lyapunov(flow, starts, params=params, **times)["exponents"].values[:, 0]

    return exponents


def by_scipy(method, tolerance):
    options = {"method": method, "rtol": tolerance, "atol": 1e-6 * tolerance}

    def exponent(start, beta1, transient, duration):
        table = np.column_stack([start, generic_vectors(1, len(start))[0] * start.max()])
        growth = 0.0
        for year in range(0, transient + duration, 10):
            span, args = (year, year + 10), (beta1, CONTACTS)
            run = solve_ivp(age_classes.with_tangents, span, table.ravel(), args=args, **options)
            table = run.y[:, -1].reshape(-1, 2)
            stretch = np.linalg.norm(table[:, 1]) / start.max()
            table[:, 1] /= stretch
            growth += np.log(stretch) * (year >= transient)
        return growth / duration

    return lambda *cells, **times: np.array(
        [exponent(*x, **times) for x in zip(*cells, strict=True)]
    )


class RegularCells:
    """Cells on stable cycles, where rounding does not decide the answer, with their exponents."""

    def __init__(self):
        self.flow, beta1 = age_classes.flow(CONTACTS), np.linspace(0, 0.2, 128)
        start = age_classes.start(len(CONTACTS))
        end = orbit(self.flow, start, transient=500, duration=0, params={"beta1": beta1})
        starts = np.hstack([end[name].isel(time=0) for name in "SEI"])
        exact, finer = (
            by_sircore(self.flow.with_step(dt))(starts, beta1, **TIMES) for dt in (1e-3, 5e-4)
        )
        regular = np.flatnonzero((exact < -0.01) & (np.abs(exact - finer) < 1e-7))
        regular = regular[: len(regular) // 16 * 16]  # full blocks, so that no lane idles
        self.starts, self.beta1, self.exponents = starts[regular], beta1[regular], finer[regular]

    def first_within(self, goal, tools, *, stride=1, repeats=3):
        """Microseconds for each cell and year, and the label, of the first tool that will do."""
        starts, beta1, timings = self.starts[::stride], self.beta1[::stride], []

        def error_of(labelled):
            with np.errstate(all="ignore"):
                seconds, found = best_time(lambda: labelled[1](starts, beta1, **TIMES), repeats=1)
            timings.append(seconds)
            return np.abs(found - self.exponents[::stride]).max()

        chosen = loosest(tools, error_of, goal)
        for _ in range(repeats - 1):
            error_of(chosen)
        return 1e6 * min(timings[-repeats:]) / (len(starts) * sum(TIMES.values())), chosen[0]

    def ours(self, goal):
        tools = ((f"dt 1/{n}", by_sircore(self.flow.with_step(1 / n))) for n in STEPS_A_YEAR)
        return self.first_within(goal, tools)


@pytest.fixture(scope="module")
def cells(show):
    found = RegularCells()
    show(f"\n48 variables: microseconds per cell and year, on {len(found.starts)} regular cells")
    return found


@pytest.mark.filterwarnings("ignore::sircore.AccuracyWarning")
@pytest.mark.parametrize("goal", [MATCHED, MATCHED / 100])
def test_a_sweep_beside_heyoka(show, cells, goal):
    pytest.importorskip("heyoka")
    from tests.benchmarks.peers.age_classes_by_heyoka import AgeClassesByHeyoka

    def tools(batch):
        for tolerance in TOLERANCES:
            tool = AgeClassesByHeyoka(CONTACTS, batch=batch, tolerance=tolerance)
            yield tool.label, tool

    theirs, label = min(cells.first_within(goal, tools(batch)) for batch in (4, 8))
    own, step = cells.ours(goal)
    show("\n" + versus(f"heyoka ({label}), within {goal:g} as is {step}", theirs, own))


@pytest.mark.filterwarnings("ignore::sircore.AccuracyWarning")
def test_a_sweep_beside_scipy(show, cells):
    def tools(method):
        return ((f"{method}; rtol {x:.0e}", by_scipy(method, x)) for x in TOLERANCES)

    few = {"stride": len(cells.starts) // 2, "repeats": 1}
    methods = ("RK45", "DOP853", "LSODA")
    theirs, label = min(cells.first_within(MATCHED, tools(method), **few) for method in methods)
    own, step = cells.ours(MATCHED)
    show("\n" + versus(f"SciPy ({label}), within {MATCHED:g} as is {step}", theirs, own))
