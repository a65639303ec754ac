"""The commands' arguments, and their help."""

import argparse
import contextlib
import math
import os
from pathlib import Path
from typing import NoReturn

from reproductions.audit.cli import file_names
from reproductions.audit.model.experiment import QUALITIES
from reproductions.audit.values.verdicts import Verdict
from sircore import InputError, __version__

# Below, text cannot be read. Above, no journal asks for it, and a page takes gigabytes to draw.
LEAST_DPI, MOST_DPI = 50, 1200
MOST_JOBS = 1024  # a larger number is more likely a slip than a count of cores


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="sir-repro", description="Recompute and audit papers on epidemic chaos.")
    parser.add_argument("--version", action="version", version=f"sir-repro {__version__}")
    _add_papers(parser, dest="papers_first")  # a command's own default would overwrite "papers"
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    listing, figures, claims, conclusions, report, new, cache = (
        commands.add_parser(name, help=purpose, description=purpose)
        for name, purpose in (
            ("list", "list figures, tables, claims and conclusions"),
            ("figures", "compute figures and tables from the equations"),
            ("claims", "measure claims and print their verdicts"),
            ("conclusions", "say which of the papers' conclusions stand"),
            ("report", "write the audit as HTML, Markdown and CSV"),
            ("new", "write a paper of one file, to start your own from"),
            ("cache", "show what the cache holds, or clear it"),
        )
    )
    for command in (listing, figures, claims, conclusions, report):
        command.add_argument(
            "selectors",
            nargs="*",
            metavar="SELECTOR",
            help="a paper (li2010), one item (li2010/fig01) or a glob ('*/fig01'); by default all",
        )
        _add_papers(command, dest="papers")
    for command in (figures, claims, conclusions):
        command.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="override a parameter wherever it is held fixed, as in omega=2pi; may be repeated",
        )
        command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    for command in (figures, claims, conclusions, report):
        command.add_argument(
            "-j",
            "--jobs",
            type=_jobs,
            metavar="N",
            help="use N cores, with a process on each; by default every core",
        )
    folder = "the folder that holds figures/ and data/; by default the current one"
    report.add_argument("--out", type=_folder, metavar="DIR", help=folder)
    figures.add_argument(
        "--out",
        type=_folder,
        metavar="DIR|FILE",
        help=f"{folder}. For one figure or table, it may be a .pdf, .svg, .png or .csv file",
    )
    figures.add_argument("--quality", type=_any_case, choices=QUALITIES, default="standard")
    _add_exports(figures)
    figures.add_argument(
        "--estimate", action="store_true", help="print the estimated cost and compute nothing"
    )
    figures.add_argument(
        "--report", action="store_true", help="then write the report, and compare the claims too"
    )
    new.add_argument("name", type=_folder, metavar="NAME", help="the paper's id, or a path to it")
    cache.add_argument("--clear", action="store_true", help="remove everything that is cached")
    for command in (claims, conclusions):
        command.add_argument("--json", action="store_true", help="print only a JSON list")
    claims.add_argument(
        "--verdict",
        action="append",
        type=_any_case,
        choices=[verdict.value for verdict in Verdict],
        help="show only claims with this verdict; may be repeated",
    )
    return parser


def _formats(text: str) -> list[str]:
    """The formats in a `--format` value, such as PDF, .svg or pdf,csv."""
    formats = [part.strip().lower().removeprefix(".") for part in text.split(",")]
    for name in formats:
        if name not in file_names.FORMATS:
            known = ", ".join(file_names.FORMATS)
            raise argparse.ArgumentTypeError(f"cannot write {name!r}; choose from {known}")
    return formats


def _dpi(text: str) -> int:
    try:
        dpi = float(text.lower().strip().removesuffix("dpi"))
    except ValueError:
        dpi = math.nan
    if not (LEAST_DPI <= dpi <= MOST_DPI and dpi.is_integer()):
        raise argparse.ArgumentTypeError(
            f"needs a whole number from {LEAST_DPI} to {MOST_DPI}, not {text!r}"
        )
    return int(dpi)


def _jobs(text: str) -> int:
    with contextlib.suppress(ValueError):
        if 1 <= int(text) <= MOST_JOBS:
            return int(text)
    raise argparse.ArgumentTypeError(f"needs a whole number from 1 to {MOST_JOBS}, not {text!r}")


def _any_case(text: str) -> str:
    return text.strip().lower()


def _folder(text: str) -> str:
    """Expand the tilde that a shell leaves in --out=~/x. A Path would lose a closing slash."""
    return os.path.expanduser(text)  # noqa: PTH111


def _add_papers(parser: argparse.ArgumentParser, *, dest: str) -> None:
    parser.add_argument(
        "--papers",
        dest=dest,
        action="append",
        default=[],
        type=Path,
        metavar="FILE|DIR",
        help="audit your own: a paper's file or folder, or a folder of them; may be repeated",
    )


def _add_exports(figures: argparse.ArgumentParser) -> None:
    group = figures.add_argument_group(
        "exports", "These write to exports/<paper>/, and leave figures/ and data/ as they are."
    )
    group.add_argument(
        "--format",
        action="extend",
        default=[],
        type=_formats,
        help="pdf, svg, png, or csv for a figure's numbers; may be repeated",
    )
    group.add_argument(
        "--dpi", type=_dpi, help="of a PNG (200), or of the dense layers of a PDF or SVG (300)"
    )
    group.add_argument("--no-footnotes", action="store_true", help="leave out figures' footnotes")
    group.add_argument("--csv", action="store_true", help="write the numbers beside each picture")
