"""Run one function over tiles on Dask workers."""

import contextlib
import importlib
import pickle
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from typing import Any

from sircore.core.errors import ComputationError, InputError
from sircore.core.fingerprints import engine_fingerprint
from sircore.integrate import Cells
from sircore.sweep.backends import Arrays, Finished, Tiles, Work, as_finished

CONNECT_SECONDS = 5  # so that a wrong address is named quickly
PATIENCE_SECONDS = 20  # between warnings that no worker has joined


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

    task, fingerprint = _task(), engine_fingerprint()

    def submit(cells: Cells) -> Any:
        return client.submit(task, pickle.dumps((work, cells)), fingerprint, pure=False)

    def wait(running: list[Any]) -> Iterable[Any]:
        while True:
            with contextlib.suppress(TimeoutError), client.as_current():
                return distributed.wait(running, PATIENCE_SECONDS, "FIRST_COMPLETED").done
            if not client.nthreads():
                warnings.warn("the scheduler has no worker; waiting for one", stacklevel=1)

    def capacity() -> int:
        return 4 * max(1, sum(client.nthreads().values()))

    try:
        _require_same_python(client)
        for begin, outcome in as_finished(submit, wait, tiles, capacity):
            if isinstance(outcome, str):
                raise ComputationError(f"a worker {outcome}; finished tiles are kept")
            yield begin, outcome
    except (distributed.KilledWorker, futures.CancelledError, OSError) as error:
        raise ComputationError(
            f"the cluster failed, and finished tiles are kept: {_cause(error)}"
        ) from None


def _task() -> Callable[[bytes, str], Arrays | str]:
    """What a worker runs: it gives a tile's arrays, or says why this worker cannot.

    Dask sends a nested function whole, and the work is plain bytes until the function opens it.
    So the scheduler needs no sircore, and a worker without it survives to say so.
    """

    def tile(pickled: bytes, fingerprint: str) -> Arrays | str:
        try:
            sircore = importlib.import_module("sircore")
        except Exception as error:
            return f"cannot import sircore ({error}): install it on every worker"
        theirs = getattr(getattr(sircore, "core", None), "fingerprints", None)
        if theirs is None or theirs.engine_fingerprint() != fingerprint:
            return "has another version of sircore, Numba, NumPy, SciPy or SymPy than the client"
        work, cells = pickle.loads(pickled)
        return work(cells)

    return tile


def _require_same_python(client: Any) -> None:
    """Refuse a worker on another Python, which could not run the bytecode that it is sent."""
    versions, ours = client.get_versions(), "{}.{}".format(*sys.version_info)
    for address, worker in versions["workers"].items():
        theirs = ".".join(worker["packages"]["python"].split(".")[:2])
        if theirs != ours:
            raise ComputationError(
                f"the worker at {address} runs Python {theirs} and the client {ours}; "
                "they must be the same"
            )


def _cause(error: BaseException) -> str:
    return str(error).partition("\n")[0]
