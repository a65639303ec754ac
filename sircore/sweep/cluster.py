"""Run one function over tiles on Dask workers."""

import contextlib
import pickle
import sys
import warnings
from collections.abc import Iterable, Iterator
from concurrent import futures
from dataclasses import dataclass
from typing import Any

from sircore.core.errors import ComputationError, InputError
from sircore.core.fingerprints import engine_fingerprint
from sircore.integrate import Cells
from sircore.sweep.backends import Arrays, Finished, Tiles, Work, as_finished

CONNECT_SECONDS = 5  # so that a wrong address is named quickly
PATIENCE_SECONDS = 20  # between warnings that no worker has joined
_OTHER_VERSION = "has another version of sircore, Numba, NumPy, SciPy or SymPy than the client"


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install the `cluster` extra") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the scheduler at {address!r}: {_cause(error)}") from None
    with client:
        yield client


def on_cluster(work: Work, tiles: Tiles, client: Any) -> Finished:
    """Yield tiles as Dask's workers finish them. Dask reruns the tiles of a worker that dies."""
    import distributed

    def submit(cells: Cells) -> Any:
        task = _PickledTile(pickle.dumps((work, cells)))
        return client.submit(pickle.loads, pickle.dumps(task), pure=False)

    def wait(running: list[Any]) -> Iterable[Any]:
        while True:
            with contextlib.suppress(TimeoutError), client.as_current():
                return distributed.wait(running, PATIENCE_SECONDS, "FIRST_COMPLETED").done
            if not client.nthreads():
                warnings.warn("the scheduler has no worker; waiting for one", stacklevel=1)

    def capacity() -> int:
        return 4 * max(1, sum(client.nthreads().values()))

    try:
        for begin, outcome in as_finished(submit, wait, tiles, capacity):
            if isinstance(outcome, str):
                raise _unfit_worker(outcome)
            yield begin, outcome
    except ImportError as error:
        advice = "install the client's version on every worker"
        raise _unfit_worker(f"cannot import sircore ({error}): {advice}") from None
    except AttributeError as error:
        if _run_tile.__name__ in str(error):
            raise _unfit_worker(_OTHER_VERSION) from None
        raise
    except (distributed.KilledWorker, futures.CancelledError, OSError) as error:
        raise ComputationError(
            f"the cluster failed, and finished tiles are kept: {_cause(error)}"
        ) from None


@dataclass(frozen=True)
class _PickledTile:
    """A pickled tile. Unpickling this runs it, so a worker is sent only `pickle.loads` and bytes.

    The scheduler then needs no sircore. A worker without it survives to say so, and so does one on
    another Python, which any bytecode could crash.
    """

    pickled: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_tile, (self.pickled, engine_fingerprint(), _python())


def _run_tile(pickled: bytes, fingerprint: str, python: str) -> Arrays | str:
    """On a worker: a tile's arrays, or why this worker cannot give the client's bits."""
    if _python() != python:
        return f"runs Python {_python()} and the client {python}: they must be the same"
    if engine_fingerprint() != fingerprint:
        return _OTHER_VERSION
    work, cells = pickle.loads(pickled)
    return work(cells)


def _python() -> str:
    return "{}.{}".format(*sys.version_info)


def _unfit_worker(reason: str) -> ComputationError:
    return ComputationError(f"a worker {reason}; finished tiles are kept")


def _cause(error: BaseException) -> str:
    return str(error).partition("\n")[0]
