"""A paper, and the figures and tables that it regenerates."""

import collections
import fnmatch
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from reproductions.audit.model.claims import Claim
from reproductions.audit.model.conclusions import Conclusion
from reproductions.audit.model.experiment import Experiment, spelt
from reproductions.audit.model.quantities import Noise, Quantity
from reproductions.audit.values.fields import checked
from reproductions.audit.values.verdicts import Standing
from sircore.core.errors import InputError, unknown_name
from sircore.systems import System

if TYPE_CHECKING:
    import matplotlib.figure

# These would end a path's part, a Markdown table's cell or a code span.
_NOT_IN_A_NAME = re.compile(r"[/\\|`]")
# What Windows does not allow in the name of a file.
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"*?]|^(con|prn|aux|nul|com\d|lpt\d)(?=$|\.)', re.IGNORECASE)
# The folder of a paper that gives none, until the catalog loads it.
UNPLACED = Path("PAPER")

_checked_output = checked(
    experiment="diagram, with @experiment above def diagram(run)",
    draw="lambda data: ...",
    tabulate="lambda data: ...",
    claims='["name-of-a-claim"]',
)


@_checked_output
@dataclass(frozen=True)
class Figure:
    """A figure of the paper, or one of ours that examines it.

    Parameters
    ----------
    name : str
        fig01 for a numbered figure, and fig01_as_printed or the like for a companion.
    caption : str
        What is drawn.
    experiment : Experiment
        What is computed for it. Figures and tables may share one.
    draw : callable
        Takes the experiment's Dataset, computes nothing, and returns a Matplotlib figure.
    says : str, optional
        What the paper says of it, or the statement that a companion examines, in our words.
    claims : sequence of str, optional
        The names of the claims that decide whether that is so; * stands for any text. Their
        findings come with the Dataset, for `style.paper_says` and `measured_value`.

    Examples
    --------
    >>> import numpy as np
    >>> import xarray as xr
    >>> from reproductions.audit import Figure, Run, experiment, style
    >>> @experiment
    ... def fixed_points(run):
    ...     r = np.linspace(1, 2, num=2)
    ...     return xr.Dataset({"x": ("r", 1 - 1 / r)}, coords={"r": r})
    >>> def draw_points(data):
    ...     figure, [ax] = style.panels(height=3)
    ...     ax.plot(data["r"], data["x"], color=style.REGULAR)
    ...     return figure
    >>> fig01 = Figure(name="fig01", caption="x in r.", experiment=fixed_points, draw=draw_points)
    >>> drawn = fig01.draw(fixed_points.compute(Run()))
    >>> drawn.axes[0].lines[0].get_xydata().tolist()
    [[1.0, 0.0], [2.0, 0.5]]
    """

    name: str
    caption: str
    experiment: Experiment[Any]
    draw: Callable[[xr.Dataset], "matplotlib.figure.Figure"]
    _: KW_ONLY
    says: str = ""
    claims: Sequence[str] = ()


@_checked_output
@dataclass(frozen=True)
class Table:
    """A table of the paper, or one of ours that examines it. It is written as a CSV file.

    Parameters
    ----------
    name : str
        The part of the id after the paper's, such as table1.
    caption : str
        What is listed.
    experiment : Experiment
        What is computed for it. Figures and tables may share one.
    tabulate : callable
        Takes the experiment's Dataset, and returns a pandas DataFrame. Its index is not written.
    says : str, optional
        What the paper says of it, or the statement that a companion examines, in our words.
    claims : sequence of str, optional
        The names of the claims that decide whether that is so; * stands for any text.

    Examples
    --------
    >>> import numpy as np
    >>> import xarray as xr
    >>> from reproductions.audit import Run, Table, experiment
    >>> @experiment
    ... def fixed_points(run):
    ...     r = np.linspace(1, 2, num=2)
    ...     return xr.Dataset({"x": ("r", 1 - 1 / r)}, coords={"r": r})
    >>> def rows(data):
    ...     return data.to_dataframe().reset_index()
    >>> table1 = Table(name="table1", caption="x in r.", experiment=fixed_points, tabulate=rows)
    >>> table1.tabulate(fixed_points.compute(Run())).values.tolist()
    [[1.0, 0.0], [2.0, 0.5]]
    """

    name: str
    caption: str
    experiment: Experiment[Any]
    tabulate: Callable[[xr.Dataset], pd.DataFrame]
    _: KW_ONLY
    says: str = ""
    claims: Sequence[str] = ()


