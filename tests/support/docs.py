"""The code in the manual."""

import re

from sircore import execution
from tests.support.committed import ROOT


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)


def run_examples(page):
    """A page and its released version make the same sweeps, so the second recalls them."""
    with execution(cache=True):
        exec(compile("\n".join(python_blocks(page)), page, "exec"), {})


def write_example_paper(root, page="docs/adding-a-paper.md"):
    """The folder that the page builds; each block begins with its file's name."""
    for block in python_blocks(page):
        path = root / block.splitlines()[0].removeprefix("# ")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(block, "utf-8")
    return root / "reproductions"
