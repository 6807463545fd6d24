"""The files of a question about known positions."""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.limits import MAX_NODES, MAX_PLACED_NODES
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import DENSITY_KEYS, Scenario
from adwpt_cli.inputs.positions.floor_plan import FloorPlan, read_plan
from adwpt_cli.inputs.positions.sources import Source, reading_of


def floor_plan(scenario: Scenario, given: Mapping[str, Any], typed: Collection[str]) -> FloorPlan:
    """`given` has the question's options. `typed` has the keys that came from flags."""
    is_placing = "mounts" in given
    most = MAX_PLACED_NODES if is_placing else MAX_NODES
    sources: dict[str, Source | None] = {}
    for kind, count in most.items():
        key = "sensor_height_m" if kind == "sensor" else "beacon_height_m"
        # Where beacons are being added, the flag is for the new ones.
        is_typed = key in typed and not (kind == "beacon" and is_placing)
        places = given[f"{kind}s"]
        sources[kind] = (
            None if places is None and kind != "sensor" else Source(places, count, getattr(scenario, key), is_typed)
        )
    plan = read_plan(sources, reading_of(given), reading_of(given, "beacon_"))
    if set(typed) & set(DENSITY_KEYS):
        message = "a site's densities follow from its positions; those given were not used"
        plan.warnings.append(Caution("density_not_used", message))
    if "floor_m" in typed and scenario.floor_m:
        plan.warnings.append(
            Caution("input_not_used", "a site's floor follows from its positions; --floor was not used")
        )
    return plan
