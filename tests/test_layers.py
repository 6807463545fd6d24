"""Data flows one way: the layers import only what docs/architecture.md allows."""

import ast
import sys

import pytest
from conftest import ROOT

import adwpt_cli

ALLOWED = {
    "core": {"adwpt_cli.core", "numpy", "scipy"},
    "inputs": {"adwpt_cli.core", "adwpt_cli.inputs", "numpy", "tomli", "openpyxl", "pyproj"},
    "report": {"adwpt_cli.core", "adwpt_cli.report", "numpy", "rich", "matplotlib"},
}


def syntax(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path):
    for node in syntax(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", ALLOWED)
def test_a_layer_imports_only_what_lies_below_it(layer):
    names = {name for path in (ROOT / "adwpt_cli" / layer).rglob("*.py") for name in imports(path)}
    packages = {".".join(name.split(".")[: 1 + name.startswith("adwpt_cli")]) for name in names}
    assert packages - set(sys.stdlib_module_names) == ALLOWED[layer]


def test_the_core_neither_prints_nor_opens_files():
    nodes = [node for path in (ROOT / "adwpt_cli/core").rglob("*.py") for node in syntax(path)]
    assert not {node.id for node in nodes if isinstance(node, ast.Name)} & {"print", "open", "Path", "sys"}


@pytest.mark.parametrize("module", ["simulation/torus", "simulation/outskirts", "simulation/estimates", "allocation"])
def test_the_simulation_uses_none_of_the_formulas(module):
    used = {name.split(".")[2] for name in imports(ROOT / f"adwpt_cli/core/{module}.py") if name.startswith("adwpt")}
    assert used <= {"allocation", "arrays", "errors", "scenario", "simulation"}


def test_every_public_name_loads_and_is_documented():
    assert all(getattr(adwpt_cli, name).__doc__ for name in adwpt_cli.__all__)
    assert not hasattr(adwpt_cli, "active_share")
