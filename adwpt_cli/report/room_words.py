"""What a table says of the places of the beacons and the sensors on a floor."""

import math

from adwpt_cli.core.counts import nearest_count
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.limits import BY_A_WALL_M, ROOM_MEAN_ERROR, ROOM_SHARE_ERROR
from adwpt_cli.core.patterns import is_fixed_antenna, is_panel
from adwpt_cli.core.result import Result
from adwpt_cli.core.room.layout import EvenLayout
from adwpt_cli.core.scenario import Scenario, inputs_of
from adwpt_cli.report import units
from adwpt_cli.report.figures import figure, shows_room
from adwpt_cli.report.page import Page

AT_RANDOM = "The beacons' places and their number are random here, so a real room usually does better."
ANYWHERE = f"assumed to lie anywhere; for known places, use `adwpt{units.JOINER}site`"


def say_places(page: Page, result: Result) -> None:
    """A room's layout, or else the way to one."""
    scenario = result.scenario
    if not scenario.floor_m:
        return
    if shows_room(result):
        count = (inputs_of(scenario) | result.values)["beacon_count"]
        sensors = nearest_count(scenario.sensor_density_per_m2, scenario.floor_m)
        anywhere = f"The {sensors:,} sensors are {ANYWHERE}." if sensors > 1 else f"The sensor is {ANYWHERE}."
        page.say(
            _layout(EvenLayout(scenario.floor_m, count), scenario), anywhere + _by_the_walls(result), _accuracy(result)
        )
        return
    page.covered_codes.add("beacon_count_random")
    if "beacon_density_per_m2" in result.values:
        sized = scenario.replace(beacon_density_per_m2=result["beacon_density_per_m2"])
        advice = f"For evenly spaced ones, give --solve beacon-count. In other commands, {advice_to_count(sized)}."
    else:
        advice = f"For evenly spaced ones, {advice_to_count(scenario)}."
    page.say(f"{AT_RANDOM} {advice}".replace("beacon-count ", f"beacon-count{units.JOINER}"))


def _turned(scenario: Scenario) -> str:
    """Say how a beacon is turned, in the words before its direction. A real antenna that is uniform needs no turn."""
    if is_panel(scenario):
        return "turned to face one way"
    return "" if is_fixed_antenna(scenario) else "turned so that the middle of a sector points"


def _layout(layout: EvenLayout, scenario: Scenario) -> str:
    along = f"along the {_length(layout.length_m)} side"
    turned = _turned(scenario)
    if layout.count == 1:
        return "The beacon hangs in the middle of the room" + (f", {turned} {along}." if turned else ".")
    rows = layout.rows.tolist()
    apart = f"{_length(layout.length_m * len(rows) / layout.count)} apart"
    if len(rows) == 1:
        places = f"in one row {along}, in the middle of the room and {apart}"
    else:
        sizes = " or ".join(map(str, sorted(set(rows))))
        about = "" if len(set(rows)) == 1 else "about "
        between = _length(layout.breadth_m / len(rows))
        places = f"in {len(rows)} rows of {sizes} {along}, {about}{apart}, with {about}{between} between rows"
    return f"The {layout.count:,} beacons hang {places}." + (f" Each is {turned} along its row." if turned else "")


def _length(length_m: float) -> str:
    return units.shown("length_m", length_m, max(3, math.ceil(math.log10(length_m))), typed=True)


def _by_the_walls(result: Result) -> str:
    share = result.values.get("wall_active_probability")
    if share is None:
        return ""
    active = figure(result, "wall_active_probability", share)
    return f" Of those within {_length(BY_A_WALL_M)} of a wall, {active} are active."


def _accuracy(result: Result) -> str:
    """A simulation states its own, and so does a warning."""
    if "seed" in result.values or any(each.code == "accuracy_not_reached" for each in result.warnings):
        return ""
    has_drawn_share = "error_estimate" in result.values and result.values.get("method") != "gamma"
    share = f"a share is good to {100 * ROOM_SHARE_ERROR:g} points, and " if has_drawn_share else ""
    return f"The figures come from random draws: {share}a mean is good to {ROOM_MEAN_ERROR:.0%}."
