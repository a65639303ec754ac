"""The `sir-repro` command line: arguments, errors and exit status."""

import argparse
import importlib
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from reproductions.audit import console
from reproductions.audit.experiment import QUALITIES
from reproductions.audit.verdicts import Verdict
from sircore import ComputationError, InputError

FAILED, BAD_USAGE = 1, 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    console.spell_out_the_unprintable()
    with warnings.catch_warnings():
        warnings.showwarning = _each_warning_once()
        return _run(arguments)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        options, extra = _parser().parse_known_args(arguments)
        # argparse leaves over the selectors that follow an option.
        if extra and ("selectors" not in options or any(word[:1] == "-" for word in extra)):
            raise InputError(f"unrecognised arguments: {' '.join(extra)}")
        options.selectors = [*getattr(options, "selectors", []), *extra]
        module = "listing" if options.command == "list" else options.command
        return importlib.import_module(f"reproductions.audit.commands.{module}").run(options)
    except InputError as error:
        return _fail(str(error), BAD_USAGE)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ComputationError, OSError) as error:
        return _fail(str(error), FAILED)


def _each_warning_once() -> Callable[..., None]:
    """A warning is one line, like an error."""
    shown = set()

    def show(message: Warning | str, *_: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"sir-repro: warning: {message}", file=sys.stderr, flush=True)

    return show


def _fail(message: str, status: int) -> int:
    print(f"sir-repro: {message}", file=sys.stderr, flush=True)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="sir-repro", description="Recompute and audit papers on epidemic chaos.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    listing, figures, claims, conclusions, report, cache = (
        commands.add_parser(name, help=purpose, description=purpose)
        for name, purpose in (
            ("list", "list figures, tables, claims and conclusions"),
            ("figures", "compute figures and tables from the equations"),
            ("claims", "measure claims and print their verdicts"),
            ("conclusions", "say which of the papers' conclusions stand"),
            ("report", "write the audit as HTML, Markdown and CSV"),
            ("cache", "show what the cache holds, or clear it"),
        )
    )
    for command in (listing, figures, claims, conclusions):
        command.add_argument(
            "selectors",
            nargs="*",
            metavar="SELECTOR",
            help="a paper (gabrick2024) or one item (gabrick2024/fig11); by default all",
        )
    for command in (figures, claims, conclusions):
        command.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="override a model parameter wherever it is held fixed; may be repeated",
        )
        command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    for command in (figures, report):
        command.add_argument(
            "--out",
            type=Path,
            metavar="DIR",
            help="the folder that holds figures/ and data/; by default the current one",
        )
    figures.add_argument("--quality", choices=QUALITIES, default="standard")
    figures.add_argument(
        "--estimate", action="store_true", help="print the estimated cost and compute nothing"
    )
    figures.add_argument(
        "--report", action="store_true", help="then write the report, and compare the claims too"
    )
    cache.add_argument("--clear", action="store_true", help="remove everything that is cached")
    for command in (claims, conclusions):
        command.add_argument("--json", action="store_true", help="print only a JSON list")
    claims.add_argument(
        "--verdict",
        action="append",
        choices=[verdict.value for verdict in Verdict],
        help="show only claims with this verdict; may be repeated",
    )
    return parser
