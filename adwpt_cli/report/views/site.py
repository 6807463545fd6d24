"""The share that a floor plan's beacons keep active, their best radius, and the sensors that are served worst."""

from adwpt_cli.commands.options import SITE_SCORE_KEYS
from adwpt_cli.core.derived import has_errors
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import against, at_limit, sentence
from adwpt_cli.report.site_tables import designs_table, exposure_lines, risk_lines, sensors_and_files, spread_lines
from adwpt_cli.report.site_words import radius_digits, share_clause

_AIMS = {"power": "a sensor receives {} on average", "worst": "the worst sensor receives {}"}


def site(page: Page, result: Result) -> None:
    radius = "own" if result["radius_m"] is None else units.metres(result["radius_m"], radius_digits(result))
    sturdy_m = result["sturdy_radius_m"]
    strong = result.values.get("omni_at_limit_active_probability")
    paper = on_paper(result.values)
    steered = units.percent(result["active_probability"])
    omni = units.percent(result["omni_active_probability"])
    page.lead(
        share_clause(result) + ("." if paper else f"{against(result['radius_m'], steered, omni)}."),
        *spread_lines(result),
        *_radius_lines(result, radius),
        _why_no_gain(page, result),
        f"If beacons may misjudge it by 5%, {units.metres(sturdy_m) if sturdy_m else 'radius 0'} does best."
        if sturdy_m is not None and (sturdy_m or result["radius_m"]) and result.scenario.range_error is None
        else "",
        *risk_lines(result),
        ""
        if strong is None
        else at_limit(page, result.scenario, f"keep {units.percent(strong)} active{paper} from the same places"),
        *exposure_lines(result),
    )
    designs = {"Steered": ("", radius)} if result["radius_m"] != 0 else {}
    designs["Omnidirectional"] = ("omni_", "0 m")
    if has_poisson_row := _poisson_says_more(result):
        designs["Poisson model"] = ("poisson_", units.metres(result["poisson_radius_m"]))
    designs_table(page, result, designs)
    if has_poisson_row:
        beacons, sensors = (units.trimmed(result[f"poisson_{kind}_density_per_m2"], 3) for kind in ("beacon", "sensor"))
        page.say(
            f"The last row uses the best radius for an endless level field of {beacons} beacons and "
            f"{sensors} sensors per m²."
        )
    laid = f"Laid {units.counted(result['beacon_count'], 'beacon')} on a grid."
    sensors_and_files(page, result, "" if result["beacon_file"] else laid)


def _why_no_gain(page: Page, result: Result) -> str:
    page.covered_codes.add("negligible_gain")
    return next((sentence(each.message) for each in result.warnings if each.code == "negligible_gain"), "")


def _poisson_says_more(result: Result) -> bool:
    """It is one more common radius to compare, chosen for an open floor. It must differ from radius 0."""
    if result["poisson_radius_m"] is None or result["radius_m"] is None or result["wall_file"]:
        return False
    return any(result[f"poisson_{key}"] != result[f"omni_{key}"] for key in SITE_SCORE_KEYS.values())


def _radius_lines(result: Result, radius: str) -> list[str]:
    radius_m, low_m, high_m = (result[key] for key in ("radius_m", "radius_low_m", "radius_high_m"))
    if radius_m is None:
        return ["Each beacon has its own radius, from its file; --radius overrides them."]
    if result.scenario.radius_m is not None:
        opening = f"The radius is {radius}"
    elif radius_m == 0:
        opening = "No radius beats omnidirectional beacons (radius 0)"
    else:
        opening = f"The best radius{'' if result['exact'] else ' that a scan found'} is {radius}"
    if aim := _AIMS.get(result["objective"]):
        opening += f": {aim.format(units.power(result[SITE_SCORE_KEYS[result['objective']]]))}"
    count = radius_digits(result)
    end = "up" if high_m is None else f"to {units.metres(high_m, count)}"
    is_steady = radius_m and not has_errors(result.scenario)
    return [f"{opening}.", f"The beams stay the same from {units.metres(low_m, count)} {end}." if is_steady else ""]
