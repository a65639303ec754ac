"""The `sir-repro` command line: dispatch, errors and exit status."""

import argparse
import importlib
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from reproductions.audit.cli import assignments, own_papers
from reproductions.audit.cli.console import print_error, spell_out_the_unprintable
from reproductions.audit.cli.options import build_parser
from reproductions.audit.model.catalog import describe_error, place_of
from sircore import ComputationError, InputError

FAILED, BAD_USAGE = 1, 2


def main(arguments: Sequence[str] | None = None) -> int:
    spell_out_the_unprintable()
    with warnings.catch_warnings():
        warnings.showwarning = _each_warning_once()
        return _run(sys.argv[1:] if arguments is None else arguments, is_program=arguments is None)


def _run(arguments: Sequence[str], *, is_program: bool) -> int:
    try:
        options, extra = build_parser().parse_known_args(assignments.rejoined(arguments))
        # argparse leaves over the selectors that follow an option.
        if extra and ("selectors" not in options or any(word[:1] == "-" for word in extra)):
            raise InputError(f"unrecognised arguments: {' '.join(extra)}")
        options.selectors = [*getattr(options, "selectors", []), *extra]
        options.is_program = is_program
        with own_papers.using([*options.papers_first, *getattr(options, "papers", [])]):
            return _dispatch(options)
    except InputError as error:
        return _fail(str(error), status=BAD_USAGE)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ComputationError, OSError) as error:
        return _fail(str(error), status=FAILED)


def _dispatch(options: argparse.Namespace) -> int:
    # Imported only now, so that `list` and `--help` do not wait for Matplotlib.
    command = importlib.import_module(f"{__package__}.{options.command}_command")
    try:
        return command.run(options)
    except Exception as error:
        if isinstance(error, BrokenPipeError) or not place_of(error):
            raise
        status = BAD_USAGE if isinstance(error, InputError) else FAILED
        return _fail(describe_error(error), status=status)


def _each_warning_once() -> Callable[..., None]:
    """A `warnings.showwarning` that prints each message once, on one line like an error."""
    shown = set()

    def show(message: Warning | str, *_: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print_error(f"warning: {message}")

    return show


def _fail(message: str, *, status: int) -> int:
    print_error(message)
    return status
