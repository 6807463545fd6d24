"""Columns that hold a whole position in one cell: "47.3, 9.1", [1.5, 2, 1.2], or POINT (9.1 47.3)."""

import re

import numpy as np

from adwpt_cli.inputs.drawings.projection import looks_like_degrees
from adwpt_cli.inputs.tables.table import HEAD_ROWS, Row, Table, cell_at

_NUMBER = r"([+-]?\d{1,12}(?:\.\d{1,20})?(?:[eE][+-]?\d{1,2})?)"
_WKT = rf"(?i:SRID=\d+;)?(?i:POINT)\s*Z?\s*\(\s*{_NUMBER}\s+{_NUMBER}(?:\s+{_NUMBER})?\s*\)"
# A bare 12,5 is one number with a decimal comma.
_LIST = rf"(?!-?\d+,\d+$|-?[\d,]+\.?\d*$|-?[\d.]+,\d+$)[(\[]? ?{_NUMBER}[,;]\s*{_NUMBER}(?:[,;]\s*{_NUMBER})? ?[)\]]?"
PACKED = re.compile(f"{_WKT}|{_LIST}")
_DEGREE_WORDS = re.compile(r"lat.*(lon|lng)|(lon|lng).*lat|gps", re.IGNORECASE)
_NAMES_EAST_FIRST = re.compile(r"(lon|lng).*\n.*lat|east.*\n.*north|x.*\n.*y", re.IGNORECASE)
_LONGITUDE_FIRST = re.compile(r"(lon|lng).*lat|coordinates$", re.IGNORECASE)


def unpack(table: Table) -> None:
    """Gives each packed column's numbers columns of their own, such as position.x or Location.lat."""
    if not any(PACKED.fullmatch(cell) for _, cells in table.rows[:HEAD_ROWS] for cell in cells):
        return
    table.header = table.header or ["position" if PACKED.fullmatch(cell) else "name" for cell in table.rows[0][1]]
    for index, name in enumerate(list(table.header)):
        found = [(PACKED.fullmatch(cell), cell) for cell in table.column(index)]
        if sample := next((cell for each, cell in found if each), None):
            parts = [list(filter(None, each.groups())) if each else [cell] * 2 for each, cell in found]
            _add_columns(table, name, parts, sample)


def _add_columns(table: Table, name: str, parts: list[list[str]], sample: str) -> None:
    plan = np.array([each[:2] for each in parts if re.fullmatch(_NUMBER, each[0])], dtype=float)
    roles = ("x", "y", "z")
    if _DEGREE_WORDS.search(name) or looks_like_degrees(plan):
        is_told = sample[0] == "[" or "lat" in name.casefold()
        is_lon_first = "(" in sample[1:] or (is_told and _LONGITUDE_FIRST.search(name))
        roles = ("lon", "lat", "altitude") if is_lon_first else ("lat", "lon", "altitude")
        table.notes.append(f"The packed positions were taken as {roles[0]}, then {roles[1]}.")
    header = table.header
    count = max(map(len, parts))
    prefix = "position" if _DEGREE_WORDS.search(name) else name
    for (_, cells), each in zip(table.rows, parts, strict=True):
        cells += [""] * (len(header) - len(cells)) + each + [""] * (count - len(each))
    header += [f"{prefix}.{role}" for role in roles[:count]]


def postgis_degrees(table: Table) -> dict[str, str]:
    """The columns by role, where ST_X and ST_Y hold a longitude and a latitude."""
    names = [text.casefold() for text in table.header]
    if "st_x" not in names or "st_y" not in names:
        return {}
    x, y = names.index("st_x"), names.index("st_y")
    if _holds_degrees(table.rows, x, y):
        return {"lon": table.header[x], "lat": table.header[y]}
    return {}


def degree_pair(table: Table) -> tuple[int, int] | None:
    """Two neighbouring columns that look like degrees, with the likelier latitude first."""
    rows = table.rows[:HEAD_ROWS]
    for first in range(len(table.header) - 1):
        if _holds_degrees(rows, first, first + 1):
            cells = (cell_at(cells, first) for _, cells in rows)
            is_longitude = any(abs(float(cell)) > 90 for cell in cells if re.fullmatch(_NUMBER, cell))
            is_longitude |= bool(_NAMES_EAST_FIRST.search("\n".join(table.header[first : first + 2])))
            return (first + 1, first) if is_longitude else (first, first + 1)
    return None


def _holds_degrees(rows: list[Row], first: int, second: int) -> bool:
    pairs = ([cell_at(cells, first), cell_at(cells, second)] for _, cells in rows)
    plan = np.array([pair for pair in pairs if all(re.fullmatch(_NUMBER, each) for each in pair)], dtype=float)
    return len(plan) > 0 and looks_like_degrees(plan)
