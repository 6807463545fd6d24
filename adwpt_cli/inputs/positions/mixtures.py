"""Several floors, or several kinds of device, in one file: by a column's heading, or by where the nodes lie."""

import re

import numpy as np
from scipy.spatial import KDTree

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.positions.columns import FLOOR_WORDS, meaning
from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.selection import comparable, values_in
from adwpt_cli.inputs.tables.table import Table, cell_at

_MEASURE = re.compile(r"-?\d*[.,]\d+|-\d\d+|\d{5,}")
"""No floor is called so, but a height above it, its area or a noise floor may be."""
_MOST_GROUPS, _MOST_COMPARED = 50, 200_000
_TWIN_RATIO, _TWIN_SHARE = 0.25, 0.5
_HEIGHT_WEIGHT = 10
"""Nodes on the shelves of one rack are no twins."""


def column_role(table: Table, index: int) -> str | None:
    """`floor` or `role`, if the column is one of those. The word for a floor may stand anywhere in its heading."""
    text = cell_at(table.header or [], index)
    if role := meaning(text).role:
        return role if role in ("floor", "role") else None
    heading = parsed_heading(text, frozenset())
    # Too many other things have a level.
    if {*heading.words, *heading.remarks} & set(FLOOR_WORDS) - {"level"}:
        values = values_in(table, index)
        if 2 * len(values) <= len(table.rows) + 2 and not any(map(_MEASURE.fullmatch, map(comparable, values))):
            return "floor"
    return None


def unchosen(table: Table, settled: set[int], prefix: str, kind: str) -> list[Caution]:
    """For a column of floors or of roles that has several values, and that nothing chose on."""
    warnings: dict[str, Caution] = {}
    for index, text in enumerate(table.header or ()):
        role = None if index in settled else column_role(table, index)
        values = [value for value in values_in(table, index) if value] if role else []
        if len(set(map(comparable, values))) > 1:
            start = f"{table.name}: {quoted(text)} has several values ({listed([quoted(each, 20) for each in values])})"
            fix = choice_advice(table, index, prefix)
            if role == "floor":
                warnings.setdefault(role, Caution("several_floors", f"{start}, and all count as one room; {fix}"))
            else:
                warnings.setdefault("role", Caution("mixed_roles", f"{start}, and all count as {kind}s; {fix}"))
    return list(warnings.values())


def choice_advice(table: Table, index: int, prefix: str) -> str:
    column = cell_at(table.header or [], index) or index + 1
    return f"choose with --where {quoted(f'{prefix}{column}={next(filter(None, values_in(table, index)))}', 200)}"


def stacks(table: Table, index: int, positions_m: Floats) -> bool:
    """Whether the column's groups lie on top of each other: most nodes are far nearer to another group's."""
    values = values_in(table, index)
    if not 2 <= len(values) <= min(_MOST_GROUPS, len(table.rows) / 2) or len(values) * len(table.rows) > _MOST_COMPARED:
        return False
    cells, places_m = np.array([cell_at(cells, index) for _, cells in table.rows]), positions_m * (1, 1, _HEIGHT_WEIGHT)
    twins = 0
    for value in values:
        own_m, others_m = places_m[cells == value], places_m[cells != value]
        if len(own_m) > 1:
            twins += np.sum(KDTree(others_m).query(own_m)[0] < _TWIN_RATIO * KDTree(own_m).query(own_m, 2)[0][:, 1])
    return bool(twins >= _TWIN_SHARE * len(cells))
