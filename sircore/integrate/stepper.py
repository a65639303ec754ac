"""The kernels of a system behind one interface: arrays of cells in, arrays of samples out."""

import copy
import functools
import threading
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import sympy

from sircore import portable
from sircore.codegen.block_layout import Tangents
from sircore.codegen.kernels import (
    AdvanceKernel,
    advance_kernel,
    linearise_kernel,
    observe_kernel,
    pulse_kernel,
)
from sircore.core.fingerprints import instruction_set
from sircore.core.status import Note
from sircore.integrate.clock import Clock, Count
from sircore.integrate.drivers import FINISHED, Job, record
from sircore.integrate.events.confirmation import Crossings
from sircore.integrate.events.crossings import Sought, find_crossings
from sircore.integrate.events.peaks import FIELDS, find_maxima
from sircore.integrate.faint_starts import PLAIN_STEPS, is_faint
from sircore.integrate.health import STABILITY_SIGNATURE, find_large_steps
from sircore.jit.loader import load_kernel
from sircore.jit.lowering import CACHE_LINE
from sircore.systems import Flow, System

WIDEST = 32  # lanes: four AVX-512 registers for each variable
# Steps in one run, some milliseconds. Briefer runs would seldom repay compiling narrower kernels.
_WORTH_NARROWING = 50_000


@dataclass(frozen=True)
class Cells:
    """Independent runs of one system: a start and a set of parameters in each row."""

    starts: np.ndarray
    parameters: np.ndarray
    halt: np.ndarray = field(default_factory=lambda: np.zeros(1, np.uint8))
    lots: np.ndarray | float = 0.0  # in a sweep, the cells with low ones have their step checked


class Recording(NamedTuple):
    """The samples of one run. The last three fields are tallies since the sample before."""

    states: np.ndarray  # (cell, sample, variable)
    vectors: np.ndarray  # (cell, sample, vector, entry), rescaled to about 1
    status: np.ndarray  # (cell,)
    scales: np.ndarray  # (cell, sample, vector): powers of two taken out
    divergence: np.ndarray  # (cell, sample): its integral, for a whole spectrum without pulses
    jumped: np.ndarray  # (cell, sample): whether a flow's rates have jumped with its state

    def notes(self, from_sample: int = 0) -> np.ndarray:
        """For each cell, what a user must be told of the run up to each of these samples."""
        jumped = self.jumped[:, from_sample:].any(axis=1)
        return np.where(jumped, Note.STATE_JUMP.value, 0).astype(np.int8)


