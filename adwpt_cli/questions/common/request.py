"""A question as the command line asks it, and the way to its answer."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, cast

from adwpt_cli.commands.command import Command
from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.result import Caution, Result
from adwpt_cli.core.scenario import BUILT_KEYS, PARAMETERS, Scenario, scenario_of
from adwpt_cli.inputs.saved_result import SavedResult
from adwpt_cli.questions import question_module


@dataclass(frozen=True)
class Request:
    command: Command
    settings: dict[str, Any]
    """The scenario's inputs that were given, by JSON key."""
    options: dict[str, Any]
    typed: frozenset[str]
    """The keys that came from flags, not from a file."""
    saved: SavedResult | None
    progress: Progress

    @property
    def scenario(self) -> Scenario:
        return scenario_of(self.settings, solved=SOLVED_KEYS.get(self.options.get("solve", "")))


def built_terms_not_used(question: Command, typed: Collection[str]) -> list[Caution]:
    flags = [f"--{PARAMETERS[key].name}" for key in BUILT_KEYS if key in typed and key in question.ignored]
    message = (
        f"{question.name} does not use {', '.join(flags)}; only `site` and `place` do, since they know the positions"
    )
    return [Caution("input_not_used", message)] if flags else []


def answer(request: Request) -> Result:
    """A question that must know where its inputs came from has a `from_request`."""
    module = question_module(request.command.module)
    if hasattr(module, "from_request"):
        return cast(Result, module.from_request(request))
    progress = {"progress": request.progress} if request.command.progress_title else {}
    return cast(Result, getattr(module, request.command.module)(request.scenario, **request.options, **progress))
