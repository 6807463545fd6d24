"""The files of a floor plan, each opened as the options say."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adwpt_cli.core.errors import WHOLE, BadInputError, listed_whole, quoted
from adwpt_cli.core.limits import MAX_NODES, MAX_PLACED_NODES
from adwpt_cli.inputs.file_options import FileOptions, FileRules, Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.columns import ROLES
from adwpt_cli.inputs.positions.formats import Places, position_table
from adwpt_cli.inputs.positions.length_units import Opened, with_units_settled
from adwpt_cli.inputs.tables.table import MAX_ROWS
from adwpt_cli.inputs.walls import lines
from adwpt_cli.inputs.walls.segments import opened_lines


@dataclass(frozen=True)
class PlanFiles:
    """The files of a floor plan, and how to read them."""

    sensors: Places
    beacons: Places | None
    mounts: Places | None
    walls: Places | None
    wall_kinds: Mapping[str, float]
    outline: Places | None
    options: FileOptions
    beacon_options: FileOptions
    is_for_placing: bool
    grid_spacing_m: float | None = None

    @property
    def by_kind(self) -> dict[str, Places]:
        others = {"beacon": self.beacons, "mount": self.mounts}
        return {"sensor": self.sensors} | {kind: places for kind, places in others.items() if places is not None}

    @property
    def lines_by_kind(self) -> dict[str, Places]:
        return {
            kind: places for kind, places in (("wall", self.walls), ("outline", self.outline)) if places is not None
        }

    @property
    def most_nodes(self) -> Mapping[str, int]:
        """By the kinds of node that the question knows."""
        return MAX_PLACED_NODES if self.is_for_placing else MAX_NODES

    @property
    def laid_pattern(self) -> str | None:
        """What new beacons are laid on, if no file has their places."""
        if self.is_for_placing:
            return "lattice" if self.mounts is None else None
        return "beacon grid" if self.beacons is None else None

    def rules(self, saved_options: Mapping[str, Any] | None) -> FileRules:
        roles: dict[str, Sequence[str]] = dict.fromkeys(self.by_kind, ROLES)
        return FileRules(
            roles | dict.fromkeys(self.lines_by_kind, lines.ROLES), self.options, self.beacon_options, saved_options
        )


def opened(plan: PlanFiles, rules: FileRules) -> Opened:
    files: Opened = {}
    for kind, places in plan.by_kind.items():
        reading = rules.reading(kind)
        may_shrink = reading.where or reading.skips_unplaced
        source = position_table(places, reading, kind, MAX_ROWS if may_shrink else plan.most_nodes[kind])
        files[kind] = source, rules.fitted(kind, source.table, source.is_own_list)
        if kind != "sensor" and _is_same_file(places, plan.sensors):
            _refuse_sensors_layer(kind, *files[kind], files["sensor"])
    files |= {kind: opened_lines(places, kind, rules, plan.wall_kinds) for kind, places in plan.lines_by_kind.items()}
    rules.require_effect()
    return with_units_settled(files)


def _is_same_file(first: Places, second: Places) -> bool:
    paths = [os.path.realpath(each) for each in (first, second) if isinstance(each, str | os.PathLike)]
    return len(paths) == 2 and paths[0] == paths[1]


def _refuse_sensors_layer(
    kind: str, source: PositionTable, reading: Reading, sensors: tuple[PositionTable, Reading]
) -> None:
    """One layer serves twice only if the user tells its rows apart."""
    if set(source.layers) & set(sensors[0].layers) and (not reading.where or reading.where == sensors[1].where):
        if "layer" in reading.where:
            return
        others = source.other_layers
        fix = (
            f"choose among {listed_whole(others)} with --where {quoted(f'{reading.prefix}layer={others[0]}', WHOLE)}"
            if others
            else f"it has no other, so put them on a layer of their own and give --where {reading.prefix}layer=NAME"
        )
        raise BadInputError(
            f"{source.table.name}: the layer {quoted(source.layers[0], 30)} holds the sensors, not the {kind}s; {fix}"
        )
