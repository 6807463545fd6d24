"""Beacons and sensors by their number. A count and its density are one setting, and the floor's area joins them."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.limits import MAX_BEAMS, MAX_ROOM_NODES, MAX_ROOM_PAIRS, require_few_beams

DENSITY_OF_COUNT = {"beacon_count": "beacon_density_per_m2", "sensor_count": "sensor_density_per_m2"}
COUNT_KEYS = tuple(DENSITY_OF_COUNT)
DENSITY_KEYS = tuple(DENSITY_OF_COUNT.values())


def is_room(settings: Mapping[str, Any], replaced: Collection[str | None] = ()) -> bool:
    """Whether the beacons are counted. `replaced` has the inputs that a question varies or solves for."""
    if "beacon_density_per_m2" in replaced:
        return False
    return "beacon_count" in replaced or settings.get("beacon_count") is not None


def same_setting(keys: Iterable[str | None]) -> set[str]:
    """The keys, with both the count and the density where they have one of the two."""
    known = {key for key in keys if key}
    return known.union(*(pair for pair in DENSITY_OF_COUNT.items() if known.intersection(pair)))


def nearest_count(density_per_m2: float, floor_m: tuple[float, float]) -> int:
    return max(1, math.floor(density_per_m2 * math.prod(floor_m) + 0.5))


def follows_from_count(settings: Mapping[str, Any], count_key: str) -> bool:
    """Whether the settings hold that count beside its own density, as a result's inputs do."""
    count = settings.get(count_key)
    density_per_m2 = settings.get(DENSITY_OF_COUNT[count_key])
    if not (count and density_per_m2 and settings.get("floor_m")):
        return False
    return math.isclose(density_per_m2 * math.prod(settings["floor_m"]), count)


def both_given(count_key: str) -> BadInputError:
    node = count_key.removesuffix("_count")
    return BadInputError(f"{node}-count and {node}-density are one setting; give only one of them")


def following_from_counts(settings: Mapping[str, Any]) -> dict[str, float]:
    """The density of each count. In a room, sensors that have only a density get the nearest count first."""
    counts = {key: settings[key] for key in DENSITY_OF_COUNT if settings[key] is not None}
    if not counts:
        return {}
    floor_m = settings["floor_m"]
    if floor_m is None:
        key, count = next(iter(counts.items()))
        raise BadInputError(f"{key.replace('_', '-')} {count} needs the room's size; add it, as in --floor 60x40m")
    following: dict[str, float] = {}
    if is_room(settings):
        if "sensor_count" not in counts:
            counts["sensor_count"] = _sensors_in_room(settings["sensor_density_per_m2"], floor_m)
            following["sensor_count"] = counts["sensor_count"]
        _require_room_size(counts["beacon_count"], counts["sensor_count"], settings["sectors"])
    return following | {DENSITY_OF_COUNT[key]: count / math.prod(floor_m) for key, count in counts.items()}


def most_beacons(sensors: int, sectors: int) -> int:
    """That a room with these may have."""
    return min(MAX_ROOM_NODES["beacon"], MAX_ROOM_PAIRS // sensors, MAX_BEAMS // sectors)


def _sensors_in_room(density_per_m2: float, floor_m: tuple[float, float]) -> int:
    count = nearest_count(density_per_m2, floor_m)
    if count > MAX_ROOM_NODES["sensor"]:
        cause = f"sensor-density {density_per_m2:g} /m2 makes {count:,} sensors in this room"
        limit = f"past the limit of {MAX_ROOM_NODES['sensor']:,}"
        raise BadInputError(f"{cause}, {limit}; give their number as --sensor-count, in place of the density")
    return count


def _require_room_size(beacons: int, sensors: int, sectors: int) -> None:
    if beacons * sensors > MAX_ROOM_PAIRS:
        raise BadInputError(
            f"{beacons:,} beacons and {sensors:,} sensors are past a room's limit of {MAX_ROOM_PAIRS:,} pairs; "
            "give a lower --sensor-count, split the room into parts, or give --beacon-density in place of the count"
        )
    require_few_beams(beacons, sectors)
