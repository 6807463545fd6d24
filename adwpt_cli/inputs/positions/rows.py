"""Which rows of a position file are nodes, and what each is called."""

from collections import Counter
from dataclasses import replace

from adwpt_cli.core.errors import BadInputError, listed, quoted
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.table import Table, cell_at

_UNPLACED = {"", "none", "null", "nan", "na", "n/a", "#n/a", "-", "--", "?", "tbd", "unknown", "point empty"}


def is_unplaced(cell: str) -> bool:
    return cell.lower() in _UNPLACED


def placed_rows(table: Table, columns: dict[str, int], frame: tuple[str, str], may_skip: bool) -> list[str]:
    """Drops the nodes that have no position, if that is allowed, and gives their names."""
    first, second = (columns[role] for role in frame)
    # Latitude and longitude 0 stand for "unknown", but only the user can say so.
    zeros = {"0", "0.0", "0.000000"} if may_skip and frame == DEGREE_ROLES else set()
    unplaced = {}
    last = max(first, second)
    for line, cells in table.rows:
        x, y = (cells[first], cells[second]) if len(cells) > last else (cell_at(cells, first), cell_at(cells, second))
        if x.lower() in _UNPLACED or y.lower() in _UNPLACED or (x in zeros and y in zeros):
            unplaced[line] = ("id" in columns and cell_at(cells, columns["id"])) or f"{table.row_word} {line}"
            if not may_skip:
                role, cell = (frame[0], x) if x.lower() in _UNPLACED else (frame[1], y)
                cause = f"{quoted(cell)} is not a number" if cell else "the value is missing"
                node = quoted(unplaced[line]) if "id" in columns else "the row"
                fix = f"so {node} has no position; fill it in, or give --skip-unplaced"
                raise Numbers(replace(table, rows=[(line, cells)]), columns).fault(line, role, f"{cause}, {fix}", cell)
    if unplaced:
        table.rows = [row for row in table.rows if row[0] not in unplaced]
        names = listed([quoted(each, 24) for each in unplaced.values()])
        table.warn("unplaced_skipped", f"left out for lack of a position: {names}")
    if not table.rows:
        raise BadInputError(f"{table.name} has no row with a position; fill in the coordinates")
    return list(unplaced.values())


def ids_of(table: PositionTable, column: int | None, kind: str, numbers: dict[int, str]) -> tuple[str, ...]:
    """With no column of ids, the nodes keep the `numbers` that their lines had before any were left out."""
    if column is None:
        is_unique = len({line for line, _ in table.rows}) == len(table.rows) and numbers
        return tuple(numbers[line] if is_unique else str(count) for count, (line, _) in enumerate(table.rows, 1))
    given = table.column(column)
    ids = tuple(text or f"{table.row_word} {line}" for text, (line, _) in zip(given, table.rows, strict=True))
    if missing := given.count(""):
        cause = f"{missing:,} of the {kind}s have no id"
        table.warn("missing_ids", f"{cause}, and are named by their place, as in {quoted(ids[given.index('')])}")
    if len(set(ids)) < len(ids):
        text, count = Counter(ids).most_common(1)[0]
        table.warn("repeated_ids", f"ids repeat, such as {quoted(text)} ({count:,} times); each row counts as a {kind}")
    if table.encoding_was_guessed and (foreign := next((text for text in ids if not text.isascii()), None)):
        fix = f"if the id {quoted(foreign)} looks wrong, save it as UTF-8"
        table.warn("encoding_guessed", "it is not UTF-8, so it was read as Windows-1252", fix)
    return ids
