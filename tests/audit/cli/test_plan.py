"""The order of tasks, the number of processes and the time left, none of which needs a pool."""

import pytest

from reproductions.audit.cli.tasks import forecast, resources, work
from reproductions.audit.cli.tasks.plan import Plan
from reproductions.audit.cli.tasks.task import ClaimTask
from reproductions.audit.cli.tasks.work import Work
from tests.support.schedules import seconds_on, simulate, whole_run


def task(name, *inputs, quality="standard"):
    return ClaimTask(paper_id="p", name=name, quality=quality, overrides=(), inputs=inputs)


def times(tasks, recorded, *, cores=2):
    return {x.name: span for x, span in simulate(tasks, recorded, cores=cores).items()}


def test_the_longest_path_begins_first():
    head = task("head")
    tasks = [task("short"), task("long"), head, task("tail", head)]
    recorded = {"p/short": Work(2), "p/long": Work(5), "p/head": Work(1), "p/tail": Work(6)}
    assert times(tasks, recorded) == {
        "head": (0, 1),
        "long": (0, 5),
        "tail": (1, 7),
        "short": (5, 7),
    }


def test_a_task_is_held_back_while_another_computes_what_it_needs():
    recorded = {
        "p/scan": Work(4),
        "p/reader": Work(1, ["indirect"]),
        "indirect": Work(0, ["p/scan"]),
        "p/first": Work(2, ["shared"]),
        "p/second": Work(1, ["shared"]),
        "shared": Work(10),
    }
    tasks = [task(name) for name in ("reader", "second", "first", "scan")]
    assert times(tasks, recorded, cores=4) == {
        "first": (0, 12),
        "second": (12, 13),
        "scan": (0, 4),
        "reader": (4, 5),
    }


def test_a_result_that_is_cached_or_no_task_is_counted_as_it_is():
    recorded = {"p/claim": Work(1, ["p/scan", "unknown"]), "p/scan": Work(4)}
    assert Plan([task("claim")], recorded).seconds_waiting == 5
    assert Plan([task("claim")], recorded, ready=["p/scan"]).seconds_waiting == 1


def test_an_outdated_record_with_a_loop_holds_nothing_up():
    first = task("first")
    recorded = {"p/first": Work(1, ["p/second"]), "p/second": Work(1, ["p/second"])}
    assert times([first, task("second", first)], recorded) == {"first": (0, 1), "second": (1, 2)}


@pytest.mark.parametrize(
    ("seconds", "quality", "asked", "elapsed", "processes"),
    [
        ([60] * 9, "standard", {}, 0, 4),
        ([60] * 9, "standard", {"jobs": 1}, 0, 1),
        ([60] * 9, "paper", {}, 0, 1),
        ([60] * 9, "paper", {"jobs": 2}, 0, 2),
        ([60], "standard", {"jobs": 2}, 0, 1),
        ([0.3] * 9, "standard", {"is_program": True}, 0, 0),
        ([0.3] * 9, "standard", {"is_program": True}, 10, 4),
        ([0.3] * 9, "standard", {}, 10, 0),
        ([0.3] * 9, "standard", {"jobs": 8}, 0, 6),
    ],
)
def test_processes_are_started_where_they_help(
    monkeypatch, seconds, quality, asked, elapsed, processes
):
    monkeypatch.setattr(resources, "core_count", lambda: 4)
    monkeypatch.setattr(resources, "_most_processes", lambda: 6)
    tasks = [task(str(k), quality=quality) for k in range(len(seconds))]
    plan = Plan(tasks, {x.label: Work(spent) for x, spent in zip(tasks, seconds, strict=True)})
    assert resources.Resources(**asked).processes(plan, elapsed=elapsed) == processes


@pytest.mark.parametrize("slowness", [0.5, 1, 2])
def test_the_time_left_follows_the_pace_of_the_machine(monkeypatch, slowness):
    now = 0.0
    monkeypatch.setattr(forecast.time, "monotonic", lambda: now)
    tasks = [task(str(k)) for k in range(100)]
    plan = Plan(tasks, {x.label: Work(20) for x in tasks})
    ahead = forecast.Forecast(plan, cores=2)
    assert ahead.end(pooled=True) == 1000
    for _ in range(25):
        pair = [plan.begin_next(longest_first=True) for _ in range(2)]
        now += 20 * slowness
        for one in pair:
            ahead.count(plan.finish(one))
    assert ahead.end(pooled=True) == pytest.approx(1000 * slowness, rel=0.05)


def test_the_recorded_work_is_of_todays_tasks():
    """If this fails, the tasks are in a poor order: run `make task-times`."""
    tasks = whole_run()
    assert sum(x.label in work.recorded() for x in tasks) > 0.8 * len(tasks)


def test_by_the_recorded_work_eight_cores_take_under_a_fifth_of_the_time_of_one():
    assert seconds_on(8, work.recorded()) < seconds_on(1, work.recorded()) / 5
