"""Rows that hold two positions, such as a wall's ends or a link's."""

import re
from collections.abc import Mapping

from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.tables.choice import Choice, found_index
from adwpt_cli.inputs.tables.table import Table

AXES = ("x", "y", "z", "lon", "lat")
End = dict[str, tuple[int, str]]
"""By axis: its column, and a plain heading with that column's unit."""


def end_columns(header: list[str], marks: str | None) -> End:
    """The coordinates whose headings hold one of these words or numbers, as in `x1` or `Start X (ft)`; or else none."""
    end: End = {}
    for index, text in enumerate(header):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d_])(?=\d)|(?<=\d)(?=[^\W\d_])|_", " ", text[:100])
        rest, count = re.subn(rf"(?i)\b({marks})\b", " ", spaced) if marks else (text, 1)
        if count == 1 and (axis := meaning(rest).role) in AXES and axis not in end:
            end[str(axis)] = index, _plain(str(axis), meaning(rest).unit)
    return end


def named_end(table: Table, choice: Choice, roles: Mapping[str, str]) -> End:
    """What --columns names. `roles` has the role for each axis."""
    end: End = {}
    for axis, role in roles.items():
        if (index := found_index(table, choice.get(role, "none"))) is not None:
            texts = (f"x {choice[role][choice[role].find('(') :]}", *(table.header or [])[index : index + 1])
            end[axis] = index, _plain(axis, next(filter(None, (meaning(text).unit for text in texts)), None))
    return end


def is_placed(end: End) -> bool:
    return end.keys() >= {"x", "y"} or end.keys() >= {"lon", "lat"}


def _plain(axis: str, unit: str | None) -> str:
    return f"{axis} ({unit})" if unit else axis
