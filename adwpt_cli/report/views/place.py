"""A plan: its count beside other ways, and its beacons."""

from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import omni_at_limit
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.readings import file_lines
from adwpt_cli.report.site_tables import groups_table, spread_lines, worst_table
from adwpt_cli.report.site_words import lit_bearings, share_clause

_MAX_LISTED = 100
_BEARINGS_WIDTH = 22


def show(page: Page, result: Result) -> None:
    installed, spacing_m = result["beacon_count"] - result["new_beacon_count"], result["lattice_spacing_m"]
    lattice = f" on a lattice of {units.shown('spacing_m', spacing_m, typed=True)}" if spacing_m else ""
    page.lead(
        f"{share_clause(result)}.",
        *spread_lines(result),
        f"Of those, {installed:,} are installed and {result['new_beacon_count']:,} are new." if installed else "",
        f"This comes from a search of {units.counted(result['mount_count'], 'mount')}{lattice}, not from a proof.",
        f"The peak EIRP is {units.power(result['peak_eirp_w'], 4, typed=True)}.",
    )
    _ways_table(page, result)
    rows = [
        [
            units.printable(beacon["id"], 12),
            *("" if beacon[key] is None else f"{beacon[key]:.2f}" for key in ("x_m", "y_m", "z_m")),
            f"{beacon['rotation_deg']:g}",
            f"{beacon['charging_radius_m']:.2f}",
            bearings
            if len(bearings := lit_bearings(beacon)) <= _BEARINGS_WIDTH
            else f"{len(beacon['lit_sectors'])} sectors",
        ]
        for beacon in result["beacons"][:_MAX_LISTED]
    ]
    page.table(["Beacon", "x (m)", "y (m)", "z (m)", "Rotation", "Radius", "Lit bearings"], rows, left=(0, 6))
    page.say(
        "Rotations are degrees anticlockwise from +x (east), and bearings are clockwise from +y (north). "
        "--format csv gives "
        + (f"all {result['beacon_count']:,} beacons" if len(rows) < result["beacon_count"] else "this list")
        + " in full, for the installer."
    )
    groups_table(page, result)
    worst_table(page, result)
    page.say(*file_lines(result))


def _ways_table(page: Page, result: Result) -> None:
    """Steering saves power, and the EIRP limit is what it costs in beacons."""
    own_w, strong, grid_m = result.scenario.beacon_power_w, omni_at_limit(result.scenario), result["grid_spacing_m"]
    ways = [
        ("This plan", result["beacon_count"], own_w),
        ("Omnidirectional, the same search", result["omni_beacon_count"], own_w),
    ]
    if strong:
        ways.append(("Omnidirectional, at the EIRP limit", result["omni_at_limit_beacon_count"], strong.beacon_power_w))
        page.covers("omni_at_limit_does_better")
    ways.append(
        (f"A square grid{f' of {grid_m:g} m' if grid_m else ''}, one radius", result["grid_beacon_count"], own_w)
    )
    rows = [
        [
            way,
            f"{count:,}" if count else "none found",
            units.watts(power_w, 4, typed=True),
            units.watts(count * power_w, 4, typed=True) if count else "",
        ]
        for way, count, power_w in ways
    ]
    page.table(["For the target" if result["target_active"] else "For this share", "Beacons", "Each", "In all"], rows)
