"""The results that came with the project, even after a run has replaced the files."""

import contextlib
import functools
import hashlib
import os
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sircore.core.storage import write_atomically

_SPARES = ".committed"


@dataclass(frozen=True)
class InGit:
    """The results in a clone. What is staged counts as committed, as for `git restore`."""

    root: Path

    def read(self, path: Path) -> bytes | None:
        name, file = self._blobs.get(path.as_posix()), self.root / path
        # Most files are as they were committed, and hashing one is quicker than starting git.
        with contextlib.suppress(OSError):
            content = file.read_bytes()
            blob = b"blob %d\0%s" % (len(content), content)
            if hashlib.sha1(blob, usedforsecurity=False).hexdigest() == name:
                return content
        return _git(self.root, "cat-file", "blob", f":./{path.as_posix()}")

    @functools.cached_property
    def _blobs(self) -> dict[str, str]:
        """Git's name for the content of each staged file, by the file's path."""
        listing = os.fsdecode(_git(self.root, "ls-files", "--stage", "-z") or b"")
        entries = (entry.partition("\t") for entry in listing.split("\0") if entry)
        return {path: about.split()[1] for about, _, path in entries}

    def protect(self, paths: Sequence[Path]) -> None:
        """Nothing needs to be set aside, since git can restore the files."""

    def restore_command(self, paths: Sequence[Path]) -> str:
        here = self.root.resolve() == Path.cwd().resolve()
        folder = [] if here else ["-C", str(self.root)]
        return shlex.join(["git", *folder, "restore", *(path.as_posix() for path in paths)])


@dataclass(frozen=True)
class Unpacked:
    """The results in an archive without git. A file is set aside before it is first replaced."""

    root: Path

    def read(self, path: Path) -> bytes | None:
        copies = self.root / _SPARES / path, self.root / path
        return next((copy.read_bytes() for copy in copies if copy.is_file()), None)

    def protect(self, paths: Sequence[Path]) -> None:
        in_folders = (file for path in paths for file in (self.root / path).rglob("*"))
        for path in (*paths, *(file.relative_to(self.root) for file in in_folders)):
            if (self.root / path).is_file() and not (self.root / _SPARES / path).exists():
                write_atomically({self.root / _SPARES / path: (self.root / path).read_bytes()})

    def restore_command(self, paths: Sequence[Path]) -> str:
        copies = (
            ["cp", "-R", str(self.root / _SPARES / path), str(self.root / path.parent)]
            for path in paths
        )
        return " && ".join(map(shlex.join, copies))


Committed = InGit | Unpacked


def find(*folders: Path) -> Committed | None:
    """The committed results in the first of the folders that has any."""
    for folder in folders:
        if _git(folder, "ls-files", "data/*/*.nc"):
            return InGit(folder)
        if (folder / "reproductions" / "audit").is_dir() and any(folder.glob("data/*/*.nc")):
            return Unpacked(folder)
    return None


def _git(folder: Path, *arguments: str) -> bytes | None:
    if not shutil.which("git"):
        return None
    done = subprocess.run(["git", "-C", folder, *arguments], capture_output=True, check=False)
    return done.stdout if done.returncode == 0 else None
