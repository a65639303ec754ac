"""sir-repro cache"""

import argparse
from collections.abc import Sequence

from sircore import ComputationError, InputError
from sircore.core import housekeeping
from sircore.core.housekeeping import MEGABYTE, Entry, Kind
from sircore.core.storage import cache_folder

_LABELS = {
    Kind.KERNELS: "compiled kernels",
    Kind.RESULTS: "finished results",
    Kind.KEPT_SWEEPS: "kept sweeps",
    Kind.UNFINISHED_SWEEPS: "sweeps that can resume",
}


def run(options: argparse.Namespace) -> int:
    folder = cache_folder()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"the cache folder (SIRCORE_CACHE) {folder} is a file")
    entries = housekeeping.entries()
    if options.clear:
        for entry in entries:
            housekeeping.remove(entry.path)
        if left := [entry for entry in entries if entry.path.exists()]:
            raise ComputationError(f"cannot remove {_size(left)} from {folder}; is it read-only?")
        print(f"Removed {_size(entries)} from {folder}")
        return 0
    limit = housekeeping.limit() / MEGABYTE
    print(folder)
    for kind, label in _LABELS.items():
        of_kind = [entry for entry in entries if entry.kind is kind]
        print(f"  {label:24}{len(of_kind):6}{_size(of_kind):>12}")
    print(f"  {'in all':24}{len(entries):6}{_size(entries):>12}")
    print(f"The limit is {limit:g} MB (SIRCORE_CACHE_LIMIT), apart from sweeps that can resume.")
    print("`sir-repro cache --clear` empties it.")
    return 0


def _size(entries: Sequence[Entry]) -> str:
    return f"{sum(entry.size for entry in entries) / MEGABYTE:.1f} MB"
