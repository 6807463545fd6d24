"""The tables that the views of a site and of a plan share."""

from collections.abc import Mapping

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import at_limit
from adwpt_cli.report.site_words import worst_sensors

_WORST_LISTED = 5


def designs_table(page: Page, result: Result, designs: Mapping[str, tuple[str, str]]) -> None:
    """`designs` has each row's prefix of keys, and its radius."""
    decimals = units.share_decimals(*(result[f"{prefix}active_probability"] for prefix, _ in designs.values()))
    keys = ("active_probability", "mean_power_w", "min_power_w")
    rows = [
        [name, radius, *(units.shown(key, result[prefix + key], 3, decimals=decimals) for key in keys)]
        for name, (prefix, radius) in designs.items()
    ]
    page.table(["", "Radius", "Active", "Mean power", "Worst sensor"], rows)


def limit_line(result: Result) -> str:
    share = result.values.get("omni_at_limit_active_probability")
    return "" if share is None else at_limit(result, f"keep {units.percent(share)} active from the same places")


def worst_table(page: Page, result: Result) -> None:
    is_shadowed = bool(result.scenario.shadowing_db)
    rows = [
        [
            units.printable(sensor["id"], 24),
            *(f"{sensor[key]:.2f}" for key in ("x_m", "y_m")),
            units.power(sensor["power_w"]),
            f"{sensor['active_probability']:.0%}" if is_shadowed else "yes" if sensor["active"] else "no",
        ]
        for sensor in worst_sensors(result, _WORST_LISTED)
    ]
    page.table(["Worst served", "x (m)", "y (m)", "Power", "Chance" if is_shadowed else "Active"], rows)
