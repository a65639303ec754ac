"""What `sir-repro figures` is to export and where, settled before any work."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reproductions.audit.cli.file_names import file_format
from reproductions.audit.model import Figure, Paper, Table, catalog
from reproductions.audit.report import outputs, pictures
from sircore import InputError

FOLDER = "exports"


@dataclass(frozen=True, kw_only=True)
class Export:
    """A request for files of these formats: below FOLDER, unless `--out` names a `file`."""

    formats: Sequence[str]
    look: pictures.PictureOptions
    file: Path | None

    def paths(self, paper: Paper, item: Figure | Table, out: Path) -> dict[str, Path]:
        """Where an item's files go, by format."""
        formats = ["csv"] if isinstance(item, Table) else self.formats
        if self.file:
            return {x: self.file.with_suffix(f".{x}") for x in formats} | {formats[0]: self.file}
        return {x: out / FOLDER / paper.id / f"{item.name}.{x}" for x in formats}

    def contents(
        self, paper: Paper, item: Figure | Table, data: bytes, out: Path
    ) -> dict[Path, bytes]:
        """The files that an item's data file gives."""
        return {
            path: outputs.made_from(item, data, form=form, look=self.look)
            for form, path in self.paths(paper, item, out).items()
        }


def requested(
    options: argparse.Namespace, chosen: Sequence[tuple[Paper, Figure | Table]]
) -> Export | None:
    """The export that the options ask for; None if they ask only for the plain results."""
    formats = list(dict.fromkeys(options.format))
    look = pictures.PictureOptions(dpi=options.dpi, footnotes=not options.no_footnotes)
    suffix = file_format(options.out)
    if suffix:
        _check_single_file(options, suffix, chosen)
    formats = list(dict.fromkeys([*(formats or [suffix or "png"]), *["csv"] * options.csv]))
    if formats == ["csv"] and look != pictures.PictureOptions():
        raise InputError("--dpi and --no-footnotes are for pictures, and only CSV is asked for")
    if not suffix and formats == ["png"] and look == pictures.PictureOptions():
        return None
    export = Export(formats=formats, look=look, file=Path(options.out) if suffix else None)
    if suffix:
        for path in export.paths(*chosen[0], Path()).values():
            _check_target(path)
    return export


def _check_single_file(
    options: argparse.Namespace, suffix: str, chosen: Sequence[tuple[Paper, Figure | Table]]
) -> None:
    out, (paper, item) = f"--out {options.out}", chosen[0]
    if others := [name for name in options.format if name != suffix]:
        raise InputError(f"{out} conflicts with --format {others[0]}")
    if len(chosen) > 1:
        raise InputError(
            f"{out} is one file, but {len(chosen)} figures and tables are selected; select one, "
            f"such as {paper.id_of(item)}, or give a folder and --format {suffix}"
        )
    if isinstance(item, Table) and suffix != "csv":
        raise InputError(f"{out}: {paper.id_of(item)} is a table, which is written only as .csv")
    if options.report:
        raise InputError(f"{out} is one file, but --report needs a folder")


def _check_target(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"cannot write the file {path}: it is a folder")
    if _is_plain_result(path.resolve()):
        raise InputError(
            f"{path} is where a plain result is kept for the report and the tests; "
            "give the export another name or folder"
        )


def _is_plain_result(path: Path) -> bool:
    if Path(*path.parts[-2:]) in outputs.REPORT:
        return path.exists()
    if path.parent.name not in (*catalog.OWN, *catalog.built_in_ids()):
        return False
    paper = catalog.load_paper(path.parent.name)
    return any(Path(*path.parts[-3:]) == paper.output_path(item) for item in paper.outputs)
