"""A compiled system, as analyses use it: arrays of cells in, arrays of samples out."""

import threading
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sircore.compiler.drivers import KERNEL_SIGNATURE, Job, find_maxima, record
from sircore.compiler.layout import Layout, Tangents
from sircore.compiler.loader import call_compiled, load_kernel
from sircore.compiler.source import advance_source, linearise_source
from sircore.systems import Flow, System

WIDEST = 32
_CACHE_LINE = 64


@dataclass(frozen=True)
class Cells:
    """Independent runs of one system: a start and a set of parameters in each row."""

    starts: np.ndarray
    parameters: np.ndarray
    halt: np.ndarray = field(default_factory=lambda: np.zeros(1, np.uint8))


class Recording(NamedTuple):
    states: np.ndarray  # (cell, sample, variable)
    vectors: np.ndarray  # (cell, sample, vector, entry), rescaled to about 1
    scales: np.ndarray  # (cell, sample, vector): powers of two taken out since the last sample
    status: np.ndarray  # (cell,)


class Stepper:
    """The kernels of one system with one choice of tangent vectors. Get one from `stepper`."""

    def __init__(self, system: System, tangents: Tangents, width: int | None = None) -> None:
        flow = isinstance(system, Flow)
        self.tangents = tangents
        self.layout = Layout.of(len(system.state), len(system.parameters), tangents)
        self.width = width or _best_width(self.layout, flow)
        self.source = advance_source(system, flow, tangents, self.width)
        texts = [self.source.text, *([linearise_source(system, self.width)] if flow else [])]
        self._kernels = [load_kernel(text, KERNEL_SIGNATURE, by_address=True) for text in texts]

    def record(
        self,
        cells: Cells,
        dt: float,
        transient: int,
        every: int,
        samples: int,
        first: int = 0,
        seeds: np.ndarray | None = None,
    ) -> Recording:
        """Sample at steps first + transient + k * every. `seeds` is (vector, entry)."""
        count, size = self.tangents.count, len(self.tangents.positions)
        job = self._job(cells, dt, first, generic_vectors(count, size) if seeds is None else seeds)
        shape = (len(cells.starts), samples)
        states = np.full((*shape, self.layout.dimension), np.nan)
        tangents = np.full((*shape, count * (size + 1)), np.nan)
        call_compiled(
            record, job=job, transient=transient, every=every, states=states, tangents=tangents
        )
        status = job.status[: shape[0]]
        states[status != 0] = tangents[status != 0] = np.nan
        vectors = tangents[..., : count * size].reshape(*shape, count, size)
        return Recording(states, vectors, tangents[..., count * size :], status)

    def maxima(
        self, cells: Cells, dt: float, transient: int, steps: int, position: int, count: int
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each cell's first peaks (see `find_maxima`), how many it had in all, and its status."""
        job = self._job(cells, dt, 0, np.empty(0))
        peaks = np.full((len(cells.starts), count, 4), np.nan)
        found = np.zeros(len(peaks), np.int64)
        call_compiled(
            find_maxima, job=job, transient=transient, steps=steps, row=position, peaks=peaks,
            found=found,
        )  # fmt: skip
        return peaks, found, job.status[: len(peaks)]

    def _job(self, cells: Cells, dt: float, first: int, seeds: np.ndarray) -> Job:
        total, dimension = len(cells.starts), self.layout.dimension
        inputs = np.empty((total, self.layout.matrices))
        inputs[:, :dimension], inputs[:, dimension:-1] = cells.starts, cells.parameters
        inputs[:, -1] = dt
        advance, linearise, *_ = [kernel.address for kernel in self._kernels] + [0]
        return Job(
            advance,
            linearise,
            self.layout,
            first,
            inputs,
            np.array(seeds, float).ravel(),
            np.zeros(-(-total // self.width) * self.width, np.int8),
            cells.halt,
            _aligned_zeros(self.source.rows, self.width),
            np.empty((3, dimension, dimension)),
        )


_steppers: dict[tuple[str, Tangents], Stepper] = {}
_lock = threading.Lock()


def stepper(system: System, tangents: Tangents | None = None) -> Stepper:
    key = (system.identity, tangents or Tangents())
    with _lock:
        if key not in _steppers:
            _steppers[key] = Stepper(system, key[1])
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


def _best_width(layout: Layout, flow: bool) -> int:
    """Enough independent work to hide latency, without spilling registers."""
    carried = layout.dimension + layout.scales - layout.tangents
    live = carried * (3 if flow else 1.5)
    return WIDEST if live <= 6 else 16 if live <= 12 else 8


def _aligned_zeros(rows: int, width: int) -> np.ndarray:
    memory = np.zeros(rows * width + _CACHE_LINE)
    offset = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[offset : offset + rows * width].reshape(rows, width)
