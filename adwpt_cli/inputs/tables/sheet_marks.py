"""What a sheet's XML says and openpyxl's fast reader passes over: hidden rows, merged cells, unsaved formulas."""

import functools
import re
from collections.abc import Iterable, Iterator

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.tables.table import Row, Table, cell_at

_TAG = rb"<(?:\w+:)?"
_HIDDEN_ROW = re.compile(_TAG + rb'row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_MERGED = re.compile(_TAG + rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_FORMULA = rb"f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?:\w+:)?f>)"
_NO_VALUE = rb"(?:" + _TAG + rb"v ?/>|" + _TAG + rb"v></(?:\w+:)?v>)?</"
# A formula that gave an empty text has the type "str".
_UNSAVED = re.compile(_TAG + rb'c (?![^<>]*t="str")[^<>]*?\br="([A-Z]{1,3})(\d+)"[^<>]*>' + _TAG + _FORMULA + _NO_VALUE)
_ROW_WITH_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is)></(?:\w+:)?c>(?:<[^<>]*/>)*</(?:\w+:)?row>")


def _column_index(letters: bytes) -> int:
    return functools.reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0) - 1


class SheetMarks:
    def __init__(self, xml: bytes) -> None:
        self.filled_row_count = len(_ROW_WITH_VALUE.findall(xml))
        self._hidden = {int(row) for row in _HIDDEN_ROW.findall(xml)}
        self._unsaved: dict[int, dict[int, str]] = {}
        for letters, row in _UNSAVED.findall(xml):
            self._unsaved.setdefault(int(row), {})[_column_index(letters)] = (letters + row).decode()
        self._merged: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in _MERGED.findall(xml):
            self._merged.setdefault(int(first), []).append((_column_index(letters), int(last)))
        self._has_spread = False

    def completed(self, rows: Iterable[Row]) -> Iterator[Row]:
        """A cell that is merged downward counts for each of its rows. An unsaved formula does not count as blank."""
        running: dict[int, tuple[int, str]] = {}
        for number, cells in rows:
            running = {index: each for index, each in running.items() if each[0] >= number}
            texts = {index: text for index, (_, text) in running.items() if text and any(cells)}
            self._has_spread |= bool(texts)
            for index, text in (texts | dict.fromkeys(self._unsaved.get(number, ()), "=")).items():
                cells += [""] * (index + 1 - len(cells))
                cells[index] = text
            running |= {index: (last, cell_at(cells, index)) for index, last in self._merged.get(number, ())}
            yield number, cells

    def describe(self, table: Table) -> None:
        table.hidden_lines, table.unsaved_formulas = self._hidden, self._unsaved
        if self._has_spread:
            table.notes.append("A merged cell counts for each of its rows.")


def require_saved_values(table: Table, columns: Iterable[int]) -> None:
    """Only the cells that are read need a value."""
    if unsaved := table.unsaved_formulas:
        wanted = set(columns)
        for cell in (
            cell for line, _ in table.rows for index, cell in unsaved.get(line, {}).items() if index in wanted
        ):
            raise BadInputError(
                f"{table.name}, cell {cell} holds a formula with no saved value; open the file in a spreadsheet "
                "program and save it again"
            )
