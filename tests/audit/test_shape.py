"""Every paper has the layout and the style of docs/adding-a-paper.md."""

import ast
import re

import pytest

import sircore
from reproductions import audit
from reproductions.audit import Run
from reproductions.audit.cache.survey import Survey
from reproductions.audit.model.catalog import papers
from reproductions.audit.report import locations

pytestmark = pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)

# {a part of a paper: the other parts that it may import}
MAY_IMPORT = {
    "model": set(),
    "printed": {"model"},
    "algebra": {"model", "printed"},
    "experiments": {"model", "printed", "algebra"},
    "figures": {"model", "printed", "algebra", "experiments"},
    "claims": {"model", "printed", "algebra", "experiments"},
    "conclusions": set(),
}
MAY_IMPORT["__init__"] = set(MAY_IMPORT)
PUBLIC = {"sircore": sircore.__all__, "reproductions.audit": audit.__all__}
BY_KEYWORD = {"Claim", "Conclusion", "Figure", "Paper", "Table", "corrected"}


def source_files(paper):
    return sorted(paper.folder.rglob("*.py"))


def part_of(paper, file):
    return file.relative_to(paper.folder).parts[0].removesuffix(".py")


def nodes(file, kind):
    return [x for x in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(x, kind)]


def imports(file):
    """Each imported thing by its full name, such as "sircore.orbit"."""
    plain = [alias.name for node in nodes(file, ast.Import) for alias in node.names]
    return plain + [
        f"{'.' * node.level}{node.module}.{alias.name}"
        for node in nodes(file, ast.ImportFrom)
        for alias in node.names
    ]


def test_the_folder_holds_only_the_known_parts(paper):
    parts = {part_of(paper, file) for file in source_files(paper)}
    assert set(MAY_IMPORT) - {"printed", "algebra"} <= parts <= set(MAY_IMPORT)


def test_a_claim_is_in_a_file_named_for_a_section(paper):
    for location in locations.of_items(paper, paper.claims):
        assert location.file.match("claims/sec[0-9]_*.py"), location


def test_a_claim_can_be_found_by_its_name(paper):
    for claim, location in zip(paper.claims, locations.of_items(paper, paper.claims), strict=True):
        line = location.file.read_text("utf-8").splitlines()[location.line - 1]
        assert f'"{claim.name}"' in line, location


def test_a_numbered_figure_is_in_a_file_named_for_it(paper):
    """Fig. 5 may be in fig05_plane.py or in fig03_05_06_planes.py."""
    for figure in paper.figures:
        if numbered := re.match(r"fig(\d\d)", figure.name):
            files = [x for x in paper.folder.glob("figures/fig*.py") if numbered[1] in x.stem]
            assert any(f'"{figure.name}"' in x.read_text("utf-8") for x in files), figure.name


def test_only_public_names_are_imported(paper):
    for file in source_files(paper):
        for name in imports(file):
            package, _, member = name.rpartition(".")
            if name.startswith(f"reproductions.{paper.id}."):
                assert not member.startswith("_"), (file, name)
            elif name.startswith(("sircore", "reproductions", ".")):
                assert member in PUBLIC.get(package, ()), (file, name)


def test_only_public_pieces_of_a_shared_module_are_used(paper):
    public = {"style": audit.style.__all__, "portable": sircore.portable.__all__}
    for file in source_files(paper):
        for node in nodes(file, ast.Attribute):
            if isinstance(node.value, ast.Name) and node.value.id in public:
                assert node.attr in public[node.value.id], (file, node.attr)


def test_imports_run_one_way(paper):
    for file in source_files(paper):
        part = part_of(paper, file)
        for name in imports(file):
            if inside := re.match(rf"reproductions\.{paper.id}\.(\w+)", name):
                assert inside[1] in {part, *MAY_IMPORT[part]}, (file, name)


def test_only_figures_import_plotting(paper):
    for file in source_files(paper):
        if part_of(paper, file) != "figures":
            plotting = ("matplotlib", "mpl_toolkits", "sircore.plot", "reproductions.audit.style")
            assert [name for name in imports(file) if name.startswith(plotting)] == [], file


def test_an_edit_to_a_figure_recomputes_nothing_and_one_to_a_claim_no_experiment(paper):
    def parts_in_the_key(ingredients):
        files = [x for x in Survey().inventory(ingredients).files if x.is_relative_to(paper.folder)]
        return {part_of(paper, file) for file in files}

    experiments = [item.experiment.ingredients(Run()) for item in paper.outputs]
    assert {"model", "experiments"} <= parts_in_the_key(experiments) <= MAY_IMPORT["claims"]
    assert "figures" not in parts_in_the_key(paper.claims)


def test_items_expected_values_and_settings_are_written_with_keywords(paper):
    settings = {type(item.experiment.settings["standard"]).__name__ for item in paper.outputs}
    for file in source_files(paper):
        for call in nodes(file, ast.Call):
            called = getattr(call.func, "id", getattr(call.func, "attr", ""))
            if called in BY_KEYWORD | settings:
                assert not call.args, f"{file}:{call.lineno}"


def test_no_verdict_is_typed_into_a_figure(paper):
    """A label's verdict comes from `style.paper_says`, which takes it from the claims."""
    for file in paper.folder.glob("figures/*.py"):
        given = [word for call in nodes(file, ast.Call) for word in call.keywords]
        assert "holds" not in {word.arg for word in given}, file
        prose = {x for word in given if word.arg in ("caption", "says") for x in ast.walk(word)}
        texts = [x for x in nodes(file, ast.Constant) if isinstance(x.value, str)]
        lines = {x.lineno for x in prose if isinstance(x, ast.Constant)}
        typed = r"^holds\b|\(holds|holds\)|holds once corrected$"
        assert [x.value for x in texts if x.lineno not in lines and re.search(typed, x.value)] == []


def test_nothing_that_is_exported_is_written_again(paper):
    for file in source_files(paper):
        defined = {x.name.lstrip("_") for x in nodes(file, ast.FunctionDef)}
        assert not defined & {"axis", "largest_exponent", "ranges"}, file
