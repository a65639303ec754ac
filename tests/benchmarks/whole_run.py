"""Time `make figures` from an empty cache, and record the work that orders its tasks.

Run it as `make task-times`, on Linux with nothing else running.
"""

import collections
import logging
import os
import resource
import sys
import tempfile
import time

from reproductions.audit.cli import main
from reproductions.audit.cli.tasks import scheduler, work
from sircore.sweep.backends import core_count
from tests.support.schedules import SERIAL, seconds_on


class Recorder(logging.Handler):
    def __init__(self):
        super().__init__()
        self.work, self.counts = {}, collections.Counter()

    def emit(self, record):
        label, spent = record.args
        self.work[label] = spent
        self.counts[label] += 1


def record():
    scheduler.LOG.addHandler(recorder := Recorder())
    scheduler.LOG.setLevel(logging.DEBUG)
    began = time.monotonic() - time.process_time()  # the imports count too
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SIRCORE_CACHE"] = f"{folder}/cache"
        if status := main(["figures", "--report", "--out", f"{folder}/out"]):
            return status
    elapsed = time.monotonic() - began
    own, pool = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    total = sum(x.ru_utime + x.ru_stime for x in (own, pool))
    in_tasks = sum(spent.seconds for spent in recorder.work.values())
    recorded = recorder.work | {SERIAL: work.Work(seconds=total - in_tasks)}
    work.RECORD.write_text(work.encode(recorded), "utf-8")

    busy = total / elapsed / core_count()
    print(f"\n{elapsed:.0f} s on {core_count()} cores, {busy:.1%} busy: {total:.0f} processor-s")
    print(f"peak memory: {own.ru_maxrss >> 10} MB here, {pool.ru_maxrss >> 10} MB in any process")
    print(f"written: {512 * (own.ru_oublock + pool.ru_oublock) >> 20} MB")
    print("computed more than once:", [x for x, n in recorder.counts.items() if n > 1] or "nothing")
    for cores in (1, 2, 4, 8, 16):
        print(f"simulated on {cores} cores: {seconds_on(cores, recorded):.0f} s")
    return 0


if __name__ == "__main__":
    sys.exit(record())
