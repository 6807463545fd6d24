"""Which rows of a position file are nodes, and what each is called."""

from collections import Counter

from adwpt_cli.core.errors import quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.tables.table import Table, cell_at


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
