"""Rows that hold two positions, such as a wall's ends or a link's."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from adwpt_cli.inputs.positions.columns import PLACE_ROLES, meaning
from adwpt_cli.inputs.tables.choice import Choice, found_index
from adwpt_cli.inputs.tables.roles import columns_for
from adwpt_cli.inputs.tables.table import Table

AXES = ("x", "y", "z", "lon", "lat")
End = dict[str, tuple[int, str]]
"""By axis: its column, and a plain heading with that column's unit."""


def end_columns(
    table: Table, marks: str | None, roles: Mapping[str, str], flag: str | None, taken: Collection[int] = ()
) -> End:
    """The coordinates whose headings hold one of these words or numbers, as in `x1` or `Start X (ft)`; or else none.

    `roles` has the role for each axis. With no `flag` to advise, it asks nothing.
    """
    wanted = {name: replace(PLACE_ROLES[axis], is_optional=flag is None, marks=marks) for axis, name in roles.items()}
    found = ((wanted[name], index) for name, index in columns_for(table, wanted, {}, flag or "", taken=taken).items())
    return {role.words: (index, plain_heading(role.words, role.unit(table.heading(index)))) for role, index in found}


def named_end(table: Table, choice: Choice, roles: Mapping[str, str]) -> End:
    """What --columns names. `roles` has the role for each axis."""
    end: End = {}
    for axis, role in roles.items():
        if (index := found_index(table, choice.get(role, "none"))) is not None:
            texts = (f"x {choice[role][choice[role].find('(') :]}", table.heading(index))
            end[axis] = index, plain_heading(axis, next(filter(None, (meaning(text).unit for text in texts)), None))
    return end


def is_placed(end: End) -> bool:
    return end.keys() >= {"x", "y"} or end.keys() >= {"lon", "lat"}


def plain_heading(axis: str, unit: str | None) -> str:
    return f"{axis} ({unit})" if unit else axis
