"""Any result as a page: its answer and figures, then its inputs."""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.catalogue import COMMANDS
from adwpt_cli.core.options import SOLVED_KEYS
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import LINK_KEYS
from adwpt_cli.report.page import Page
from adwpt_cli.report.views import view_of


def as_table(result: Result, given: Collection[str], options: Mapping[str, Any], is_terminal: bool) -> str:
    """`given` has the keys of the inputs that the user set."""
    page = Page(is_terminal)
    view_of(result).show(page, result)
    question = COMMANDS[result.values.get("swept_command", result.command)]
    left_out = {*question.unused, *question.chosen, *result.values.get("varied", ())}
    if left_out & {*LINK_KEYS, "frequency_hz"}:
        left_out |= set(LINK_KEYS)
    if "solve" in options:
        left_out.add(SOLVED_KEYS[options["solve"]])
    page.inputs(result.scenario, given, left_out)
    return str(page)
