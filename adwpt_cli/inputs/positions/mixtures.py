"""Several floors, or several kinds of device, in one file: by a column's heading, or by where the nodes lie."""

import re
from collections.abc import Collection

import numpy as np
from scipy.spatial import KDTree

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import WHOLE, listed_whole, quoted
from adwpt_cli.inputs.positions.columns import FLOOR_WORDS, meaning
from adwpt_cli.inputs.tables.choice import comparable
from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.table import Table

_MEASURE = re.compile(r"-?\d*[.,]\d+|-\d\d+|\d{5,}")
"""No floor is called so, but a height above it, its area or a noise floor may be."""
_SIGNAL = re.compile(r"-\d\d+([.,]\d+)?")
"""A `level` of that kind is a reading."""
_FLOOR_SEPARATOR = re.compile(r"\s*(?:[;,|/&+]| and )\s*")
_FLOOR_SPAN = re.compile(r"(-?\d{1,3}) ?(?:-|–|\.\.|to) ?(-?\d{1,3})")
_SITE = re.compile(r"^group |\b(site|location|building|campus|testbed|deployment|facility|plant|city)\b")
_MOST_GROUPS = 50
_MOST_COMPARED = 200_000
_STACKED_RATIO = 0.25
_STACKED_SHARE = 0.5
_HEIGHT_WEIGHT = 10
"""Nodes on the shelves of one rack are not stacked floors."""


def column_role(table: Table, index: int) -> str | None:
    """`floor` or `role`, if the column is one of those. The word for a floor may stand anywhere in its heading."""
    text = table.heading(index)
    if role := meaning(text).role:
        is_reading = role == "floor" and any(map(_SIGNAL.fullmatch, table.values(index)))
        return role if role in ("floor", "role") and not is_reading else None
    heading = parsed_heading(text, frozenset())
    # Too many other things have a level.
    if {*heading.words, *heading.asides} & set(FLOOR_WORDS) - {"level"}:
        values = table.values(index)
        if 2 * len(values) <= len(table.rows) + 2 and not any(map(_MEASURE.fullmatch, map(comparable, values))):
            return "floor"
    return None


def warn_of_mixed_rows(table: Table, settled: Collection[int], prefix: str, kind: str | None = None) -> None:
    """For a column of floors with several values; for a `kind` of node, also for one of roles.

    `settled` has the columns that are read, or were chosen on.
    """
    if text := _unchosen(table, floor_columns(table), settled, prefix, "one floor"):
        table.warn("several_floors", text)
    of_roles = [index for index in range(len(table.header)) if kind and column_role(table, index) == "role"]
    if text := _unchosen(table, of_roles, settled, prefix, f"{kind}s"):
        table.warn("mixed_roles", text)


def _unchosen(table: Table, indices: list[int], settled: Collection[int], prefix: str, outcome: str) -> str | None:
    for index in indices:
        values = [] if index in settled else list(filter(None, table.values(index)))
        if len(set(map(comparable, values))) > 1:
            cause = f"{quoted(table.heading(index))} has several values ({listed_whole(values)})"
            return f"{cause}, and all count as {outcome}; {choice_advice(table, index, prefix)}"
    return None


def floor_columns(table: Table) -> list[int]:
    """The likeliest first. Beside `floorId`, `numberOnFloor` holds no floors; a `level` may be a shelf's."""
    header = table.header
    found = [index for index in range(len(header)) if column_role(table, index) == "floor"]
    plain = [index for index in found if meaning(header[index]).role == "floor"]
    if any("level" not in header[index].casefold() for index in plain):
        return sorted(plain, key=lambda index: "level" in header[index].casefold())
    return sorted(found, key=lambda index: (index not in plain, len(table.values(index))))


def choice_advice(table: Table, index: int, prefix: str) -> str:
    column = table.heading(index) or index + 1
    values = list(filter(None, table.values(index)))
    example = min(values, key=lambda value: len(floors_in(value)))
    return f"choose with --where {quoted(f'{prefix}{column}={example}', WHOLE)}"


def floors_in(cell: str) -> set[str]:
    """A wall may stand on several: `0;1`, `[0, 1]` or `0-2`."""
    floors = {comparable(cell)}
    for part in _FLOOR_SEPARATOR.split(cell.strip("[]")):
        span = _FLOOR_SPAN.fullmatch(part)
        floors |= set(map(str, range(int(span[1]), int(span[2]) + 1))) if span else {comparable(part)}
    return floors


def stacks(table: Table, index: int, positions_m: Floats) -> bool:
    """Whether the column's groups lie on top of each other: most nodes are far nearer to another group's.

    Under the name of a site, or as lists of their own, it is enough that the groups cover the same ground.
    """
    values = table.values(index) if 2 * len(table.rows) <= _MOST_COMPARED else []
    if not 2 <= len(values) <= min(_MOST_GROUPS, len(table.rows) / 2) or len(values) * len(table.rows) > _MOST_COMPARED:
        return False
    cells = np.array(table.column(index))
    places_m = positions_m * (1, 1, _HEIGHT_WEIGHT)
    words = parsed_heading(table.heading(index), frozenset()).words
    if _SITE.search(" ".join(words)) and _overlap([positions_m[cells == value, :2] for value in values if value]):
        return True
    count = 0
    for value in values:
        own_m = places_m[cells == value]
        others_m = places_m[cells != value]
        if len(own_m) > 1:
            count += np.sum(KDTree(others_m).query(own_m)[0] < _STACKED_RATIO * KDTree(own_m).query(own_m, 2)[0][:, 1])
    return bool(count >= _STACKED_SHARE * len(cells))


def _overlap(groups_m: list[Floats]) -> bool:
    """Whether most pairs of groups share half of the smaller one's rectangle. Rooms in one frame do not."""
    lows_m, highs_m = (np.array([edge(each_m, axis=0) for each_m in groups_m]) for edge in (np.min, np.max))
    areas_m2 = (highs_m - lows_m).prod(axis=1)
    shared_m2 = (np.minimum(highs_m, highs_m[:, None]) - np.maximum(lows_m, lows_m[:, None])).clip(0).prod(axis=2)
    overlaps = (shared_m2 > np.minimum(areas_m2, areas_m2[:, None]) / 2)[np.triu_indices(len(groups_m), 1)]
    return bool(2 * overlaps.sum() > len(overlaps))
