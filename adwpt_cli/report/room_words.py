"""What a table says of the places of the beacons and the sensors on a floor."""

import math
from collections.abc import Sequence

from adwpt_cli.core.counts import nearest_count
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.limits import BY_A_WALL_M, ROOM_MEAN_ERROR, ROOM_SHARE_ERROR
from adwpt_cli.core.patterns import is_fixed_antenna, is_panel
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report import units
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page

AT_RANDOM = "The beacons' places and their number are random here, so a real room usually does better."
ANYWHERE = f"assumed to lie anywhere; for known places, use `adwpt{units.JOINER}site`"


def say_room(
    page: Page, scenario: Scenario, rows: Sequence[int], by_walls: float | None, has_drawn_share: bool
) -> None:
    """Say where a room's beacons hang, with so many in each of the `rows`, and how good its figures are."""
    assert scenario.floor_m
    sensors = nearest_count(scenario.sensor_density_per_m2, scenario.floor_m)
    anywhere = f"The {sensors:,} sensors are {ANYWHERE}." if sensors > 1 else f"The sensor is {ANYWHERE}."
    if by_walls is not None:
        active = Precision(scenario, is_room=True).wall_share(by_walls)
        anywhere += f" Of those within {_length(BY_A_WALL_M)} of a wall, {active} are active."
    page.say(_layout(rows, scenario), anywhere, _accuracy(has_drawn_share) if page.states_accuracy else "")


def say_at_random(page: Page, scenario: Scenario, sized_per_m2: float | None = None) -> None:
    """Say the way from random beacons on a floor to a room. `sized_per_m2` is a density that `size` found."""
    if not scenario.floor_m:
        return
    page.covered_codes.add("beacon_count_random")
    if sized_per_m2:
        sized = scenario.replace(beacon_density_per_m2=sized_per_m2)
        advice = f"For evenly spaced ones, give --solve beacon-count. In other commands, {advice_to_count(sized)}."
    else:
        advice = f"For evenly spaced ones, {advice_to_count(scenario)}."
    page.say(f"{AT_RANDOM} {advice}".replace("beacon-count ", f"beacon-count{units.JOINER}"))


def _turned(scenario: Scenario) -> str:
    """Say how a beacon is turned, in the words before its direction. A real antenna that is uniform needs no turn."""
    if is_panel(scenario):
        return "turned to face one way"
    return "" if is_fixed_antenna(scenario) else "turned so that the middle of a sector points"


def _layout(rows: Sequence[int], scenario: Scenario) -> str:
    assert scenario.floor_m
    breadth_m, length_m = sorted(scenario.floor_m)
    count = sum(rows)
    along = f"along the {_length(length_m)} side"
    turned = _turned(scenario)
    if count == 1:
        return "The beacon hangs in the middle of the room" + (f", {turned} {along}." if turned else ".")
    apart = f"{_length(length_m * len(rows) / count)} apart"
    if len(rows) == 1:
        places = f"in one row {along}, in the middle of the room and {apart}"
    else:
        sizes = " or ".join(map(str, sorted(set(rows))))
        about = "" if len(set(rows)) == 1 else "about "
        between = _length(breadth_m / len(rows))
        places = f"in {len(rows)} rows of {sizes} {along}, {about}{apart}, with {about}{between} between rows"
    return f"The {count:,} beacons hang {places}." + (f" Each is {turned} along its row." if turned else "")


def _length(length_m: float) -> str:
    return units.shown("length_m", length_m, max(3, math.ceil(math.log10(length_m))), typed=True)


def _accuracy(has_drawn_share: bool) -> str:
    share = f"a share is good to {100 * ROOM_SHARE_ERROR:g} points, and " if has_drawn_share else ""
    return f"The figures come from random draws: {share}a mean is good to {ROOM_MEAN_ERROR:.0%}."
