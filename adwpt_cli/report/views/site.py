"""The best radius for a floor plan, and the sensors that are served worst."""

from adwpt_cli.core.options import SITE_SCORE_KEYS
from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.readings import file_lines
from adwpt_cli.report.site_words import radius_digits, worst_sensors

_WORST_LISTED = 5


def show(page: Page, result: Result) -> None:
    radius_m, low_m, high_m = (result[key] for key in ("radius_m", "radius_low_m", "radius_high_m"))
    count = radius_digits(result)
    radius = units.metres(radius_m, count)
    if result.scenario.radius_m is not None:
        opening = f"At a radius of {radius},"
    elif radius_m == 0:
        opening = "No radius beats omnidirectional beacons (radius 0):"
    else:
        opening = f"The best radius{'' if result['exact'] else ' that a scan found'} is {radius}:"
    end = "up" if high_m is None else f"to {units.metres(high_m, count)}"
    page.lead(
        f"{opening} {_clause(result)}, against {_figure(result, 'omni_')} omnidirectional.",
        f"The beams stay the same from {units.metres(low_m, count)} {end}." if radius_m else "",
        f"The peak EIRP is {units.power(result['peak_eirp_w'], 4, typed=True)}.",
    )

    designs = {"Steered": ("", radius), "Omnidirectional": ("omni_", "0 m")}
    if result["poisson_radius_m"] is not None:
        designs["Poisson model"] = ("poisson_", units.metres(result["poisson_radius_m"]))
    rows = [
        [name, shown_radius, *(units.shown(key, result[prefix + key], 3) for key in SITE_SCORE_KEYS.values())]
        for name, (prefix, shown_radius) in designs.items()
    ]
    page.table(["", "Radius", "Active", "Mean power", "Worst sensor"], rows)
    if result["poisson_radius_m"] is not None:
        beacons, sensors = (units.trimmed(result[f"poisson_{kind}_density_per_m2"], 3) for kind in ("beacon", "sensor"))
        page.say(
            f"The last row uses the best radius for a random field of {beacons} beacons and {sensors} sensors per m²."
        )

    rows = [
        [
            units.printable(sensor["id"], 24),
            *(f"{sensor[key]:.2f}" for key in ("x_m", "y_m")),
            units.power(sensor["power_w"]),
            "yes" if sensor["active"] else "no",
        ]
        for sensor in worst_sensors(result, _WORST_LISTED)
    ]
    page.table(["Worst served", "x (m)", "y (m)", "Power", "Active"], rows)
    page.say(
        *file_lines(result),
        "" if result["beacon_file"] else f"Laid {units.counted(result['beacon_count'], 'beacon')} on a grid.",
    )


def _figure(result: Result, prefix: str) -> str:
    key = SITE_SCORE_KEYS[result["objective"]]
    return units.shown(key, result[prefix + key], 3)


def _clause(result: Result) -> str:
    figure = _figure(result, "")
    return {
        "active": f"{figure} of {result['sensor_count']:,} sensors are active",
        "power": f"a sensor receives {figure} on average",
        "worst": f"the worst sensor receives {figure}",
    }[result["objective"]]
