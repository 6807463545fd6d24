"""A question as the command line asks it, and the way to its answer."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.command import Command
from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.result import Caution, Result
from adwpt_cli.core.scenario import DENSITY_KEYS, PARAMETERS, SITE_KEYS, Scenario, scenario_of
from adwpt_cli.inputs.origin import Origin
from adwpt_cli.questions import question_module


@dataclass(frozen=True)
class Request:
    command: Command
    settings: dict[str, Any]
    """The scenario's inputs that were given, by JSON key."""
    options: dict[str, Any]
    origin: Origin
    progress: Progress

    @property
    def scenario(self) -> Scenario:
        return scenario_of(self.settings, solved=SOLVED_KEYS.get(self.options.get("solve", "")))


def answer(request: Request) -> Result:
    """The command's own function gets its options, and what more its declaration asks for."""
    command, extras = request.command, dict[str, Any]()
    if command.progress_title:
        extras["progress"] = request.progress
    if any(option.parameter.kind == "file" for option in command.options):
        extras["_origin"] = request.origin
    question: Callable[..., Result] = getattr(question_module(command.module), command.module)
    return question(scenario=request.scenario, **request.options, **extras)


def inputs_not_used(question: Command, typed: Collection[str], flags: Mapping[str, Any]) -> list[Caution]:
    """For typed inputs that belong to the other kind of question: with positions, or without."""
    warnings = []
    if names := [f"--{PARAMETERS[key].name}" for key in SITE_KEYS if key in typed and key in question.ignored]:
        message = (
            f"{question.name} does not use {', '.join(names)}; only `site` and `place` know the positions for that"
        )
        warnings.append(Caution("input_not_used", message))
    if question.has_positions and set(typed) & set(DENSITY_KEYS):
        message = "a site's densities follow from its positions; those given were not used"
        warnings.append(Caution("density_not_used", message))
    if question.has_positions and flags["floor_m"]:
        warnings.append(Caution("input_not_used", "a site's floor follows from its positions; --floor was not used"))
    return warnings
