"""The fitted law, and how to use it."""

from adwpt_cli.core.decibels import decibels
from adwpt_cli.core.derived import MIN_FIELD_ALPHA, assumed_keys
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import HEIGHT_KEYS
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.readings import file_lines


def fit(page: Page, result: Result) -> None:
    scenario = result.scenario
    alpha = result["alpha"]
    width = result["alpha_ci95"]
    sigma = result["sigma"]
    span = f"{units.digits(result['distance_low_m'])} to {units.metres(result['distance_high_m'])}"
    page.lead(
        f"The path-loss exponent is {alpha:.2f} (95% interval: {alpha - width:.2f} to {alpha + width:.2f}), "
        f"with {result['shadowing_db']:.1f}{units.JOINER}dB of shadowing.",
        f"That is the fit of {result['link_count']:,} links from {span}; it may not hold farther out.",
        _walls_line(result),
        f"For the fit's own error, plan with a margin of {result['advised_margin_db']:.1f}{units.JOINER}dB or more.",
        f"From that shadowing, the sensor spread is assumed to be {scenario.sensor_spread_db:.2f}{units.JOINER}dB."
        if "sensor_spread_db" in assumed_keys(scenario)
        else "",
    )
    flags = {"--alpha": f"{alpha:.3f}", "--shadowing": f"{result['shadowing_db']:.2f}dB"}
    if sigma is not None:
        flags["--sigma"] = f"{decibels(sigma):.2f}dB"
    if sigma is not None and scenario.carrier_hz:
        flags["--carrier"] = f"{scenario.carrier_hz / 1e6:.4g}MHz"
    if result["wall_file"] and scenario.wall_loss_db is not None:
        flags["--wall-loss"] = f"{scenario.wall_loss_db:.2f}dB"
    page.say(
        "Pipe --json into any command's --scenario, or give it:",
        "  " + " ".join(f"{flag}{units.JOINER}{value}" for flag, value in flags.items()),
        "Sigma is not fitted, so the wavelength stands for it; give the survey's EIRP with --tx-power."
        if sigma is None
        else "Sigma is the mean path gain, not the median, and includes the survey receiver's antenna.",
        _where_it_holds(result),
    )
    if result["wall_loss_db"] is not None or not result["wall_file"]:
        page.unused_keys.add("wall_loss_db")
    if scenario.elevation_width_deg is None:
        page.unused_keys.add("side_lobe")
        if "distance" in result["survey_file"]["columns"]:
            page.unused_keys.update(HEIGHT_KEYS)
    page.say(
        *file_lines(result),
        f"Left out: {units.counted(result['unheard_count'], 'reading')} not heard, and "
        f"{units.counted(result['too_close_count'], 'link')} inside the reference distance.",
    )


def _walls_line(result: Result) -> str:
    if not result["wall_file"]:
        return ""
    loss_db = result["wall_loss_db"]
    plain_db = result["shadowing_without_walls_db"]
    each = "" if loss_db is None else f"A wall that states no loss costs {loss_db:.1f}{units.JOINER}dB. "
    return f"{each}Without the walls, the shadowing would be {plain_db:.1f}{units.JOINER}dB."


def _where_it_holds(result: Result) -> str:
    if result["wall_file"]:
        return "This law holds only with its walls, so give `site` and `place` the same --walls."
    if result["alpha"] < MIN_FIELD_ALPHA:
        return "With this exponent, give a --floor too, or use positions."
    return ""
