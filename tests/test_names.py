"""A name leads to one module or class. Only the papers, which share a layout, repeat modules."""

import ast
from collections import Counter

from tests.support.committed import ROOT

FILES = [*ROOT.glob("sircore/**/*.py"), *ROOT.glob("reproductions/audit/**/*.py")]


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def test_no_two_modules_share_a_name():
    assert repeated(x.parent.name if x.stem == "__init__" else x.stem for x in FILES) == []


def test_no_two_classes_share_a_name():
    files = {*FILES, *ROOT.glob("reproductions/**/*.py")}
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    assert repeated(x.name.lstrip("_") for x in nodes if isinstance(x, ast.ClassDef)) == []
