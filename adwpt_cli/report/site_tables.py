"""The tables that the views of a site and of a plan share."""

import math
from collections.abc import Mapping
from operator import itemgetter

from adwpt_cli.core.derived import is_random
from adwpt_cli.core.design_at_limit import limit_name
from adwpt_cli.core.link import exposure_limit_w_per_m2
from adwpt_cli.core.result import Figures, Result, on_paper
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import what_building_adds
from adwpt_cli.report.readings import file_lines
from adwpt_cli.report.site_words import worst_sensors

_WORST_LISTED = 5
_GROUPS_LISTED = 30
_LEAST_KEEP_OUT_M = 0.2
"""A device that is used nearer to the body falls under other exposure rules: 47 CFR 2.1091(b) and 2.1093(b)."""


def _heading(share: str, result: Result) -> str:
    """On two lines, which keeps a table within 80 columns."""
    return share + on_paper(result.values).replace(" ", "\n", 1)


def designs_table(page: Page, result: Result, designs: Mapping[str, tuple[str, str]]) -> None:
    """`designs` has each row's prefix of keys, and its radius."""
    decimals = units.share_decimals(*(result[f"{prefix}active_probability"] for prefix, _ in designs.values()))
    keys = ("active_probability", "mean_power_w", "min_power_w")
    rows = [
        [name, radius, *(units.shown(key, result[prefix + key], 3, decimals=decimals) for key in keys)]
        for name, (prefix, radius) in designs.items()
    ]
    page.table(["", "Radius", _heading("Active", result), "Mean power", "Worst sensor"], rows)


def spread_lines(result: Result) -> list[str]:
    """How far the share can lie from the expected one, by what the scenario leaves out and by chance."""
    low = result["active_share_low"]
    by_chance = "" if low is None else f"19 installations in 20 reach {units.percent(low)}{on_paper(result.values)}."
    return [what_building_adds(result.scenario) if on_paper(result.values) else "", by_chance]


def risk_lines(result: Result) -> list[str]:
    """The weakest vital sensor, and the beacon whose loss costs most."""
    lines = []
    if vital := [each for each in result["sensors"] if each["vital"]]:
        weakest = min(vital, key=itemgetter("active_probability"))
        reached, needed = units.percent_pair(weakest["active_probability"], result["vital_chance"])
        lines.append(
            f"Of {units.counted(len(vital), 'vital sensor')}, {units.printable(weakest['id'], 24)} has the least "
            f"chance{on_paper(result.values)}: {reached}, where {needed} is needed."
        )
    if result["beacon_count"] > 1 and result["beacons"][0]["share_without"] is not None:
        costliest = min(result["beacons"], key=itemgetter("share_without"))
        if costliest["share_without"] < result["active_probability"]:
            name = units.printable(costliest["id"], 24)
            left = units.percent(costliest["share_without"])
            lines.append(f"Losing beacon {name} costs most: it leaves {left} active{on_paper(result.values)}.")
        else:
            lines.append(f"Any one beacon can fail at no cost in active sensors{on_paper(result.values)}.")
    return lines


def exposure_lines(result: Result) -> list[str]:
    """Give the peak EIRP, and the keep-out distance of each design that the table offers."""
    level = f"{exposure_limit_w_per_m2(result.scenario):.3g}{units.JOINER}W/m²"
    reason = f"one beam with ground reflection, ICNIRP's {level}"
    if result["keep_out_m"] < _LEAST_KEEP_OUT_M:
        reason = "nearer to the body, other exposure rules apply"
    lines = [
        f"The peak EIRP is {units.power(result['peak_eirp_w'], 4, typed=True)}.",
        f"Keep people {_keep_out(result['keep_out_m'])} away ({reason}).",
    ]
    if at_limit_m := result.values.get("omni_at_limit_keep_out_m"):
        design = f"omnidirectional beacons at the {limit_name(result.scenario)}"
        lines.append(f"With {design}, keep people {_keep_out(at_limit_m)} away.")
    return lines


def _keep_out(distance_m: float) -> str:
    centimetres = math.ceil(100 * max(distance_m, _LEAST_KEEP_OUT_M) - 1e-9)
    return f"{centimetres / 100:.2f}{units.JOINER}m"


def sensors_and_files(page: Page, result: Result, *notes: str) -> None:
    """How each view ends."""
    _groups_table(page, result)
    _worst_table(page, result)
    _leave_out_unused(page, result)
    page.say(*file_lines(result), *notes)


def _leave_out_unused(page: Page, result: Result) -> None:
    """A file's own heights and radii take the place of the scenario's."""

    def has_heights(kind: str) -> bool:
        file = result.values.get(f"{kind}_file")
        return file is not None and "z" in file["columns"]

    if has_heights("sensor"):
        page.unused_keys.add("sensor_height_m")
    new_ones_have = has_heights("mount" if result.command == "place" else "beacon")
    if new_ones_have and (has_heights("beacon") or not result["beacon_file"]):
        page.unused_keys.add("beacon_height_m")
    if result["radius_m"] is None:
        page.unused_keys.add("radius_m")
    if not result["wall_file"]:
        page.unused_keys.add("wall_loss_db")


def _groups_table(page: Page, result: Result) -> None:
    groups = result["groups"] or []
    title = "Group"
    if len(groups) > _GROUPS_LISTED:
        title = f"The weakest of {len(groups):,} groups"
        groups = sorted(groups, key=itemgetter("active_probability"))[:_GROUPS_LISTED]
    rows = [
        [
            units.printable(group["value"], 32) or "(blank)",
            f"{group['sensor_count']:,}",
            units.percent(group["active_probability"]),
            f"{group['least_probability']:.0%}",
        ]
        for group in groups
    ]
    if rows:
        page.table([title, "Sensors", _heading("Active", result), _heading("Least chance", result)], rows)


def _active_cell(sensor: Figures, has_chances: bool) -> str:
    if has_chances:
        return f"{sensor['active_probability']:.0%}"
    return "yes" if sensor["active"] else "no"


def _worst_table(page: Page, result: Result) -> None:
    has_chances = is_random(result.scenario)
    rows = [
        [
            units.printable(sensor["id"], 24),
            *(f"{sensor[key]:.2f}" for key in ("x_m", "y_m")),
            units.power(sensor["power_w"]),
            _active_cell(sensor, has_chances),
        ]
        for sensor in worst_sensors(result, _WORST_LISTED)
    ]
    state = _heading("Chance" if has_chances else "Active", result)
    page.table(["Worst served", "x (m)", "y (m)", "Power", state], rows)
