"""Which radius counts, among a flag, a scenario file, a saved result and the beacons' own file."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from adwpt_cli.commands.command import Command
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.origin import Origin
from adwpt_cli.inputs.saved_result import SavedResult


def refuse_typed_radius(question: Command, typed: Collection[str]) -> None:
    if "radius_m" in typed and "radius_m" in question.chosen:
        raise BadInputError(f"{question.name} finds the radius itself; drop --radius, or try one with `adwpt ccdf`")


def takes_radius_from_file(question: Command, saved: SavedResult | None) -> bool:
    """A command that seeks the radius takes one only from its own result, and only if it was held there."""
    return not question.seeks_radius or (
        saved is not None and saved.question == question and "radius_m" in saved.inputs
    )


def with_radii_settled(
    scenario: Scenario, beacons: Nodes, has_one_radius: bool, origin: Origin
) -> tuple[Scenario, Nodes]:
    """For evaluating a site: a typed radius wins over the beacons' own, and those over a scenario file's.

    `has_one_radius` is true of a saved result whose radii were one common radius, which they then are again.
    """
    if "radius_m" in origin.typed or _overrode_own_radii(origin.saved):
        return scenario, replace(beacons, radii_m=None)
    if beacons.radii_m is None:
        return scenario, beacons
    if has_one_radius and not np.ptp(beacons.radii_m):
        return scenario.replace(radius_m=float(beacons.radii_m[0])), replace(beacons, radii_m=None)
    return scenario.replace(radius_m=None), beacons


def _overrode_own_radii(saved: SavedResult | None) -> bool:
    """Whether it evaluated a site, with --radius typed over the radii in its beacons' file."""
    if saved is None or saved.question is None or saved.question.seeks_radius or "radius_m" not in saved.inputs:
        return False
    file = saved.result.get("beacon_file")
    columns = file.get("columns") if isinstance(file, dict) else None
    return isinstance(columns, dict) and "radius" in columns
