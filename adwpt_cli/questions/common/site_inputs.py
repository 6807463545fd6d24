"""The files of a question about known positions."""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import DENSITY_KEYS, Scenario
from adwpt_cli.inputs.positions.floor_plan import FloorPlan, read_plan
from adwpt_cli.inputs.positions.sources import Source


def floor_plan(scenario: Scenario, given: Mapping[str, Any], typed: Collection[str]) -> FloorPlan:
    """`given` has the question's options. `typed` has the keys that came from flags."""
    sources: dict[str, Source | None] = {}
    for kind in ("sensor", "beacon", "mount"):
        if f"{kind}s" in given:
            prefix, key = ("", "sensor_height_m") if kind == "sensor" else ("beacon_", "beacon_height_m")
            # Where beacons are being added, the flag is for the new ones.
            is_typed = key in typed and not (kind == "beacon" and "mounts" in given)
            source = Source(given[f"{kind}s"], given[f"{prefix}columns"], getattr(scenario, key), is_typed)
            sources[kind] = None if source.places is None else source
    plan = read_plan(sources)
    if set(typed) & set(DENSITY_KEYS):
        message = "a site's densities follow from its positions; those given were not used"
        plan.warnings.append(Caution("density_not_used", message))
    if "floor_m" in typed and scenario.floor_m:
        plan.warnings.append(
            Caution("input_not_used", "a site's floor follows from its positions; --floor was not used")
        )
    return plan
