"""What a table says of the places of the beacons and the sensors on a floor."""

import math
from collections.abc import Sequence

from adwpt_cli.core.counts import nearest_count
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.limits import BY_A_WALL_M, ROOM_MEAN_ERROR, ROOM_SHARE_ERROR, ROOM_WALL_ERROR
from adwpt_cli.core.patterns import is_panel
from adwpt_cli.core.scenario import Scenario, settings_from
from adwpt_cli.report import units
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.phrases import sentence

AT_RANDOM = "Their places and their number are random here, so a real room usually does better."
ENDLESS = "At random on an endless field; for a room, give --floor."
ANYWHERE = f"anywhere in the room; for known places, use `adwpt{units.JOINER}site`"
BY_A_WALL = f"within {BY_A_WALL_M:g}{units.JOINER}m of a wall"


def say_room(page: Page, scenario: Scenario, rows: Sequence[int], radius_m: float, whose: str = "") -> None:
    """Say where a room's beacons hang, with so many in each of the `rows`, and where its sensors are.

    `whose` names the design, if the others have another layout.
    """
    layout = _layout(rows, scenario)
    turn = _turn(rows, scenario) if radius_m else ""
    page.add_fact(Topic.BEACONS, sentence(f"{whose}: {layout}" if whose else layout), turn)
    page.add_fact(Topic.SENSORS, sentence(_count_from_density(scenario) + ANYWHERE))


def _count_from_density(scenario: Scenario) -> str:
    """Give the number of sensors where the inputs show only their density."""
    assert scenario.floor_m
    is_count_given = settings_from(scenario)["sensor_count"]
    return "" if is_count_given else f"{nearest_count(scenario.sensor_density_per_m2, scenario.floor_m):,}, "


def say_accuracy(page: Page, *, has_shares: bool, has_means: bool) -> None:
    """Say how good the figures are that a room's draws give."""
    shares = f"a share is good to {100 * ROOM_SHARE_ERROR:g} points, or {100 * ROOM_WALL_ERROR:g} by a wall"
    figures = [shares] if has_shares else []
    if has_means:
        figures.append(f"a mean is good to {ROOM_MEAN_ERROR:.0%}")
    if figures and page.states_accuracy:
        page.add_fact(Topic.ACCURACY, f"From random draws: {'; '.join(figures)}.")


def say_at_random(page: Page, scenario: Scenario, sized_per_m2: float | None = None) -> None:
    """Say the way from random beacons to a room. `sized_per_m2` is a density that `size` found."""
    if not scenario.floor_m:
        page.add_fact(Topic.BEACONS, ENDLESS)
        return
    page.covered_codes.add("beacon_count_random")
    if sized_per_m2:
        sized = scenario.replace(beacon_density_per_m2=sized_per_m2)
        advice = f"give --solve beacon-count. In other commands, {advice_to_count(sized)}"
    else:
        advice = advice_to_count(scenario)
    joined = advice.replace("beacon-count ", f"beacon-count{units.JOINER}")
    page.add_fact(Topic.BEACONS, AT_RANDOM, f"For evenly spaced ones, {joined}.")


def _layout(rows: Sequence[int], scenario: Scenario) -> str:
    assert scenario.floor_m
    breadth_m, length_m = sorted(scenario.floor_m)
    count = sum(rows)
    if count == 1:
        return "in the middle of the room"
    apart = f"{_length(length_m * len(rows) / count)} apart"
    if len(rows) == 1:
        return f"in one row {_along(scenario)}, in the middle of the room and {apart}"
    sizes = " or ".join(map(str, sorted(set(rows))))
    about = "" if len(set(rows)) == 1 else "about "
    between = _length(breadth_m / len(rows))
    return f"in {len(rows)} rows of {sizes} {_along(scenario)}, {about}{apart}, with {about}{between} between rows"


def _turn(rows: Sequence[int], scenario: Scenario) -> str:
    """Say how a beacon that forms beams is turned. One that is the same all around needs no turn."""
    subject, direction = ("It", _along(scenario)) if sum(rows) == 1 else ("Each", "along its row")
    if is_panel(scenario):
        return f"{subject} faces one way {direction}."
    return f"{subject} points the middle of a sector {direction}." if scenario.sectors > 1 else ""


def _along(scenario: Scenario) -> str:
    assert scenario.floor_m
    return f"along the {_length(max(scenario.floor_m))} side"


def _length(length_m: float) -> str:
    return units.shown("length_m", length_m, max(3, math.ceil(math.log10(length_m))), typed=True)
