"""The tasks of `make figures`, and how long their recorded times would take on some cores."""

from pathlib import Path

from reproductions.audit.cli.common import claim_tasks
from reproductions.audit.cli.tasks.output_task import OutputTask
from reproductions.audit.cli.tasks.plan import Plan
from reproductions.audit.cli.tasks.task import with_inputs
from reproductions.audit.model import Run, catalog

# The label of what more processes cannot share: loading, cache keys and the report.
SERIAL = "outside the tasks"


def whole_run():
    outputs = [
        OutputTask.of(paper, item, Run(), out=Path(), plain=True, export=None)
        for paper in catalog.papers()
        for item in paper.outputs
    ]
    return with_inputs(
        [*outputs, *claim_tasks(catalog.claims_of(catalog.select([])), overrides={})]
    )


def simulate(tasks, recorded, *, cores):
    """{task: when it begins and ends} in the command's order, if no task gets a second core."""
    plan, now, times = Plan(tasks, recorded), 0.0, {}
    while plan.waiting or plan.running:
        while len(plan.running) < cores and (task := plan.begin_next(longest_first=True)):
            times[task] = now, now + plan.running[task]
        first = min(plan.running, key=lambda task: times[task][1])
        now = times[first][1]
        plan.finish(first)
    return times


def seconds_on(cores, recorded):
    times = simulate(whole_run(), recorded, cores=cores)
    return recorded[SERIAL].seconds + max(end for _, end in times.values())
