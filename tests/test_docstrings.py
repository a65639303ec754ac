"""The docstring of each public function and class is its reference, and its example runs."""

import doctest
import inspect
import re

import pytest

import sircore
from reproductions import audit
from reproductions.audit import style


def public():
    """{name: each exported function and class, and the methods that a user calls}"""
    found = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (sircore, sircore.portable, sircore.plot, audit, style)
        for name in module.__all__
    }
    own = ("sircore", "reproductions")
    found = {
        name: thing
        for name, thing in found.items()
        if callable(thing) and getattr(thing, "__module__", "").startswith(own)
    }
    methods = (
        sircore.Flow.from_scipy,
        sircore.Flow.with_step,
        sircore.Flow.with_period,
        audit.Run.params,
    )
    return found | {method.__qualname__: method for method in methods}


PUBLIC = public()


def sections(thing):
    """{heading: text}, in NumPy's style."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def parameters(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception | int):
        return []  # a user catches errors and compares statuses, but makes neither
    return [name for name in inspect.signature(thing).parameters if name != "self"]


@pytest.mark.parametrize("name", PUBLIC)
def test_every_parameter_is_described_and_no_other(name):
    entries = re.findall(r"^(\S.*?) : .+\n +\S", sections(PUBLIC[name]).get("Parameters", ""), re.M)
    described = [word for entry in entries for word in re.findall(r"\w+", entry)]
    assert sorted(described) == sorted(parameters(PUBLIC[name]))


@pytest.mark.parametrize("name", [name for name in PUBLIC if not inspect.isclass(PUBLIC[name])])
def test_a_function_gives_its_result(name):
    if inspect.signature(PUBLIC[name]).return_annotation not in (None, "None"):
        assert sections(PUBLIC[name]).keys() & {"Returns", "Yields"}


@pytest.mark.filterwarnings("error::sircore.AccuracyWarning")
@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_and_prints_what_it_shows(name, tmp_path, monkeypatch, headless):
    monkeypatch.chdir(tmp_path)
    text = sections(PUBLIC[name]).get("Examples", "")
    example = doctest.DocTestParser().get_doctest(
        text, globs={"__name__": "__main__"}, name=name, filename=None, lineno=0
    )
    assert any(step.want for step in example.examples), "the example shows no result"
    report = []
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    )
    assert not runner.run(example, out=report.append).failed, "".join(report)
