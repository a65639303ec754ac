"""Whether `--out` names a file or a folder."""

from pathlib import Path

from sircore import InputError

FORMATS = ("png", "pdf", "svg", "csv")
# Any other ending, as in run-0.5, v1.2 or results.old, belongs to a folder's name.
_OTHER_FILES = frozenset(
    """jpg jpeg jfif gif bmp tif tiff webp avif heic eps ps ai emf wmf pgf tikz svgz fig
    htm html xhtml md txt tex rtf doc docx odt ppt pptx tsv dat xls xlsx ods json xml yaml yml
    nc h5 hdf5 npy npz mat parquet pkl zip tar gz tgz""".split()  # noqa: SIM905
)


def file_format(out: str | None) -> str:
    """The format of the file that `figures --out` names; empty for a folder."""
    suffix = _file_suffix(out)
    if suffix and suffix not in FORMATS:
        raise InputError(
            f"--out {out}: cannot write .{suffix} files; use .pdf, .svg, .png or .csv, "
            "or end the name with / for a folder"
        )
    return suffix


def require_folder(out: str | None) -> None:
    if _file_suffix(out):
        raise InputError(
            f"--out {out} names a file, but the report is several: give a folder, "
            "and open figures/index.html in it"
        )


def _file_suffix(out: str | None) -> str:
    if out is None or out.endswith(("/", "\\")) or Path(out).is_dir():
        return ""
    _, dot, suffix = Path(out).name.strip().lower().rpartition(".")
    return suffix if dot and (suffix in FORMATS or suffix in _OTHER_FILES) else ""
