"""The columns of a file with no header: x y, id x y, x y z or id x y z."""

import re

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.tables.table import Table, is_number

_ID_GAPS = 1.5
"""Whole numbers pass for ids if they span less than this many times their count."""
_SURVEYORS_SIZE = re.compile(r"-?\d{4,}[.,]\d")


def columns_by_order(table: Table, has_named_id: bool, flag: str) -> tuple[dict[str, int], list[Caution]]:
    rows = [cells for _, cells in table.rows if not cells[0].startswith("#")] or [table.rows[0][1]]
    numeric = next((index for index, cell in enumerate(rows[0][2:], 2) if cell and not is_number(cell)), len(rows[0]))
    has_id = has_named_id or (numeric > 2 and _starts_with_ids(table.name, [cells[0] for cells in rows], numeric, flag))
    roles = ("id", "x", "y", "z") if has_id else ("x", "y", "z")
    if numeric > len(roles):
        raise BadInputError(
            f"{table.name} has {numeric} columns and no header; say which is which, as in {flag}id=1,x=2,y=3"
        )
    table.notes.append("It has no header, so the columns were taken by their order.")
    warnings = []
    if numeric == 4 and (len(rows[0]) > 4 or any(map(_SURVEYORS_SIZE.match, rows[0][1:3]))):
        message = (
            f"{table.name}: the order id, x, y, height was assumed, but this may be a surveyor's point, northing, "
            f"easting, elevation; then give {flag}id=1,x=3,y=2"
        )
        warnings.append(Caution("column_order_assumed", message))
    return dict(zip(roles, range(numeric), strict=False)), warnings


def _starts_with_ids(name: str, firsts: list[str], width: int, flag: str) -> bool:
    if width > 3 or sum(not is_number(cell) or bool(re.match(r"0\d", cell)) for cell in firsts) > len(firsts) / 2:
        return True
    if not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in firsts) or len(set(firsts)) < len(firsts):
        return False
    numbers = sorted(map(int, firsts))
    if numbers[-1] - numbers[0] < _ID_GAPS * len(numbers) and (len(numbers) > 1 or numbers[0] == 1):
        return True
    raise BadInputError(
        f"{name} has no header, and its columns could be id, x, y or x, y, z; "
        f"choose with {flag}id=1,x=2,y=3 or {flag}x=1,y=2,z=3"
    )
