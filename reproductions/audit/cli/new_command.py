"""sir-repro new"""

import argparse
import importlib.resources
import shlex
from pathlib import Path

from reproductions.audit.cli import own_papers
from reproductions.audit.report import outputs
from sircore import InputError

_REMEDY = "choose another name"


def run(options: argparse.Namespace) -> int:
    file = _file_for(options.name)
    starter = importlib.resources.files(__package__) / "starter.py.jinja"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(starter.read_text("utf-8"))
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror} ({error.filename})") from None
    papers = f"--papers {shlex.quote(str(file))}"
    print(
        f"Wrote {file}, a seasonal SIR model with a figure and two claims. Next, run:\n"
        f"  sir-repro claims {papers}\n"
        f"  sir-repro figures {papers} --report --out results\n"
        f"and open {'results' / outputs.PAGE}."
    )
    return 0


def _file_for(name: str) -> Path:
    """The file that a name or a path stands for, if a new paper can be written there."""
    if Path(name).name in ("", "..", ".py") or name.endswith(("/", "\\")):
        raise InputError(f"{name!r} gives the paper no name; try `sir-repro new mine`")
    file = Path(f"{name.removesuffix('.py')}.py")
    for taken in (file, file.with_suffix("") / "__init__.py"):
        if taken.exists():
            raise InputError(f"{taken} exists already, and is left as it is; {_REMEDY}")
    own_papers.check_place(file, remedy=_REMEDY)
    if file.stem.casefold() == outputs.PAGE.stem:
        raise InputError(f"{file} has the name of the report's first page; {_REMEDY}")
    return file
