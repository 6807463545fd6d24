"""The terms of the model that a result has or lacks, and the flags that set them."""

from collections.abc import Collection

from adwpt_cli.commands.command import Command
from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.derived import has_errors, terms_left_out
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import PARAMETERS
from adwpt_cli.report import units

_TERMS = ("beacon_height_m", "shadowing_db", "side_lobe", "margin_db", *BUILT_KEYS, "elevation_width_deg", "max_eirp_w")
"""The inputs of a real installation that the model does without unless they are set."""


def unset_flags(result: Result, question: Command, given: Collection[str]) -> list[str]:
    """Return the flags of the terms that a result without positions leaves out, and that would change it."""
    scenario = result.scenario
    is_room = result._is_room
    skipped = {*question.ignored(is_room), *result.values.get("varied", ())}
    if not is_room:
        skipped.add("elevation_width_deg")
    skipped.update(key for key in _TERMS if getattr(scenario, key) == 0 and key in given)  # the inputs show that 0
    unset = [key for key in _TERMS if not getattr(scenario, key) and key not in skipped]
    added_as_built = terms_left_out(scenario) if is_room else {}
    flags = ("--as-built" if key in added_as_built else f"--{PARAMETERS[key].name}" for key in unset)
    return list(dict.fromkeys(flags))


def site_assumptions(result: Result) -> str:
    """Say what the result for a floor plan assumes."""
    scenario = result.scenario
    shadowing, margin, spread = (
        units.shown(key, getattr(scenario, key), 3, typed=True)
        for key in ("shadowing_db", "margin_db", "sensor_spread_db")
    )
    terms = [
        "one path-loss law",
        f"{shadowing} of shadowing" if scenario.shadowing_db else "no shadowing",
        "side lobes" if scenario.side_lobe else "no side lobes",
        f"a {margin} margin" if scenario.margin_db else "no margin",
        f"a sensor spread of {spread}" if scenario.sensor_spread_db else "no sensor spread",
        "the walls that were read" if result.get("wall_file") else "no walls",
        "soft beams" if scenario.beamwidth_deg else "beams with sharp edges",
        "the errors below" if has_errors(scenario) else "no errors of installation",
    ]
    flags = ["--shadowing", "--side-lobe", "--margin", "--sensor-spread", "--walls", "--as-built"]
    if scenario.elevation_width_deg is None:
        terms.append("the same gain at every elevation")
        flags.append("--elevation-width")
    return f"Assumes {', '.join(terms)}. See {', '.join(flags)}."
