"""The files that a question was given: opened as the options say, and laid over each other."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from adwpt_cli.core.errors import WHOLE, BadInputError, listed_whole, quoted
from adwpt_cli.core.limits import require_site_size
from adwpt_cli.core.site.layout import require_grid_size
from adwpt_cli.inputs.drawings.projection import local_projection
from adwpt_cli.inputs.file_options import FileOptions, FileRules, Texts
from adwpt_cli.inputs.position_table import Opened, Places
from adwpt_cli.inputs.positions import columns
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES
from adwpt_cli.inputs.positions.formats import position_table
from adwpt_cli.inputs.positions.frames import Projection, in_metres, shared_frame
from adwpt_cli.inputs.positions.length_units import with_units_settled
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.tables.table import MAX_ROWS, require_few_rows
from adwpt_cli.inputs.walls import lines
from adwpt_cli.inputs.walls.segments import Lines, line_file, lines_of
from adwpt_cli.inputs.walls.wall_file import parse_kinds

LINE_KINDS = ("wall", "outline")
_SAMPLED_ROWS = 10_000


@dataclass(frozen=True, kw_only=True)
class Files(ABC):
    """The files of one question, each a path or an array, and the options for reading them."""

    walls: Places | None = None
    wall_kind: Texts = ()
    options: FileOptions = field(default_factory=FileOptions)
    beacon_options: FileOptions = field(default_factory=FileOptions)

    @property
    @abstractmethod
    def by_kind(self) -> dict[str, Places | None]:
        """All that the question knows, with its main file first."""


class GivenFiles:
    """Those files that were given, with the rules for each. `main_roles` are those of the main file's columns."""

    def __init__(self, files: Files, origin: Origin, main_roles: Sequence[str]) -> None:
        main = next(iter(files.by_kind))
        self.places: dict[str, Any] = {
            kind: each for kind, each in files.by_kind.items() if each is not None or kind == main
        }
        if isinstance(files.walls, str) and files.walls.casefold() == "none":
            del self.places["wall"]
        if files.wall_kind and "wall" not in self.places and not origin.is_inherited("wall_kind"):
            raise BadInputError("--wall-kind gives the loss of a kind of wall; give --walls FILE too, or drop it")
        self.wall_kinds = parse_kinds(files.wall_kind)
        roles: dict[str, Sequence[str]] = {
            kind: lines.ROLES if kind in LINE_KINDS else columns.ROLES for kind in self.places
        }
        roles[main] = main_roles
        saved_options = origin.saved.options if origin.saved else {}
        self.rules = FileRules(roles, files.options, files.beacon_options, saved_options)

    def opened(self, most_nodes: Mapping[str, int]) -> Opened:
        """The nodes of the kinds that have such a limit, and then the lines."""
        files: Opened = {}
        rules = self.rules
        for kind, places in self.places.items():
            reading = rules.reading(kind)
            if kind in LINE_KINDS:
                table = lines.line_table(places, reading, kind, self.wall_kinds if kind == "wall" else ())
                reading = rules.fitted(kind, table)
                files[kind] = lines.corner_table(table, reading, kind), reading
            elif kind in most_nodes:
                may_shrink = "sensor" in most_nodes and (reading.where or reading.skips_unplaced)
                table = position_table(places, reading, kind, MAX_ROWS if may_shrink else most_nodes[kind])
                files[kind] = table, rules.fitted(kind, table, table.is_own_list)
                if kind != "sensor" and _is_same_file(places, self.places.get("sensor")):
                    _refuse_sensors_layer(kind, files)
        rules.require_effect()
        return files


def _is_same_file(*places: object) -> bool:
    paths = [os.path.realpath(each) for each in places if isinstance(each, str | os.PathLike)]
    return len(paths) == 2 and paths[0] == paths[1]


def _refuse_sensors_layer(kind: str, files: Opened) -> None:
    """One layer is read twice only if the user names it, or tells its rows apart."""
    table, reading = files[kind]
    sensors, of_sensors = files["sensor"]
    is_unchosen = reading.where in ({}, of_sensors.where) and "layer" not in reading.where
    if is_unchosen and set(table.layers) & set(sensors.layers):
        fix = f"it has no other, so put them on a layer of their own and give --where {reading.prefix}layer=NAME"
        if others := table.other_layers:
            choice = quoted(f"{reading.prefix}layer={others[0]}", WHOLE)
            fix = f"choose among {listed_whole(others)} with --where {choice}"
        cause = f"the layer {quoted(table.layers[0], 30)} holds the sensors, not the {kind}s"
        raise BadInputError(f"{table.name}: {cause}; {fix}")


@dataclass(frozen=True)
class Overlay:
    """Files in one frame, in metres, by their kind."""

    positions: dict[str, Positions]
    lines: dict[str, Lines]
    projection: Projection

    def reading(self, kind: str) -> dict[str, Any] | None:
        """How a file was read, for the result."""
        if (read := self.positions.get(kind)) is None:
            return None
        table = read.file.table
        plan_m = self.lines[kind].segments_m if kind in self.lines else read.plan
        extent_m = {f"extent_{name}_m": float(np.ptp(plan_m[..., axis])) for axis, name in enumerate("xy")}
        found = {"columns": {}, "count": len(plan_m), **extent_m, "notes": table.notes}
        if kind in self.lines:
            return found
        notes = table.notes + ["Degrees became metres east and north of the site's centre."] * bool(self.projection)
        names = {role: table.column_name(index) for role, index in read.columns.items()}
        return found | {"columns": names, "notes": notes, "unplaced_ids": read.unplaced_ids}


def laid_over(opened: Opened, centre: str, grid_m: float | None = None) -> Overlay:
    """Degrees become metres around the nodes of the kind `centre`. `grid_m` is the spacing of beacons to come."""
    opened = with_units_settled(opened)
    files = {kind: (line_file if kind in LINE_KINDS else PositionFile)(*each, kind) for kind, each in opened.items()}
    frame = shared_frame(*files.values())

    def require_size(kind: str, count: int) -> None:
        """A grid over all sensors is no smaller than one over a sample."""
        if kind in LINE_KINDS:
            require_few_rows(files[kind].name, count // 2, "segment", lines.most_segments(kind))
        elif kind == "sensor":
            require_site_size(len(files["beacon"].table.rows) if "beacon" in files else 0, count)
            if grid_m and count > 10 * _SAMPLED_ROWS and frame != DEGREE_ROLES:
                require_grid_size(np.ptp(files[kind].sample(_SAMPLED_ROWS).read(frame).plan, axis=0), grid_m, count)

    order = sorted(files, key=lambda kind: (kind in LINE_KINDS, kind == "sensor"))
    read = {kind: files[kind].read(frame, partial(require_size, kind)) for kind in order}
    plan = read[centre].plan if centre == "sensor" else np.unique(read[centre].plan, axis=0)
    projection = local_projection(plan) if frame == DEGREE_ROLES else None
    positions = {kind: in_metres(read[kind], projection) for kind in files}
    joined = {kind: lines_of(positions[kind], opened[kind][1]) for kind in files if kind in LINE_KINDS}
    return Overlay(positions, joined, projection)
