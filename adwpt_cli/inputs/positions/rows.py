"""Which rows of a position file are nodes, and what each is called."""

import re
from collections import Counter

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.table import Row, Table, cell_at, is_number

_COMMENT = re.compile(r"//|#(?!\d+$|[A-Z/0]+[!?]?$)")
"""But not an id such as #12, or a spreadsheet's #N/A."""
_SUMMARY = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_UNITS = (*METRES_PER_UNIT, "deg", "°")


def set_aside_remarks(table: Table, coordinates: list[int]) -> None:
    """Comments, repeated headers and a row of units hold no node. They are listed, never dropped unseen."""
    kept: list[Row] = []
    skipped = []
    for line, cells in table.rows:
        if not kept and table.header and _is_unit_row(cells, coordinates):
            units = [cell_at(cells, index).strip("()[]-") for index in range(len(table.header))]
            table.header = [
                f"{text} ({unit})" if unit else text for text, unit in zip(table.header, units, strict=True)
            ]
        elif cells == table.header or (
            _COMMENT.match(cells[0]) and not any(is_number(cell_at(cells, index)) for index in coordinates)
        ):
            skipped.append(line)
        else:
            kept.append((line, cells))
    table.rows = kept
    if skipped:
        lines = ", ".join(map(str, skipped[:10])) + (f" and {len(skipped) - 10:,} more" if skipped[10:] else "")
        table.notes.append(f"Skipped as a comment or a repeated header: {table.row_word} {lines}.")
    if len(kept) > 1 and (label := next(filter(_SUMMARY.fullmatch, kept[-1][1]), None)) == next(
        filter(None, kept[-1][1])
    ):
        raise BadInputError(
            f"{table.name}, {table.row_word} {kept[-1][0]}: {quoted(label)} looks like a summary of the rows above, "
            "not a node; remove the row, or rename the node"
        )


def _is_unit_row(cells: list[str], coordinates: list[int]) -> bool:
    units = [cell.strip("()[]-").casefold() for cell in cells]
    return not any(units) or all(cell_at(units, index) in _UNITS for index in coordinates)


def ids_of(table: Table, column: int | None, kind: str) -> tuple[tuple[str, ...], list[Caution]]:
    """With no column of ids, the nodes are numbered from 1."""
    if column is None:
        return tuple(str(number) for number in range(1, len(table.rows) + 1)), []
    given = [cell_at(cells, column) for _, cells in table.rows]
    ids = tuple(text or f"{table.row_word} {line}" for text, (line, _) in zip(given, table.rows, strict=True))
    found = {}
    if missing := given.count(""):
        example = quoted(ids[given.index("")])
        found["missing_ids"] = f"{missing:,} of the {kind}s have no id, and are named by their place, as in {example}"
    repeated, count = Counter(ids).most_common(1)[0]
    if count > 1:
        found["repeated_ids"] = f"ids repeat, such as {quoted(repeated)} ({count:,} times); each row counts as a {kind}"
    if table.encoding_was_guessed and (foreign := next((text for text in ids if not text.isascii()), None)):
        found["encoding_guessed"] = (
            f"it is not UTF-8, so it was read as Windows-1252; if the id {quoted(foreign)} looks "
            "wrong, save it as UTF-8"
        )
    return ids, [Caution(code, f"{table.name}: {message}") for code, message in found.items()]
