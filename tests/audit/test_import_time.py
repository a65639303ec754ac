"""Every command loads the papers, so that must not load what only their computations need."""

import subprocess
import sys

from tests.support.committed import ROOT


def test_loading_the_papers_leaves_the_slow_libraries_alone():
    """Write `import scipy`, which loads its parts on use, and keep no DataArray as a constant."""
    code = (
        "import sys; from reproductions.audit.model import catalog; catalog.papers();"
        "print(*(x for x in sys.modules if x.startswith(('scipy.', 'dask.array'))))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    parts = {".".join(name.split(".")[:2]) for name in loaded}
    assert {x for x in parts if "._" not in x} <= {"scipy.version"}
