"""Any result as a page: its answer and figures, then what else is true of them, and its inputs."""

import importlib
from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.carrier import LINK_KEYS
from adwpt_cli.core.counts import same_setting
from adwpt_cli.core.derived import assumed_keys
from adwpt_cli.core.result import Explanation, Result
from adwpt_cli.core.scenario import DEFAULT_INPUTS, Scenario, inputs_of
from adwpt_cli.core.threshold import HARVESTER_KEYS, THRESHOLD_KEYS, threshold_follows
from adwpt_cli.report.antenna_words import antenna_fact, antenna_line, power_lines
from adwpt_cli.report.assumptions import site_assumptions, unset_flags
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.phrases import sentence
from adwpt_cli.report.threshold_words import rf_level_line

_NEUTRAL_KEYS = ("rx_gain", "efficiency", "max_eirp_w")
"""The inputs whose default changes no power."""


def as_table(
    result: Result,
    explanation: Explanation | None,
    given: Collection[str],
    options: Mapping[str, Any],
    harvester: str,
    is_terminal: bool,
) -> Page:
    """`given` has the keys of the inputs that the user set, and `harvester` how its curve was read."""
    page = Page(is_terminal, given)
    page.states_accuracy = all(each.code != "accuracy_not_reached" for each in result.warnings)
    command = COMMANDS[result.command]
    views = importlib.import_module(f"{__package__}.views.{command.module.rpartition('.')[2]}")
    view = getattr(views, command.function)
    if explanation:
        view(page, result._answer, explanation)
    else:
        view(page, result)
    question = COMMANDS[result.values.get("swept_command", result.command)]
    is_room = result._is_room
    left_out = {*question.ignored(is_room), *question.chosen, *result.values.get("varied", ())}
    if left_out & set(LINK_KEYS):
        left_out |= set(LINK_KEYS)
    if "shadowing_db" in left_out and "sensor_spread_db" in assumed_keys(result.scenario):  # each row has its own
        left_out.add("sensor_spread_db")
    if "solve" in options:
        left_out.add(SOLVED_KEYS[options["solve"]])
    left_out |= _idle_threshold_keys(result.scenario, left_out)
    if question.has_positions:
        page.say(antenna_line(result), *power_lines(result))
        page.say(rf_level_line(result))
        page.say(site_assumptions(result), harvester)
    elif "shadowing_db" not in question.unused:
        page.add_fact(Topic.ANTENNA, sentence(antenna_fact(result)))
        page.add_fact(Topic.POWER, *power_lines(result))
        page.add_fact(Topic.HARVESTER, rf_level_line(result), harvester)
        page.add_fact(Topic.LEFT_OUT, ", ".join(unset_flags(result, question, given)))
        page.show_facts()
        left_out |= _keys_with_no_news(result, given)
    page.inputs(result.scenario, same_setting(left_out))
    return page


def _keys_with_no_news(result: Result, given: Collection[str]) -> set[str]:
    """Return the inputs whose default has no effect, and those whose value a sentence gives already."""
    scenario = result.scenario
    keys = {key for key in _NEUTRAL_KEYS if key not in given and getattr(scenario, key) == DEFAULT_INPUTS[key]}
    if scenario.radius_m is None and result.command != "sweep":
        keys.add("radius_m")
    if threshold_follows(inputs_of(scenario)):
        keys.add("threshold_w")
    return keys


def _idle_threshold_keys(scenario: Scenario, left_out: Collection[str]) -> set[str]:
    """A threshold that follows is shown only beside all that it follows from, and an efficiency only if it counts."""
    stated = {*left_out, *(key for key in HARVESTER_KEYS if getattr(scenario, key))}
    if "threshold_w" in left_out:  # it is varied, or not used
        return {*HARVESTER_KEYS, "efficiency"} if threshold_follows(inputs_of(scenario)) else set()
    idle = set()
    if set(HARVESTER_KEYS) & stated and set(THRESHOLD_KEYS) & set(left_out):
        idle.add("threshold_w")
    if "harvester" in stated or ("sensitivity_w" in stated and "load_w" not in stated):
        idle.add("efficiency")
    return idle
