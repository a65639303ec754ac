"""The block of memory that a kernel works on: one row a quantity, one column a cell."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Tangents:
    """Which tangent vectors a kernel carries.

    Attributes:
        count: how many.
        positions: the variables they span; the Jacobian is restricted to these.
        orthogonal: whether each is kept orthogonal to those before it (QR) or only rescaled.
    """

    count: int = 0
    positions: tuple[int, ...] = ()
    orthogonal: bool = False

    @property
    def whole_spectrum(self) -> bool:
        return self.orthogonal and 0 < self.count == len(self.positions)


class Layout(NamedTuple):
    """The first row of each part of the block. The state, of `dimension` rows, is at row 0."""

    dimension: int
    parameters: int  # the model's
    step: int  # dt
    origin: int  # the cell's own steps before the kernel's step 0
    matrices: int  # two Jacobians times the step, column by column, for the stability check
    unstable: int  # 1 where that check has just failed
    axes: int  # the identity matrix times the step, whose images those Jacobians are
    # What the subroutines of the equations read and write.
    point: int
    values: int
    workspace: int  # the time, its sinusoids, and hoisted terms
    seeds: int  # the tangent vectors' first values
    tangents: int
    # Tallies since the last sample.
    scales: int  # the power of two taken out of each tangent vector
    divergence: int  # the integral of the Jacobian's trace
    jumped: int  # 1 once the rates have jumped with the state
    # Signals between a kernel and its driver.
    due: int  # 1 in the lanes that are sampled or pulsed where this call ends
    pulse_time: int
    overrun: int  # 1 once a step has needed too many pieces
    watched: int  # the quantity whose maxima or zeros are sought
    resolution: int  # the size of the terms whose rounding moves that quantity
    corner: int  # its greatest value at a switch in the last step, or minus infinity
    corner_time: int
    private: int  # what one kernel keeps for itself

    @classmethod
    def of(
        cls, dimension: int, parameter_count: int, tangents: Tangents, workspace: int = 0
    ) -> "Layout":
        """The rows up to the workspace are the same for any tangents."""
        entries = tangents.count * len(tangents.positions)
        heights = {
            "parameters": parameter_count,
            "matrices": 2 * dimension**2,
            "axes": dimension**2,
            "point": dimension,
            "values": dimension,
            "workspace": workspace,
            "seeds": entries,
            "tangents": entries,
            "scales": tangents.count,
        }
        first_rows, row = [dimension], dimension
        for part in cls._fields[1:]:
            first_rows.append(row)
            row += heights.get(part, 1)
        return cls(*first_rows)
