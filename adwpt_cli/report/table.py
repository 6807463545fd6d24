"""Any result as a page: its answer and figures, then what they assume, and its inputs."""

import importlib
from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command
from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.carrier import LINK_KEYS
from adwpt_cli.core.counts import same_setting
from adwpt_cli.core.derived import assumed_keys, has_errors, height_gap_m
from adwpt_cli.core.result import Explanation, Result
from adwpt_cli.core.scenario import HEIGHT_KEYS, PARAMETERS, Scenario, inputs_of
from adwpt_cli.core.threshold import HARVESTER_KEYS, THRESHOLD_KEYS, threshold_follows
from adwpt_cli.report import units
from adwpt_cli.report.antenna_words import antenna_line, power_lines
from adwpt_cli.report.page import Page
from adwpt_cli.report.threshold_words import rf_level_line

_FLAGS = {"wall_loss_db": "walls", "beamwidth_deg": "as-built", "position_error_m": "as-built"}
"""Where it is not the input's own."""


def as_table(
    result: Result,
    explanation: Explanation | None,
    given: Collection[str],
    options: Mapping[str, Any],
    harvester: str,
    is_terminal: bool,
) -> Page:
    """`given` has the keys of the inputs that the user set, and `harvester` how its curve was read."""
    page = Page(is_terminal)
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
    if "shadowing_db" not in question.unused:
        page.say(antenna_line(result), *power_lines(result))
        page.say(rf_level_line(result))
        varied = result.values.get("varied", ())
        has_walls = bool(result.values.get("wall_file"))
        page.say(_assumptions(result.scenario, question, is_room, varied, has_walls), harvester)
    page.inputs(result.scenario, given, same_setting(left_out))
    return page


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


def _assumptions(scenario: Scenario, question: Command, is_room: bool, varied: Collection[str], has_walls: bool) -> str:
    """A term that a sweep varies is left unsaid."""
    shadowing, margin = (units.shown(key, getattr(scenario, key), 3, True) for key in ("shadowing_db", "margin_db"))
    terms = {
        "shadowing_db": f"{shadowing} of shadowing" if scenario.shadowing_db else "no shadowing",
        "side_lobe": "side lobes" if scenario.side_lobe else "no side lobes",
        "margin_db": f"a {margin} margin" if scenario.margin_db else "no margin",
        "sensor_spread_db": _sensor_spread(scenario, varied),
        "wall_loss_db": "the walls that were read" if has_walls else "no walls",
        "beamwidth_deg": "soft beams" if scenario.beamwidth_deg else "beams with sharp edges",
        "position_error_m": "the errors below" if has_errors(scenario) else "no errors of installation",
    }
    if (is_room or question.has_positions) and scenario.elevation_width_deg is None:
        terms["elevation_width_deg"] = "the same gain at every elevation"
    keys = [key for key in terms if key not in question.ignored(is_room)]
    phrases = ["one path-loss law" if question.has_positions else _beacons(scenario, is_room, varied)]
    phrases += [terms[key] for key in keys if key not in varied]
    keys = keys if question.has_positions else ["floor_m", "beacon_height_m", *keys]
    flags = dict.fromkeys(f"--{_FLAGS.get(key, PARAMETERS[key].name)}" for key in keys)
    return f"Assumes {', '.join(phrases)}. See {', '.join(flags)}."


def _sensor_spread(scenario: Scenario, varied: Collection[str]) -> str:
    if "shadowing_db" in varied and "sensor_spread_db" in assumed_keys(scenario):
        return "the sensor spread that is assumed for each shadowing"
    spread = units.shown("sensor_spread_db", scenario.sensor_spread_db, 3, True)
    return f"a sensor spread of {spread}" if scenario.sensor_spread_db else "no sensor spread"


def _beacons(scenario: Scenario, is_room: bool, varied: Collection[str]) -> str:
    gap_m = None if set(varied) & set(HEIGHT_KEYS) else height_gap_m(scenario)
    level = "level " if gap_m == 0 else ""
    room = f"an endless {level}field"
    if "floor_m" in varied:
        room = f"each {level}floor"
    elif scenario.floor_m:
        room = f"a {level}{units.shown('floor_m', scenario.floor_m, typed=True)} floor"
    apart = f", {units.shown('gap_m', gap_m, 3, typed=True)} from the sensors' level" if gap_m else ""
    return f"{'evenly spaced' if is_room else 'random'} beacons on {room}{apart}"
