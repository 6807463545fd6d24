"""The beacons of `site`: a grid where no file has them, and whose radius counts."""

from dataclasses import replace

import numpy as np

from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.files import member
from adwpt_cli.inputs.positions.position_file import PositionFile
from adwpt_cli.inputs.scenarios.saved_result import Origin, SavedResult
from adwpt_cli.questions.site.floor import GivenFloor

_SAME_PLACE_M = 0.005


def with_radii_settled(
    scenario: Scenario, beacons: Nodes, file: PositionFile | None, origin: Origin, saved: SavedResult | None
) -> tuple[Scenario, Nodes]:
    """A typed radius wins over the beacons' own, and those over a scenario file's.

    A saved result's radii that were one common radius are that again.
    """
    if "radius_m" in origin.typed or _overrode_own_radii(saved):
        return scenario, replace(beacons, radii_m=None)
    if beacons.radii_m is None:
        return scenario, beacons
    if file and file.table.saved and file.table.saved["radius_m"] is not None and not np.ptp(beacons.radii_m):
        return scenario.replace(radius_m=float(beacons.radii_m[0])), replace(beacons, radii_m=None)
    return scenario.replace(radius_m=None), beacons


def _overrode_own_radii(saved: SavedResult | None) -> bool:
    """Whether a saved site had --radius typed over the radii in its beacons' file."""
    return bool(saved and "radius_m" in saved.inputs and member(saved.result, "beacon_file", "columns", "radius"))


def grid_beacons(floor: GivenFloor, spacing_m: float, saved: SavedResult | None) -> tuple[Nodes, list[CodedWarning]]:
    """A saved grid stays as it was, even if that is near a wall. Where it cannot, there is a warning."""
    cells = (floor.sensors, spacing_m, floor.plan.laid_height_m)
    if not (nodes := floor.building.grid(*cells)):
        cause = f"a grid of {spacing_m:g} m has no beacon inside the outline and off the walls"
        raise BadInputError(f"{cause}; give a finer one")
    if saved is None or spacing_m != saved.options.get("beacon_grid_m"):
        return nodes, []
    before_m = [place[:2] for place in saved.places_m("beacons")]
    for each in (nodes, replace(floor.building, walls=None).grid(*cells)):
        if len(each) == len(before_m) and np.allclose(each.positions_m[:, :2], before_m, rtol=0, atol=_SAME_PLACE_M):
            return each, []
    message = (
        f"the grid was laid anew over these sensors, with {len(nodes):,} beacons that are not the "
        f"{len(before_m):,} in {saved.name}; to keep those, give that file to --beacons too"
    )
    return nodes, [CodedWarning("beacons_differ_from_saved", message)]
