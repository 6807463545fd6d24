"""What follows from a scenario: its geometry, what is random in it, and what it leaves out."""

import math

from adwpt_cli.core.as_built import BUILT_KEYS, ERROR_KEYS, assumed_values
from adwpt_cli.core.counts import nearest_count
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.scenario import Scenario

MIN_FIELD_ALPHA = 2.000001


def drop_m(scenario: Scenario) -> float:
    """Return how far the sensors lie below the beacons, which is negative if they lie above.

    A beacon height alone counts from the sensors' level; with none, the beacons are level with them.
    """
    if scenario.beacon_height_m is None:
        return 0.0
    return scenario.beacon_height_m - (scenario.sensor_height_m or 0.0)


def height_gap_m(scenario: Scenario) -> float:
    """Return h, the distance between the beacons' level and the sensors'."""
    return abs(drop_m(scenario))


def flat_reach_m(scenario: Scenario) -> float:
    """Within about this distance along the sensors' level, a beacon's power hardly falls."""
    return max(scenario.reference_distance_m, height_gap_m(scenario))


def level_reach_m(scenario: Scenario, radius_m: float) -> float:
    """√(ρ² - h²): how far the radius reaches at the sensors' level."""
    gap_m = height_gap_m(scenario)
    return math.sqrt(max(radius_m - gap_m, 0.0) * (radius_m + gap_m)) if gap_m else radius_m


def advice_to_count(scenario: Scenario) -> str:
    """What to type for a room like this floor of random beacons."""
    assert scenario.floor_m
    beacons = nearest_count(scenario.beacon_density_per_m2, scenario.floor_m)
    try:
        scenario.replace(beacon_count=beacons)
    except BadInputError:
        return "give --beacon-count and --sensor-count for a part of this floor, since the whole is too large for that"
    return f"give --beacon-count {beacons} in place of the beacon density"


def has_errors(scenario: Scenario) -> bool:
    """Whether one installation of a plan differs from the next in its places or beams."""
    return any(getattr(scenario, key) for key in ERROR_KEYS)


def has_random_losses(scenario: Scenario) -> bool:
    """Whether any sensor may be short, however well it is served."""
    return bool(scenario.shadowing_db or scenario.sensor_spread_db)


def is_random(scenario: Scenario) -> bool:
    """Whether a sensor at a known position has only a chance to be active."""
    return has_errors(scenario) or has_random_losses(scenario)


def is_as_built(scenario: Scenario) -> bool:
    """Whether --as-built was given, here or to the command whose result this came from."""
    return scenario.assumed is not None


def assumed_keys(scenario: Scenario) -> list[str]:
    """The inputs whose value was assumed, not given."""
    assumed = dict(scenario.assumed or ())
    return [key for key in BUILT_KEYS if key in assumed]


def terms_left_out(scenario: Scenario) -> dict[str, float]:
    """What --as-built would add. Beside that switch, an input that is unset was given as `none`, and stays so."""
    if is_as_built(scenario):
        return {}
    usual = assumed_values(scenario.sectors, scenario.shadowing_db)
    return {key: value for key, value in usual.items() if getattr(scenario, key) is None}


def require_finite_field_power(scenario: Scenario) -> None:
    if scenario.alpha < MIN_FIELD_ALPHA and scenario.floor_m is None:
        raise BadInputError(
            f"alpha {scenario.alpha:.10g} is too low: an endless field of beacons has finite power only above 2; "
            "give the room's size, as in --floor 60x40m, or use `adwpt site` with positions"
        )
