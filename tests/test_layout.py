"""Imports run one way, and no folder grows past what can be taken in at a glance."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

WORLD = {"click", "os", "pathlib", "rich", "sqlite3", "sqlite_utils", "subprocess", "sys"}
FORBIDDEN = {
    "events": {"projections", "ledger", "tests", *WORLD},
    "projections": {"ledger", "tests", *WORLD},
    "ledger": {"tests"},
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in FORBIDDEN
    for path in (ROOT / package).rglob("*.py")
}


def imports_of(module):
    """Late imports, and those made only for type checking, count too."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


@pytest.mark.parametrize("package", FORBIDDEN)
def test_import_directions(package):
    paths = [module for module in MODULES if module.partition(".")[0] == package]
    wrong = [
        f"{module} imports {name}"
        for module in paths
        for name in imports_of(module)
        if name.partition(".")[0] in FORBIDDEN[package]
    ]
    assert paths
    assert wrong == []


def test_no_module_imports_itself_through_others():
    graph = {module: MODULES.keys() & set(imports_of(module)) for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)  # or CycleError


def test_the_core_knows_no_rule():
    core = [module for module in MODULES if module.startswith("projections.core")]
    used = {name for module in core for name in imports_of(module)}
    assert core
    assert {name for name in used if name.startswith("projections")} <= set(core)


def test_no_folder_has_over_16_modules():
    sizes = Counter(path.parent for path in MODULES.values())
    assert {str(folder): size for folder, size in sizes.items() if size > 16} == {}
