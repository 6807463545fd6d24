"""A plan: its count beside other ways, and its beacons."""

from collections import Counter
from functools import partial

from adwpt_cli.core.beacon_power import power_to_set_w
from adwpt_cli.core.design_at_limit import limit_name
from adwpt_cli.core.result import LIMIT_POWER_KEY, Figures, Result, on_paper
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import unsaid_power_at_limit
from adwpt_cli.report.site_tables import exposure_lines, risk_lines, sensors_and_files, spread_lines
from adwpt_cli.report.site_words import lit_bearings, share_clause

_MAX_LISTED = 100
_BEARINGS_WIDTH = 22
_WORK = {"aim": "turn", "radius": "set the radius of"}


def place(page: Page, result: Result) -> None:
    spacing_m = result["lattice_spacing_m"]
    lattice = f" on a lattice of {units.shown('spacing_m', spacing_m, typed=True)}" if spacing_m else ""
    page.lead(
        f"{share_clause(result)}.",
        _changes_line(result),
        *spread_lines(result),
        *risk_lines(result),
        f"This comes from a search of {units.counted(result['mount_count'], 'mount')}{lattice}, not from a proof.",
        *exposure_lines(result),
    )
    _ways_table(page, result)
    _beacons_table(page, result)
    sensors_and_files(page, result)


def _changes_line(result: Result) -> str:
    new = result["new_beacon_count"]
    changes = Counter(beacon["change"] for beacon in result["beacons"])
    if not (installed := result["beacon_count"] - new):
        return ""
    work = [f"{verb} {changes[change]:,}" for change, verb in _WORK.items() if changes[change]]
    to_do = f"Of the installed ones, {' and '.join(work)}." if work else "No installed one changes."
    return f"Of the beacons, {installed:,} are installed and {new:,} are new. {to_do}"


def _lit_cell(beacon: Figures, scenario: Scenario) -> str:
    bearings = lit_bearings(beacon, scenario)
    return bearings if len(bearings) <= _BEARINGS_WIDTH else f"{len(beacon['lit_sectors'])} sectors"


def _beacons_table(page: Page, result: Result) -> None:
    """Where beacons are installed, those with work to do come first."""
    is_repair = result["new_beacon_count"] < result["beacon_count"]
    beacons = sorted(result["beacons"], key=lambda beacon: beacon["change"] == "none")[:_MAX_LISTED]
    rows = [
        [
            units.printable(beacon["id"], 12),
            *("" if beacon[key] is None else f"{beacon[key]:.2f}" for key in ("x_m", "y_m", "z_m")),
            f"{round(beacon['sector_0_bearing_deg'], 1):g}",
            f"{beacon['charging_radius_m']:.2f}",
            *([beacon["change"]] if is_repair else []),
            _lit_cell(beacon, result.scenario),
        ]
        for beacon in beacons
    ]
    header = ["Beacon", "x (m)", "y (m)", "z (m)", "Aim", "Radius", *(["Change"] if is_repair else []), "Lit bearings"]
    page.table(header, rows, left=(0, 6, 7))
    whole = f"all {result['beacon_count']:,} beacons" if len(rows) < result["beacon_count"] else "this list"
    page.say(
        _settings_line(result),
        "Aim is the bearing of the middle of sector 0. Bearings are degrees clockwise from +y (north). "
        f"--format csv gives {whole} in full, for the installer.",
    )


def _settings_line(result: Result) -> str:
    """Say what the installer sets on every beacon that has a real antenna."""
    if "power_to_set_w" not in result.values:
        return ""
    downtilt_deg = result["beacons"][0].get("downtilt_deg")
    tilt = "" if downtilt_deg is None else f", with a downtilt of {downtilt_deg:g}°"
    return f"Set each beacon to {units.watts(result['power_to_set_w'], 4, typed=True)}{tilt}."


def _ways_table(page: Page, result: Result) -> None:
    """List each design's beacons and power into the antenna, for the same share."""
    omni_w = power_to_set_w(result.scenario)
    own_w = result.values.get("power_to_set_w", omni_w)
    grid_m = result["grid_spacing_m"]
    ways = [
        ("This plan", result["beacon_count"], own_w),
        ("Omnidirectional, the same search", result["omni_beacon_count"], omni_w),
    ]
    if strong_w := result.values.get(LIMIT_POWER_KEY):
        way = f"Omnidirectional, at the {limit_name(result.scenario)}"
        ways.append((way, result["omni_at_limit_beacon_count"], strong_w))
    spacing = f" of {grid_m:g} m" if grid_m else ""
    ways.append((f"A square grid{spacing}, one radius", result["grid_beacon_count"], own_w))
    watts = partial(units.watts, count=4, typed=True)
    rows = [
        [way, f"{count:,}", watts(each_w), watts(count * each_w)] if count else [way, "none found", watts(each_w), ""]
        for way, count, each_w in ways
    ]
    aim = ("For the target" if result["target_active"] else "For this share") + on_paper(result.values)
    page.table([aim, "Beacons", "Each", "In all"], rows)
    if strong_w:
        page.say(unsaid_power_at_limit(page, result.scenario))
