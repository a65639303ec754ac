"""Load the libraries once, and fork for each script on standard input; see `run_script`."""

import gc
import importlib
import json
import os
import signal
import sys
import traceback

LIBRARIES = (
    *("numba", "sympy", "scipy.optimize", "scipy.sparse.csgraph", "scipy.spatial", "xarray"),
    *("h5netcdf", "jinja2", "matplotlib.figure", "rich.console"),
)
LONGEST_RUN = 600  # seconds


def run(code, folder, environment, streams):
    """As `python -c` would. Returns the exit status."""
    signal.alarm(LONGEST_RUN)
    for descriptor, path in enumerate(streams, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = ["", *filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))]
    try:
        exec(code, {"__name__": "__main__"})
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


if __name__ == "__main__":
    gc.disable()
    for library in LIBRARIES:
        importlib.import_module(library)
    sys.modules["xarray"].DataArray(0)  # the first array loads Dask, if that is installed
    gc.freeze()
    gc.enable()
    for line in sys.stdin:
        if (child := os.fork()) == 0:
            status = run(*json.loads(line))
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