class Stepper:
    """The kernels of one system with one choice of tangent vectors. Get one from `stepper`."""

    def __init__(
        self,
        system: System,
        tangents: Tangents,
        width: int | None = None,
        watch: sympy.Expr | None = None,
    ) -> None:
        flow = isinstance(system, Flow)
        self.system, self.tangents = system, tangents
        self.advance = advance_kernel(system, flow, tangents, watch)
        self.layout = self.advance.layout
        self.width = width or _best_width(self.advance, flow)
        programs = {"advance": self.advance.statements}
        if flow:
            programs["linearise"] = linearise_kernel(system)
        if system.pulse:
            programs["pulse"] = pulse_kernel(system, tangents)
        if watch is not None:
            programs["observe"] = observe_kernel(system, flow, tangents, watch)
        self._kernels = {name: load_kernel(each, self.width) for name, each in programs.items()}
        self._stability = find_large_steps.address(STABILITY_SIGNATURE) if flow else 0
        self._programs = programs

    def suited_to(self, *, cells: int, steps: Count) -> "Stepper":
        """This stepper or, for a long run of cells that fit one register, a narrower one."""
        few = cells <= _register_width() < self.width
        return self._narrow if few and np.any(steps >= _WORTH_NARROWING) else self

    @functools.cached_property
    def _narrow(self) -> "Stepper":
        narrow = copy.copy(self)
        narrow.width = width = _register_width()
        narrow._kernels = {name: load_kernel(each, width) for name, each in self._programs.items()}
        return narrow

    def record(
        self,
        cells: Cells,
        clock: Clock | float,
        transient: Count,
        every: Count,
        samples: int,
        first: Count = 0,
        seeds: np.ndarray | None = None,
        vectors: np.ndarray | None = None,
        *,
        check_stability: bool = True,
    ) -> Recording:
        """Sample at steps first + transient + k * every, after any pulse at that step.

        Without a period, a plain step will do as the `clock`. `seeds` is (vector, entry).
        To go on from an earlier run, give its last `vectors` (cell, vector, entry).
        """
        count, size = self.tangents.count, len(self.tangents.positions)
        seeds = generic_vectors(count, size) if seeds is None else seeds
        # A sample of the start itself leaves no time for the first steps from a faint one.
        known = int(
            samples > 1 and not np.any(transient) and self._faint(cells, clock, first).any()
        )
        transient, samples = transient + known * every, samples - known
        job, back = self.job(cells, clock, first, transient, every, samples, seeds, vectors)
        states, tangents = self.sample_arrays(len(cells.starts), samples)
        job = job if check_stability else job._replace(linearise=0)
        record(job=job, states=states, tangents=tangents)
        states, tangents, status = states[back], tangents[back], statuses(job)[back]
        if known:
            at_start = np.pad(job.vectors[back], ((0, 0), (0, tangents.shape[2] - count * size)))
            states = np.concatenate([cells.starts[:, None], states], axis=1)
            tangents = np.concatenate([at_start[:, None], tangents], axis=1)
        return self.recording(states, tangents, status)

    def sample_arrays(self, cells: int, samples: int) -> tuple[np.ndarray, np.ndarray]:
        """Room for the states, and for the tangent vectors with the tallies."""
        rows = self.layout.due - self.layout.tangents if self.advance.tallies else 0
        states = np.full((cells, samples, self.layout.dimension), np.nan)
        return states, np.full((cells, samples, rows), np.nan)

    def recording(self, states: np.ndarray, tangents: np.ndarray, status: np.ndarray) -> Recording:
        """Those arrays, once they are filled, in their parts. Failed cells get NaN."""
        count, size = self.tangents.count, len(self.tangents.positions)
        shape, rows, entries = states.shape[:2], tangents.shape[2], count * size
        if np.count_nonzero(status):
            states[status != 0] = tangents[status != 0] = np.nan
        tallies = tangents[..., -2:] if rows else np.broadcast_to(0.0, (*shape, 2))
        return Recording(
            states=states,
            vectors=tangents[..., :entries].reshape(*shape, count, size),
            status=status,
            scales=tangents[..., entries : entries + count],
            divergence=tallies[..., 0],
            jumped=tallies[..., 1] > 0 if rows else np.broadcast_to(False, shape),
        )

    def maxima(
        self, cells: Cells, clock: Clock, transient: Count, steps: Count, count: int, turn: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Each cell's first peaks (see `find_maxima`), their number, its last state and status."""
        job, back = self.job(cells, clock, 0, transient, steps, 2, np.empty(0))
        peaks = np.full((len(cells.starts), count, len(FIELDS)), np.nan)
        found = np.zeros(len(peaks), np.int64)
        observe, ends = self._address("observe"), np.full(cells.starts.shape, np.nan)
        find_maxima(job=job, observe=observe, turn=turn, peaks=peaks, found=found, ends=ends)
        peaks[np.arange(count) >= found[:, None]] = np.nan
        peaks[..., FIELDS.index("step")] += job.inputs[:, self.layout.origin, None]
        return peaks[back], found[back], ends[back], statuses(job)[back]

    def crossings(
        self,
        cells: Cells,
        clock: Clock,
        transient: Count,
        steps: Count,
        count: int,
        sought: Sought,
        first: Count = 0,
    ) -> tuple[Crossings, np.ndarray]:
        """Each cell's first crossings (see `find_crossings`), and its status.

        Without a pulse, an array `first` may hold fractions of a step.
        """
        job, back = self.job(cells, clock, first, transient, steps, 2, np.empty(0))
        total, columns = len(cells.starts), self.layout.dimension + 1
        out = Crossings(
            moments=np.empty((total, count, columns)),
            found=np.zeros(total, np.int64),
            ends=np.full((total, columns), np.nan),
            notes=np.zeros(total, np.int8),
        )
        turns = np.empty(total)
        turns[back] = sought.turns
        find_crossings(
            job=job,
            observe=self._address("observe"),
            sought=sought._replace(turns=turns),
            out=out,
            spare=_aligned_zeros(*job.block.shape),
        )
        out.moments[np.arange(count) >= out.found[:, None]] = np.nan
        return Crossings(*(part[back] for part in out)), statuses(job)[back]

    def _address(self, kernel: str) -> int:
        return self._kernels[kernel].address if kernel in self._kernels else 0

    def _faint(self, cells: Cells, clock: Clock | float, first: Count) -> np.ndarray:
        """Which cells must begin in the plain variables. A monodromy matrix can skip no steps."""
        if not self.system.coordinates.logged or (
            self.tangents.count and not self.tangents.orthogonal
        ):
            return np.zeros(1, bool)
        dt = clock.dt if isinstance(clock, Clock) else clock
        return (first == 0) & is_faint(self.system, cells.starts, cells.parameters, dt=dt)

    def _after_plain_steps(self, cells: Cells, clock: Clock, steps: np.ndarray) -> Cells:
        _, _, _, names, plain = self.system.coordinates
        assert plain is not None
        logged = np.isin(plain.variables, names)
        values = replace(cells, starts=np.where(logged, portable.exp(cells.starts), cells.starts))
        ends = stepper(plain).record(values, clock, steps, every=1, samples=1).states[:, 0]
        ends = np.where(logged, portable.log(ends), ends)
        return replace(cells, starts=np.where(steps[:, None] > 0, ends, cells.starts))

    def job(
        self,
        cells: Cells,
        clock: Clock | float,
        first: Count,
        transient: Count,
        every: Count,
        samples: int,
        seeds: np.ndarray,
        vectors: np.ndarray | None = None,
    ) -> tuple[Job, np.ndarray | slice]:
        """The job, and the index that brings its cells back into the order given."""
        clock = clock if isinstance(clock, Clock) else Clock(clock)
        total, layout = len(cells.starts), self.layout
        if "pulse" in self._kernels and not np.all(clock.period_steps):
            raise ValueError("a flow with a pulse needs the Clock of its cells")
        if (faint := self._faint(cells, clock, first)).any():
            steps = faint * np.minimum(transient, PLAIN_STEPS)
            cells = self._after_plain_steps(cells, clock, steps)
            first, transient = first + steps, transient - steps
        # A block runs as long as its longest cell, so cells of like length go together.
        order: np.ndarray | slice = slice(None)
        back = order
        if np.ndim(length := transient + every * (samples - 1)) and (np.diff(length) < 0).any():
            order = np.argsort(length, kind="stable")
            back = np.argsort(order, kind="stable")

        def each(values: Count | float, dtype: type) -> np.ndarray:
            return np.full(total, values, dtype)[order]

        # The lanes share one count of steps, which starts at 0 if their first steps differ.
        origin, shared_first = (first, 0) if np.ndim(first) else (0, int(first))
        inputs = np.empty((total, layout.matrices))
        inputs[:, : layout.parameters] = cells.starts
        inputs[:, layout.parameters : layout.step] = cells.parameters
        inputs[:, layout.step], inputs[:, layout.origin] = clock.dt, origin
        vectors = np.broadcast_to(seeds, (total, *seeds.shape)) if vectors is None else vectors
        job = Job(
            advance=self._address("advance"),
            linearise=self._address("linearise"),
            stability=self._stability,
            pulse=self._address("pulse"),
            layout=layout,
            first=shared_first,
            inputs=inputs[order],
            periods=each(clock.period, float),
            period_steps=each(clock.period_steps, np.int64),
            transients=each(transient, np.int64),
            intervals=each(every, np.int64),
            status=np.zeros(-(-total // self.width) * self.width, np.int8),
            seeds=np.array(seeds, float).ravel(),
            vectors=vectors[order].reshape(total, seeds.size).copy(),
            halt=cells.halt,
            block=_aligned_zeros(self.advance.rows, self.width),
        )
        return job, back


def statuses(job: Job) -> np.ndarray:
    """The status of each row of a job that has run."""
    status = job.status[: len(job.inputs)]
    status[status == FINISHED] = 0
    return status


_steppers: dict[tuple[str, Tangents, sympy.Expr | None], Stepper] = {}
_lock = threading.Lock()


def stepper(
    system: System, tangents: Tangents | None = None, watch: sympy.Expr | None = None
) -> Stepper:
    """A system's stepper, built once. The maxima or zeros of `watch` can be sought."""
    key = (system.identity, tangents or Tangents(), watch)
    with _lock:
        if key not in _steppers:
            _steppers[key] = Stepper(system, key[1], watch=watch)
        return _steppers[key]


def generic_vectors(count: int, size: int) -> np.ndarray:
    """Orthonormal rows along no axis or diagonal, so that no invariant subspace can trap them."""
    if count == 0:
        return np.empty((0, size))
    entries = np.random.Generator(np.random.PCG64(0)).uniform(0.5, 1.5, (size, size))
    vectors = entries.T[:count].copy()
    # Gram-Schmidt, twice over for accuracy. LAPACK's QR would round differently on each processor.
    for k, vector in enumerate(vectors):
        for earlier in 2 * list(vectors[:k]):
            vector -= (vector * earlier).sum() * earlier
        vector /= np.sqrt((vector * vector).sum())
    return vectors


def _register_width() -> int:
    return 8 if "+avx512f" in instruction_set()[1] else 4


def _best_width(kernel: AdvanceKernel, flow: bool) -> int:
    """The number of lanes: enough work to hide latency, without spilling registers."""
    layout, has_avx512 = kernel.layout, "+avx512f" in instruction_set()[1]
    if not kernel.is_unrolled:  # one register, since its code and its data must fit the caches
        return _register_width()
    carried = layout.dimension + layout.scales - layout.tangents
    live = carried * (3 if flow else 1.5)
    # Without AVX-512 the registers hold a quarter as much, and only the least state gains from 32.
    most_for_widest = 6 if has_avx512 else 3
    return WIDEST if live <= most_for_widest else 16 if live <= 12 else 8


def _aligned_zeros(rows: int, width: int) -> np.ndarray:
    memory = np.zeros(rows * width + CACHE_LINE)
    offset = -memory.ctypes.data % CACHE_LINE // memory.itemsize
    return memory[offset : offset + rows * width].reshape(rows, width)
