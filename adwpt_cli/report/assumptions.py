"""The line that says what a table's figures assume, and which flags change that."""

from collections.abc import Collection

from adwpt_cli.core.scenario import HEIGHT_KEYS, PARAMETERS, Scenario, has_errors, height_gap_m
from adwpt_cli.report import units


def assumptions(scenario: Scenario, has_positions: bool, varied: Collection[str], has_walls: bool) -> str:
    """A term that a sweep varies is left unsaid."""
    shadowing, margin = (units.shown(key, getattr(scenario, key), 3, True) for key in ("shadowing_db", "margin_db"))
    terms = {
        "shadowing_db": f"{shadowing} of shadowing" if scenario.shadowing_db else "no shadowing",
        "side_lobe": "side lobes" if scenario.side_lobe else "no side lobes",
        "margin_db": f"a {margin} margin" if scenario.margin_db else "no margin",
    }
    if has_positions:
        terms["wall_loss_db"] = "the walls that were read" if has_walls else "no walls"
        terms["beamwidth_deg"] = "soft beams" if scenario.beamwidth_deg else "beams with sharp edges"
        terms["position_error_m"] = "the errors below" if has_errors(scenario) else "no errors of installation"
    phrases = ["one path-loss law" if has_positions else _room(scenario, varied)]
    phrases += [text for key, text in terms.items() if key not in varied]
    keys = [*terms] if has_positions else ["floor_m", "beacon_height_m", *terms]
    flags = ("--walls" if key == "wall_loss_db" else f"--{PARAMETERS[key].name}" for key in keys)
    return f"Assumes {', '.join(phrases)}. See {', '.join(flags)}."


def _room(scenario: Scenario, varied: Collection[str]) -> str:
    gap_m = None if set(varied) & set(HEIGHT_KEYS) else height_gap_m(scenario)
    level = "level " if gap_m == 0 else ""
    room = f"an endless {level}field"
    if "floor_m" in varied:
        room = f"each {level}floor"
    elif scenario.floor_m:
        room = f"a {level}{units.shown('floor_m', scenario.floor_m, typed=True)} floor"
    apart = f", {units.shown('gap_m', gap_m, 3, typed=True)} from the sensors' level" if gap_m else ""
    return f"random beacons on {room}{apart}"
