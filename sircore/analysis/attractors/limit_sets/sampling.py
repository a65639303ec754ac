"""How `periods` and `basins` sample orbits: at even intervals, or where they cross a surface."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from sircore.analysis.attractors.limit_sets.classifier import Classifier, LimitSets
from sircore.analysis.attractors.limit_sets.extended_runs import limit_sets_of
from sircore.analysis.attractors.limit_sets.section_periods import limit_sets_on_surface
from sircore.analysis.periodic.early_stopping import in_rounds
from sircore.core.errors import InputError
from sircore.integrate import Ensemble
from sircore.solvers.sections import MAX_CROSSINGS, read_surface, require_no_direction
from sircore.sweep import Analysis, Arrays, Grid, Schedule
from sircore.systems import Flow, System
from sircore.systems.reduction import without_neutral

# Cells with equally many crossings are classified together, which is quicker in a large tile.
_SECTION_TILE = 512


@dataclass(frozen=True)
class Sampling:
    """The arguments of one call that say where its samples are taken, checked."""

    name: str
    system: System
    schedule: Schedule
    section: dict[str, str]  # "surface" and "direction", or nothing

    @classmethod
    def of(
        cls,
        name: str,
        system: System,
        grid: Grid,
        transient: float,
        duration: float,
        every: float | None,
        *,
        surface: str | None,
        direction: str,
    ) -> "Sampling":
        if surface is not None:
            read_surface(system, surface, direction)
            if every is not None:
                raise InputError(f"give {name} either `every` or `surface`, but not both")
            schedule = Schedule.single(system, grid, transient, duration)
            return cls(name, system, schedule, {"surface": surface, "direction": direction})
        require_no_direction(direction)
        if every is None and isinstance(system, Flow) and system.period is None:
            raise InputError(
                f"the {name} of a flow need `every`, such as the period of its forcing, or a "
                '`surface` whose crossings are counted, such as "x = 1"'
            )
        return cls(name, system, Schedule.of(system, grid, transient, duration, every), {})

    def analysis(
        self,
        measure: Callable[..., Arrays],
        *,
        tolerance: float,
        log: list[str],
        outputs: Mapping[str, Mapping[str, int]],
        copies: int,
        boundary: bool = True,
    ) -> Analysis:
        """The sweep of a measure that holds so many `copies` of its samples in time."""
        system, schedule, size = self.system, self.schedule, len(self.system.variables)
        settings = {"schedule": schedule, "tolerance": tolerance, "log": log, **self.section}
        reduction = without_neutral(small=tuple(log), boundary=boundary)
        analysis = Analysis(
            self.name, measure, settings, outputs, schedule.steps, reduction=reduction
        )
        if not self.section:
            return in_rounds(replace(analysis, scratch=copies * schedule.samples * size), system)
        needed = read_surface(system, self.section["surface"], self.section["direction"]).variables
        return replace(
            analysis,
            steps=2 * schedule.steps,
            scratch=3 * MAX_CROSSINGS * (size + 1),
            least_tile=_SECTION_TILE,
            reduction=replace(reduction, needed=needed),
        )


def classified(
    start: Ensemble, classifier: Classifier, surface: str | None = None, direction: str = "up"
) -> LimitSets:
    """Where each orbit ends, by its samples in time or by its crossings."""
    if surface is None:
        return limit_sets_of(start, classifier)
    return limit_sets_on_surface(start, read_surface(start.system, surface, direction), classifier)
