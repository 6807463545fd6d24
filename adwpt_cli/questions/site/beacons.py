"""The beacons of `site`: a grid where no file has them, whose radius counts, and where a panel faces."""

from dataclasses import replace

import numpy as np

from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.patterns import is_panel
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
    listed_result = file.table.saved if file else None
    had_common_radius = listed_result and listed_result["radius_m"] is not None
    if had_common_radius and not np.ptp(beacons.radii_m):
        return scenario.replace(radius_m=float(beacons.radii_m[0])), replace(beacons, radii_m=None)
    return scenario.replace(radius_m=None), beacons


def _overrode_own_radii(saved: SavedResult | None) -> bool:
    """Whether a saved site had --radius typed over the radii in its beacons' file."""
    return bool(saved and "radius_m" in saved.inputs and member(saved.result, "beacon_file", "columns", "radius"))


def panel_notes(scenario: Scenario, file: PositionFile | None) -> tuple[str, ...]:
    """Say which way a fixed panel faces, unless a plan has set its rotation."""
    if not is_panel(scenario) or (file and file.table.is_own_list):
        return ()
    return (
        "a beacon with one sector faces its rotation plus 180°, anticlockwise from +x (east); "
        "so a rotation of 0, or none, faces west, and 180 faces east",
    )


def grid_beacons(floor: GivenFloor, spacing_m: float, saved: SavedResult | None) -> tuple[Nodes, list[CodedWarning]]:
    """A saved grid stays as it was, even if that is near a wall. Where it cannot, there is a warning."""
    height_m = floor.plan.laid_height_m
    nodes = floor.building.grid(floor.sensors, spacing_m, height_m)
    if not nodes:
        raise BadInputError(
            f"a grid of {spacing_m:g} m has no beacon inside the outline and off the walls; give a finer one"
        )
    if saved is None or spacing_m != saved.options.get("beacon_grid_m"):
        return nodes, []
    saved_m = [(x, y) for x, y, _ in saved.places_m("beacons")]
    if _lie_at(nodes, saved_m):
        return nodes, []
    ignoring_walls = replace(floor.building, walls=None).grid(floor.sensors, spacing_m, height_m)
    if _lie_at(ignoring_walls, saved_m):
        return ignoring_walls, []
    message = (
        f"the grid was laid anew over these sensors, with {len(nodes):,} beacons that are not the "
        f"{len(saved_m):,} in {saved.name}; to keep those, give that file to --beacons too"
    )
    return nodes, [CodedWarning("beacons_differ_from_saved", message)]


def _lie_at(nodes: Nodes, places_m: list[tuple[float, float]]) -> bool:
    return len(nodes) == len(places_m) and np.allclose(nodes.positions_m[:, :2], places_m, rtol=0, atol=_SAME_PLACE_M)