Item = Figure | Table | Claim | Conclusion


@checked(
    folder="Path(__file__).parent",
    systems="[Flow(sir, dt=0.002)]",
    assumptions='["..."]',
    figures="[Figure(...)]",
    tables="[Table(...)]",
    claims="[Claim(...)]",
    conclusions="[Conclusion(...)]",
    equations='["dS/dt = -beta*S*I"]',
    quantities='{"x": Quantity(long_name="...")}',
    symbols='{"r": Quantity(long_name="...")}',
    noise='{"x": Noise(within=0.1)}',
)
@dataclass(frozen=True)
class Paper:
    """All that the audit holds on one paper. A paper's file or folder defines one as PAPER.

    Parameters
    ----------
    folder : pathlib.Path, optional
        Its folder, or its one file, whose name is its id. It is filled in as the paper is loaded.
    label : str, optional
        A short name, such as "Li et al. 2010"; by default its id.
    citation : str, optional
        The full reference, without a closing full stop.
    doi : str, optional
        Without a prefix.
    systems : sequence of Map or Flow, optional
        The paper's own model first, then its other forms.
    assumptions : sequence of str, optional
        Settings that the paper omits, and what is used for them.
    figures : sequence of Figure, optional
        Its own, and ours that examine them.
    claims : sequence of Claim, optional
        What it states.
    summary : str, optional
        What the audit comes to, in a sentence or two and without numbers. It is shown only while
        every conclusion has its expected standing.
    tables : sequence of Table, optional
        Its own, and ours that examine it.
    corrections : mapping of str to str, optional
        {name: what is changed, and why}.
    aliases : mapping of str to str, optional
        {another name that the paper has for a parameter: the model's name}. `--set` takes either.
    quantities : mapping of str to Quantity, optional
        What each stored variable is. A key is "variable" or "item/variable", where the item is the
        one that names the data file; * stands for any text. The first key that matches counts.
    noise : mapping of str to Noise, optional
        By the same keys, how far other rounding may move a variable that chaos decides.
    conclusions : sequence of Conclusion, optional
        What its title, abstract and closing section ask the reader to believe.
    inferred : mapping of str to str, optional
        {name of a setting that it omits but its numbers identify: how that was shown}.
    says : str, optional
        What it claims, in a sentence or two of plain words.
    finding : str, optional
        What the audit comes to, as a headline. Like `summary`, it goes if a standing changes.
    picture : str, optional
        The name of the figure that shows that finding; by default the first.
    equations : sequence of str, optional
        Its model as it prints it, such as "dS/dt = -beta*S*I" or "x[n + 1] = r*x[n]". They are
        typeset in that order. By default the first system's equations are.
    symbols : mapping of str to Quantity, optional
        {a variable or parameter of those equations: what it is, and its unit in words}.
    terms : mapping of str to str, optional
        {a word that a newcomer to the paper needs: its meaning}.
    causes : mapping of str to str, optional
        {name of a reason why several claims do not hold: what it is, and how that was shown}.
    retired : mapping of str to str, optional
        {name of a figure or table that is no longer made: the name of its successor}.
    key_values : mapping of str to str, optional
        {what a value is: the name of its claim}, for the few values that readers come for. The
        report's first page shows them, printed beside computed.
    transcribed : bool, default False
        Whether its text was read as a transcription, without consulting its authors. The report
        then says so.

    Raises
    ------
    sircore.InputError
        If two items share a name, or a name cannot be part of an id or of a file's name.

    Examples
    --------
    >>> from reproductions.audit import Paper
    >>> from sircore import Map
    >>> def logistic(n, x, *, r=3.2):
    ...     return r * x * (1 - x)
    >>> Paper(label="An example", systems=[Map(logistic)]).parameters
    {'r': 3.2}
    """

    folder: Path = UNPLACED
    label: str = ""
    citation: str = ""
    doi: str = ""
    systems: Sequence[System] = ()
    assumptions: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    claims: Sequence[Claim] = ()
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
    causes: Mapping[str, str] = field(default_factory=dict)
    retired: Mapping[str, str] = field(default_factory=dict)
    key_values: Mapping[str, str] = field(default_factory=dict)
    transcribed: bool = False

    def __post_init__(self) -> None:
        files = [*(item.name for item in self.outputs), *self.retired]
        for name in (*(item.name for item in self.items), *self.retired):
            if fault := _fault_of_name(name, of_a_file=name in files):
                raise InputError(
                    f"the name {name!r} {fault}; use letters, digits, '-', '_' and '.'"
                )
        # Selectors ignore letter case, as the files of Windows and macOS do.
        names = [item.name.casefold() for item in self.items]
        if twice := [name for name, count in collections.Counter(names).items() if count > 1]:
            raise InputError(f"two items of {self.id} have the name {twice[0]!r}; rename one")

    @property
    def id(self) -> str:
        """The name of its folder, or of its file without .py."""
        return self.folder.name.removesuffix(".py")

    @property
    def outputs(self) -> list[Figure | Table]:
        """Its figures, then its tables."""
        return [*self.figures, *self.tables]

    @property
    def items(self) -> list[Item]:
        """All that has an id: its figures, tables, claims and conclusions."""
        return [*self.outputs, *self.claims, *self.conclusions]

    @property
    def parameters(self) -> dict[str, float | None]:
        """The models' parameters as `--set` spells them, with their printed values."""
        pairs = (pair for system in reversed(self.systems) for pair in system.defaults.items())
        return {spelt(name): default for name, default in pairs}

    def id_of(self, item: Item) -> str:
        """The item's public id, such as "li2010/fig01"."""
        return f"{self.id}/{item.name}"

    def deciding(self, conclusion: Conclusion) -> list[Claim]:
        """The claims that a conclusion names."""
        claims = {claim.name: claim for claim in self.claims}
        if not (conclusion.claims or conclusion.expected in (None, Standing.CANNOT_BE_CHECKED)):
            raise InputError(f"{self.id_of(conclusion)} needs a list of the claims that decide it")
        for name in conclusion.claims:
            if name not in claims:
                raise unknown_name(f"claim in {self.id_of(conclusion)}:", name, claims)
        return [claims[name] for name in conclusion.claims]

    def shown_by(self, item: Figure | Table) -> list[Claim]:
        """The claims that a figure or table names, in the paper's order."""
        names = [claim.name for claim in self.claims]
        shown: set[str] = set()
        for pattern in item.claims:
            matches = [name for name in names if fnmatch.fnmatchcase(name, pattern)]
            if not matches:
                raise unknown_name(f"claim in {self.id_of(item)}:", pattern, names)
            shown.update(matches)
        return [claim for claim in self.claims if claim.name in shown]

    def stand_in(self, retired: str) -> Figure | Table:
        """The successor of a retired figure or table, under the retired name."""
        outputs, successor = {item.name: item for item in self.outputs}, self.retired[retired]
        if successor not in outputs:
            raise unknown_name(f"successor of {self.id}/{retired}:", successor, outputs)
        return replace(outputs[successor], name=retired)

    def sharing_data(self, item: Figure | Table) -> list[Figure | Table]:
        """The figures and tables of one experiment. The first names their data file."""
        return [other for other in self.outputs if other.experiment is item.experiment]

    def output_path(self, item: Figure | Table) -> Path:
        """Where a figure's PNG or a table's CSV file goes, below the output folder."""
        if isinstance(item, Figure):
            return Path("figures", self.id, f"{item.name}.png")
        return Path("data", self.id, f"{item.name}.csv")

    def data_path(self, item: Figure | Table) -> Path:
        """Where its data file goes. A retired name gets a file of its own."""
        owner = item if item.name in self.retired else self.sharing_data(item)[0]
        return Path("data", self.id, f"{owner.name}.nc")


def _fault_of_name(name: str, *, of_a_file: bool) -> str:
    """Why a name cannot serve in an id, a link, a table or a file name; empty if it can."""
    if not name.strip("."):
        return "must be text, and more than dots"
    if not name.isprintable() or name != name.strip():
        return "has a character that cannot be seen"
    if found := _NOT_IN_A_NAME.search(name):
        return f"cannot be part of an id, as it has {found[0]!r}"
    if of_a_file and (found := _NOT_IN_A_FILE_NAME.search(name)):
        return f"cannot name a file on every system, as it has {found[0]!r}"
    return ""
