"""The rules of docs/architecture.md that the import linter's layers do not hold."""

import ast
from importlib.util import resolve_name

import pytest

from tests.model_board import ROOT

PACKAGE = ROOT / "host" / "shaftline"
CALCULATING = ("trial", "life", "torsion", "alignment", "propeller", "ice")
SUBJECTS = (*CALCULATING, "node", "simulator")
# The parts of a subject that may read and write. All its other modules are formulas.
ROLES = ("inputs", "result", "report", "command", "live", "ledger", "fleet")
INPUT_OR_OUTPUT = (
    *("pathlib", "plotly", "rich", "socket", "sqlite3", "typer"),
    *(f"shaftline.{name}" for name in ("base.files", "formats", "recording", "report", "signals.opening")),
)


def imports_of(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((module, alias.name) for alias in node.names)


def breaches(path, source):
    own, part, *_ = (*path.removesuffix(".py").split("/"), "")
    is_formula = own in CALCULATING and part not in ROLES
    barred = (*INPUT_OR_OUTPUT, *(f"shaftline.{own}.{role}" for role in ROLES)) if is_formula else ()
    for module, name in imports_of(source, ".".join(["shaftline", *path.split("/")[:-1]])):
        top, other, inner, *_ = (*module.split("."), "", "")
        if top == "shaftline" and other in SUBJECTS and own not in (other, "cli") and inner:
            yield f"{path} reaches into {module}"
        if any(f"{module}.{name}.".startswith(f"{each}.") for each in barred):
            yield f"{path} is a formula, and imports {module}"


def test_subjects_meet_at_their_doors_and_formulas_do_no_input_or_output():
    paths = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    assert not [found for name, path in paths.items() for found in breaches(name, path.read_text(encoding="utf-8"))]


@pytest.mark.parametrize(
    "source",
    ["from ...torsion.model import x", "import sqlite3", "from ...base import files", "from ..report.check import x"],
)
def test_a_planted_breach_is_found(source):
    assert list(breaches("ice/rule/loads.py", source))


def test_folders_stay_small_and_say_what_they_hold():
    packages = [path.parent for path in PACKAGE.rglob("__init__.py")]
    assert len([path for path in packages if path.parent == PACKAGE]) <= 17
    assert not [path for path in packages if len(list(path.glob("[!_]*.py"))) > 22]
    assert all(ast.get_docstring(ast.parse((path / "__init__.py").read_text(encoding="utf-8"))) for path in packages)
