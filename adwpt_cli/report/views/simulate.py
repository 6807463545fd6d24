"""The simulation's intervals beside the model's figures."""

import math

from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.limits import ROOM_MEAN_ERROR, ROOM_SHARE_ERROR
from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.designs import radius_origin
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.room_words import BY_A_WALL, say_at_random, say_room
from adwpt_cli.report.units import power

_NEAR_WALLS = "Beacons near a wall steer inward. The formulas leave that out, so steering usually gains more"
_DISAGREEMENT = (
    "A figure that does not agree may be chance, as in one run of 20. If it stays so with more --samples, trust the "
    "simulation"
)
_SHARED_SENSORS = ": the formulas leave out that beacons share sensors"
_ROOM_VARIANCE_ERROR = 0.03


def simulate(page: Page, result: Result) -> None:
    is_room = result._is_room
    precision = Precision(result.scenario, is_room)
    fields = units.counted(result["fields"], "installation" if is_room else "field")
    page.lead(
        f"At a radius of {precision.radius(result['radius_m'])}, "
        f"{precision.share(result['active_probability'])} of simulated sensors "
        f"are active (±{units.digits(100 * result['active_probability_ci95'], 2)} points); the model says "
        f"{precision.share(result['model_active_probability'])}.",
        f"{result['samples']:,} sensors in {fields}; repeat with --seed{units.JOINER}{result['seed']}.",
        radius_origin(result.scenario, "active"),
    )
    rows = []
    for key in ("active_probability", "mean_power_w", "variance_w2"):
        found = result[key]
        width = result[f"{key}_ci95"]
        model = result[f"model_{key}"]
        spread = units.watts(width, 2) if key == "mean_power_w" else units.shown(key, width, 2, decimals=2)
        # Steering inward only adds power, so a simulation that lies below the model has another cause.
        is_known = not is_room and _steers_near_walls(result) and found > model
        allowed = math.hypot(width, _room_error(key, model)) if is_room else width
        if_apart = "known gap" if is_known else "no"
        verdict = "yes" if abs(found - model) <= allowed else if_apart
        decimals = precision.share_decimals(found, model)
        simulated, modelled = (precision.of_key(key, each, 4, decimals) for each in (found, model))
        rows.append([units.label(key).split()[0], simulated, spread, modelled, verdict])
    page.table(["", "Simulated", "95% within", "Model", "Agree"], rows)
    verdicts = [row[-1] for row in rows]
    omni = result["model_omni_active_probability"]
    gain, expected = (100 * (result[f"{each}active_probability"] - omni) for each in ("", "model_"))
    gap = f"Here it gains {gain:.1f} points of active sensors over omnidirectional beacons, not {expected:.1f}."
    page.say(
        f"The peak EIRP is {power(result['peak_eirp_w'], 4, typed=True)}.",
        f"Known gap: {_NEAR_WALLS}. {gap}" if "known gap" in verdicts else "",
        f"{_DISAGREEMENT}{'' if is_room else _SHARED_SENSORS}." if "no" in verdicts else "",
    )
    if is_room:
        say_room(page, result.scenario, result["beacon_rows"], result["radius_m"])
        if (by_walls := result["wall_active_probability"]) is not None:
            page.add_fact(Topic.SENSORS, f"Of those {BY_A_WALL}, {precision.wall_share(by_walls)} are active.")
    else:
        say_at_random(page, result.scenario)


def _steers_near_walls(result: Result) -> bool:
    scenario = result.scenario
    return bool(scenario.floor_m and scenario.sectors > 1 and result["radius_m"] > height_gap_m(scenario))


def _room_error(key: str, model: float) -> float:
    """A room's own figures are drawn too."""
    if key == "active_probability":
        return ROOM_SHARE_ERROR
    return model * (ROOM_MEAN_ERROR if key == "mean_power_w" else _ROOM_VARIANCE_ERROR)
