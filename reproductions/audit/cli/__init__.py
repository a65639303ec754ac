"""The `sir-repro` command line. Each `*_command` has `run(options)`, giving the exit status."""

from reproductions.audit.cli.dispatch import main

__all__ = ["main"]
