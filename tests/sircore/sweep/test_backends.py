import threading

import numpy as np
import pytest

from sircore.integrate import Cells
from sircore.sweep.backends import on_threads


@pytest.mark.parametrize(("sharers", "at_once"), [(1, 4), (2, 2), (4, 1)])
def test_processes_that_share_the_cores_each_run_their_part_of_the_threads(sharers, at_once):
    together, handed_out = threading.Barrier(at_once, timeout=60), []

    def work(cells):
        together.wait()  # fewer threads would never pass
        return {}

    def tiles():
        for begin in range(8):
            handed_out.append(begin)
            yield begin, Cells(starts=np.zeros((1, 1)), parameters=np.zeros((1, 0)))

    finished = on_threads(work, tiles(), threads=4, sharers=lambda: sharers)
    next(finished)
    assert sharers == 1 or len(handed_out) == at_once
    assert len(list(finished)) == 7
