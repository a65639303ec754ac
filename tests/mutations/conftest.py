import shutil
from xml.etree import ElementTree

import pytest

from tests.support.committed import ROOT
from tests.support.processes import start


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project to spoil."""
    half_written = shutil.ignore_patterns("*.pyc.*")  # by another process of the same test run
    for folder in ("sircore", "reproductions", "tests", "data", "figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=half_written)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


@pytest.fixture
def plain_pytest(checkout):
    """Run pytest there: {test: why it failed, or "" if it passed}."""

    def run(*arguments, **environment):
        results = checkout / "results.xml"
        command = ("-m", "pytest", f"--junitxml={results}", *arguments)
        process = start(*command, cwd=checkout, **environment)
        output = "".join(process.communicate(timeout=900))
        assert process.returncode in (0, 1), output
        cases = ElementTree.parse(results).iter("testcase")
        return {
            case.get("name"): "".join(part.get("message", "") for part in case) for case in cases
        }

    return run
