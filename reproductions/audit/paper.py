"""A paper, and the figures and tables that it regenerates."""

from __future__ import annotations

import fnmatch
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from reproductions.audit.claims import Claim
from reproductions.audit.conclusions import Conclusion
from reproductions.audit.experiment import Experiment, spelt
from reproductions.audit.quantities import Noise, Quantity
from sircore.errors import InputError, unknown_name
from sircore.systems import System

if TYPE_CHECKING:
    import matplotlib.figure


@dataclass(frozen=True)
class Figure:
    """A figure of the paper, or one of ours that examines it.

    Attributes:
        name: fig01 for a numbered figure, and fig01_as_printed or the like for a companion.
        caption: what is drawn.
        says: what the paper says of it, or the statement that a companion examines, in our words.
        claims: the names of the claims that decide whether that is so; * stands for any text.
    """

    name: str
    caption: str
    experiment: Experiment[Any]
    draw: Callable[[xr.Dataset], matplotlib.figure.Figure]
    _: KW_ONLY
    says: str = ""
    claims: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """Like a `Figure`, with `tabulate` in place of `draw`."""

    name: str
    caption: str
    experiment: Experiment[Any]
    tabulate: Callable[[xr.Dataset], pd.DataFrame]
    _: KW_ONLY
    says: str = ""
    claims: Sequence[str] = ()


Item = Figure | Table | Claim | Conclusion


@dataclass(frozen=True)
class Paper:
    """A paper's folder exposes one of these as PAPER.

    Attributes:
        folder: `Path(__file__).parent`; its name is the paper's id.
        label: a short name, such as "Li et al. 2010".
        summary: what the audit comes to, in a sentence or two and without numbers.
        doi: without a prefix, or empty if there is none.
        systems: the paper's own model first, then its other forms.
        assumptions: settings that the paper omits, and what is used for them.
        corrections: {name: what is changed, and why}.
        aliases: {another name that the paper has for a parameter: the model's name}.
        quantities: what each stored variable is. A key is "variable" or "item/variable", where
            the item is the one that names the data file; * stands for any text.
        noise: by the same keys, how far other rounding may move a variable that chaos decides.
        conclusions: what its title, abstract and closing section ask the reader to believe.
        inferred: {name of a setting that it omits but its numbers identify: how that was shown}.
        says: what it claims, in a sentence or two of plain words.
        finding: what the audit comes to, as a headline.
        picture: the name of the figure that shows that finding; by default the first.
        equations: its model as it prints it, such as "dS/dt = -beta*S*I" or "x[n + 1] = r*x[n]".
            They are typeset in that order. By default the first system's equations are.
        symbols: {a variable or parameter of those equations: what it is, and its unit in words}.
        terms: {a word that a newcomer to the paper needs: its meaning}.
    """

    folder: Path
    label: str
    citation: str
    doi: str
    systems: Sequence[System]
    assumptions: Sequence[str]
    figures: Sequence[Figure]
    claims: Sequence[Claim]
    summary: str = ""
    tables: Sequence[Table] = ()
    corrections: Mapping[str, str] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    quantities: Mapping[str, Quantity] = field(default_factory=dict)
    noise: Mapping[str, Noise] = field(default_factory=dict)
    conclusions: Sequence[Conclusion] = ()
    inferred: Mapping[str, str] = field(default_factory=dict)
    _: KW_ONLY
    says: str = ""
    finding: str = ""
    picture: str = ""
    equations: Sequence[str] = ()
    symbols: Mapping[str, Quantity] = field(default_factory=dict)
    terms: Mapping[str, str] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def outputs(self) -> list[Figure | Table]:
        return [*self.figures, *self.tables]

    @property
    def items(self) -> list[Item]:
        return [*self.outputs, *self.claims, *self.conclusions]

    @property
    def parameters(self) -> dict[str, float | None]:
        """The models' parameters as `--set` spells them, with their printed values."""
        pairs = (pair for system in reversed(self.systems) for pair in system.defaults.items())
        return {spelt(name): default for name, default in pairs}

    def id_of(self, item: Item) -> str:
        return f"{self.id}/{item.name}"

    def deciding(self, conclusion: Conclusion) -> list[Claim]:
        """The claims that a conclusion names."""
        claims = {claim.name: claim for claim in self.claims}
        if isinstance(conclusion.claims, str) or not conclusion.claims:
            raise InputError(f"{self.id_of(conclusion)} needs a list of the claims that decide it")
        for name in conclusion.claims:
            if name not in claims:
                raise unknown_name(f"claim in {self.id_of(conclusion)}:", name, claims)
        return [claims[name] for name in conclusion.claims]

    def shown_by(self, item: Figure | Table) -> list[Claim]:
        """The claims that a figure or table names, in the paper's order."""
        if isinstance(item.claims, str):
            raise InputError(f"{self.id_of(item)} needs a list of claims, not one name")
        names = [claim.name for claim in self.claims]
        shown: set[str] = set()
        for pattern in item.claims:
            matches = [name for name in names if fnmatch.fnmatchcase(name, pattern)]
            if not matches:
                raise unknown_name(f"claim in {self.id_of(item)}:", pattern, names)
            shown.update(matches)
        return [claim for claim in self.claims if claim.name in shown]

    def output_path(self, item: Figure | Table) -> Path:
        if isinstance(item, Figure):
            return Path("figures", self.id, f"{item.name}.png")
        return Path("data", self.id, f"{item.name}.csv")

    def data_path(self, item: Figure | Table) -> Path:
        """Items that share an experiment share the data file of the first of them."""
        first = next(other for other in self.outputs if other.experiment is item.experiment)
        return Path("data", self.id, f"{first.name}.nc")
