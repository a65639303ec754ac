"""Caches of a test's own."""

import contextlib

from sircore.core.storage import cache_folder


def with_shared_kernels(folder):
    """Let a cache use the machine code of the present one. Do not clear it: that code would go."""
    kernels = cache_folder() / "kernels"
    kernels.mkdir(parents=True, exist_ok=True)
    folder.mkdir(exist_ok=True)
    with contextlib.suppress(OSError):  # Windows may refuse; then it is compiled again
        (folder / "kernels").symlink_to(kernels.resolve(), target_is_directory=True)
    return folder
