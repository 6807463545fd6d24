"""Data flows one way: the layers import only what docs/architecture.md allows."""

import ast
import graphlib
import re
import sys

import pytest
from conftest import ROOT

import adwpt_cli
from adwpt_cli.commands.catalogue import COMMANDS

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text(encoding="utf-8")
    for path in (ROOT / "adwpt_cli").rglob("*.py")
}
SYNTAX = {module: list(ast.walk(ast.parse(text))) for module, text in SOURCES.items()}
ALLOWED = {
    "core": {"adwpt_cli.core", "numpy", "scipy"},
    "commands": {"adwpt_cli.core", "adwpt_cli.commands"},
    "inputs": {
        "adwpt_cli.core",
        "adwpt_cli.commands",
        "adwpt_cli.inputs",
        "numpy",
        "scipy",
        "ezdxf",
        "tomli",
        "openpyxl",
        "pyproj",
        "pyogrio",
    },
    "questions": {"adwpt_cli.core", "adwpt_cli.commands", "adwpt_cli.inputs", "adwpt_cli.questions", "numpy", "scipy"},
    "report": {"adwpt_cli.core", "adwpt_cli.commands", "adwpt_cli.report", "numpy", "rich", "matplotlib"},
}
READERS = ("tables", "drawings", "positions", "walls", "plans", "surveys")
SUBJECTS = ("field", "site", "survey")
ENGINES = ("core.poisson", "core.simulation", "core.site", "core.room")


def imports(module):
    """The modules that it imports, also inside functions."""
    for node in SYNTAX[module]:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in SOURCES else node.module for name in names)


def inside(folder, names=SOURCES):
    return {name for name in names if f"{name}.".startswith(f"adwpt_cli.{folder}.")}


def imported_by(folder):
    return {name for module in inside(folder) for name in imports(module)}


@pytest.mark.parametrize("layer", ALLOWED)
def test_a_layer_imports_only_what_lies_below_it(layer):
    packages = {".".join(name.split(".")[: 1 + name.startswith("adwpt_cli")]) for name in imported_by(layer)}
    assert packages - set(sys.stdlib_module_names) == ALLOWED[layer]


def test_there_is_no_import_cycle():
    order = graphlib.TopologicalSorter({module: set(imports(module)) for module in SOURCES}).static_order()
    assert set(order) >= set(SOURCES)


@pytest.mark.parametrize("engine", ENGINES)
def test_in_the_core_only_the_choice_of_a_model_imports_an_engine(engine):
    others = inside("core") - inside(engine) - {"adwpt_cli.core.search.models"}
    assert inside(engine)
    assert not inside(engine, {name for module in others for name in imports(module)})


@pytest.mark.parametrize("engine", ["core.poisson", "core.simulation", "core.room"])
def test_the_questions_reach_these_engines_only_through_the_choice_of_a_model(engine):
    assert not inside(engine, imported_by("questions"))


@pytest.mark.parametrize(
    ("room", "above"),
    [(room, READERS[place + 1 :]) for place, room in enumerate(READERS[:-1])],
)
def test_the_readers_build_on_each_other_in_one_direction(room, above):
    assert inside(f"inputs.{room}")
    assert not any(inside(f"inputs.{other}", imported_by(f"inputs.{room}")) for other in above)


@pytest.mark.parametrize("subject", SUBJECTS)
def test_no_subject_imports_another(subject):
    others = {other for other in SUBJECTS if inside(f"questions.{other}", imported_by(f"questions.{subject}"))}
    assert others == {subject}


def test_tables_know_nothing_of_positions():
    used = {name.removeprefix("adwpt_cli.") for name in imported_by("inputs.tables") if name.startswith("adwpt")}
    assert {name for name in used if not name.startswith("inputs.tables")} == {
        "core.errors",
        "inputs.files",
        "inputs.quantities",
    }
    for module in inside("inputs.tables"):
        assert not re.search(r"(?i)position|coordinate|sensor|beacon|latitude|geometry", SOURCES[module]), module


def test_the_core_holds_no_commands_help():
    texts = [text for command in COMMANDS.values() for text in (command.help.partition("\n")[0], command.example[:25])]
    texts += [option.help for command in COMMANDS.values() for option in command.options if option.help]
    assert [text for text in texts if any(text in SOURCES[module] for module in inside("core"))] == []


def test_the_core_neither_prints_nor_opens_files():
    names = {node.id for module in inside("core") for node in SYNTAX[module] if isinstance(node, ast.Name)}
    assert not names & {"print", "open", "Path", "sys"}


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_commands_name_stands_in_at_most_three_modules(command):
    names = {command.name, command.function}
    holders = [
        module
        for module, nodes in SYNTAX.items()
        if any(isinstance(node, ast.Constant) and node.value in names for node in nodes) and module != "adwpt_cli"
    ]
    assert 2 <= len(holders) <= 3
    for module in (f"questions.{command.module}", f"report.views.{command.module.partition('.')[2]}"):
        assert f"\ndef {command.function}(" in SOURCES[f"adwpt_cli.{module}"]


def test_every_public_name_loads_and_is_documented():
    assert all(getattr(adwpt_cli, name).__doc__ for name in adwpt_cli.__all__)
    assert {each.function for each in COMMANDS.values()} <= set(adwpt_cli.__all__)
    assert not hasattr(adwpt_cli, "at_threshold")
