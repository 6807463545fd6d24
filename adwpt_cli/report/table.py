"""Any result as a page: its answer and figures, then its inputs."""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import LINK_KEYS, assumed_keys
from adwpt_cli.report.assumptions import assumptions
from adwpt_cli.report.page import Page
from adwpt_cli.report.views import view_of


def as_table(
    result: Result, given: Collection[str], options: Mapping[str, Any], harvester: str, is_terminal: bool
) -> Page:
    """`given` has the keys of the inputs that the user set, and `harvester` the line on its curve."""
    page = Page(is_terminal)
    view_of(result).show(page, result)
    question = COMMANDS[result.values.get("swept_command", result.command)]
    left_out = {*question.ignored, *question.chosen, *result.values.get("varied", ())}
    if left_out & {*LINK_KEYS, "frequency_hz"}:
        left_out |= set(LINK_KEYS)
    if "shadowing_db" in left_out and "sensor_spread_db" in assumed_keys(result.scenario):  # each row has its own
        left_out.add("sensor_spread_db")
    if "solve" in options:
        left_out.add(SOLVED_KEYS[options["solve"]])
    if result.scenario.harvester:
        left_out |= {"efficiency", "threshold_w"} if "load_w" in left_out else {"efficiency"}
    if "shadowing_db" not in question.unused:
        varied, has_walls = result.values.get("varied", ()), bool(result.values.get("wall_file"))
        page.say(assumptions(result.scenario, question, varied, has_walls), harvester)
    page.inputs(result.scenario, given, left_out)
    return page
