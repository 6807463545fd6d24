"""When a sensor is active: at a threshold that is given, or at one that follows from its harvester.

    RF needed = max(sensitivity, load / efficiency);    with a curve, max(sensitivity, its least input for the load)

A threshold that is given counts after the efficiency, as all powers then do. One that follows is RF, and so are they.
"""

from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.harvester import least_input_w

HARVESTER_KEYS = ("harvester", "load_w", "sensitivity_w")
"""With any of these, the threshold follows."""
THRESHOLD_KEYS = ("threshold_w", "efficiency", *HARVESTER_KEYS)
"""All that has a say in it."""
TWO_THRESHOLDS = (
    "a threshold follows from --sensitivity, or from --load with that or with --harvester; "
    "give those or --threshold, not both"
)
TWO_EFFICIENCIES = "a harvester's curve takes the place of the efficiency; give --harvester or --efficiency, not both"


def threshold_follows(settings: Mapping[str, Any]) -> bool:
    return any(settings.get(key) is not None for key in HARVESTER_KEYS)


def following_keys(settings: Mapping[str, Any]) -> list[str]:
    """The inputs that these settings leave no choice in."""
    if settings.get("harvester") is not None:
        return ["threshold_w", "efficiency"]
    return ["threshold_w"] if threshold_follows(settings) else []


def displaced_threshold_keys(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> list[str]:
    """Those of the settings that give way where the changes state the threshold in another manner."""
    if threshold_follows(changes):
        displaced = following_keys(changes)
        has_both = changes.get("sensitivity_w") is not None and "efficiency" in changes
        if has_both and changes.get("harvester") is None:
            displaced.append("harvester")  # those two take a curve's place
        return displaced
    if "threshold_w" not in changes:
        return []
    displaced = list(HARVESTER_KEYS)
    if settings.get("sensitivity_w"):
        displaced.append("efficiency")  # it belongs to the load then, and goes with it
    return displaced


def require_one_threshold(layer: Mapping[str, Any]) -> None:
    """Of settings that were given together."""
    given = layer.keys() & following_keys(layer)
    if given:
        raise BadInputError(TWO_THRESHOLDS if "threshold_w" in given else TWO_EFFICIENCIES)


def rf_for_load_w(settings: Mapping[str, Any]) -> float:
    """The RF input that covers the load, if the harvester works there. It is 0 with no load."""
    load_w: float = settings["load_w"] or 0.0
    if settings["harvester"]:
        return least_input_w(settings["harvester"], load_w)
    return float(load_w / settings["efficiency"])


def rf_needed_w(settings: Mapping[str, Any]) -> float:
    """For settings whose threshold follows."""
    if settings["harvester"] and settings["load_w"] is None:
        raise BadInputError("a harvester's curve sets the threshold together with a load; add it, as in --load 50uW")
    if not (settings["harvester"] or settings["sensitivity_w"]):
        raise BadInputError(
            "a load alone sets no threshold, since a harvester gives nothing under its sensitivity; add that, as in "
            "--sensitivity -12dBm with --efficiency 30%, or add its curve with --harvester FILE"
        )
    return max(settings["sensitivity_w"] or 0.0, rf_for_load_w(settings))
