"""Bytes to rows of text, for a kind of file that is not positions."""

import json
from dataclasses import replace

import pytest
from samples import as_bytes, rewritten, workbook

from adwpt_cli import BadInputError
from adwpt_cli.inputs.tables import table
from adwpt_cli.inputs.tables.formats import read_table

PRICES = table.Wanted("price", lambda cells: "cost" in cells, "prices", "a column of cost")
ROWS = [["size", "cost"], [1, 2.5], [3, 4]]
EXPECTED = [["size", "cost"], ["1", "2.5"], ["3", "4"]]


def read(content):
    found = read_table(content if isinstance(content, bytes) else content.encode(), "file", PRICES)
    return [found.header, *(cells for _, cells in found.rows)]


@pytest.mark.parametrize(
    "content",
    [
        "Title\nsize;cost\n1;2.5\n\n3;4",
        "size cost\n1 2.5\n3 4".encode("utf-16"),
        '{"notes": [{"a": 1}], "prices": [{"size": 1, "cost": 2.5}, {"size": 3, "cost": 4}]}',
        as_bytes(workbook(Notes=[["none"]], List=ROWS)),
    ],
    ids=["csv", "text", "json", "xlsx"],
)
def test_any_kind_of_file_gets_every_format(content):
    assert read(content) == EXPECTED


def test_a_wrong_stored_size_cuts_off_no_rows():
    assert read(rewritten(workbook(List=ROWS), b'ref="A1:B3"', b'ref="A1:B2"')) == EXPECTED


def test_a_formula_gives_its_saved_value():
    assert read(rewritten(workbook(List=ROWS), b"<v>4</v>", b"<f>A3+1</f><v>4</v>")) == EXPECTED


def test_a_hidden_sheet_is_passed_over():
    book = workbook(Old=[["size", "cost"], [9, 9]], List=ROWS)
    book.active = 1
    book["Old"].sheet_state = "hidden"
    assert read(as_bytes(book)) == EXPECTED


@pytest.mark.parametrize("form", ["csv", "json", "xlsx"])
def test_the_row_limit_admits_its_value_and_refuses_more(form):
    def content(count):
        rows = [ROWS[0], *[ROWS[1]] * count]
        if form == "xlsx":
            return as_bytes(workbook(List=rows))
        return (
            json.dumps([{"size": 1, "cost": 2}] * count) if form == "json" else "List\nsize,cost\n" + "1,2\n,\n" * count
        ).encode()

    assert len(read_table(content(60), "file", replace(PRICES, max_rows=60)).rows) == 60
    with pytest.raises(BadInputError, match="limit of 60 prices"):
        read_table(content(61), "file", replace(PRICES, max_rows=60))


def test_the_limits_on_columns_and_cells_have_their_own_messages(monkeypatch):
    assert len(read("cost" + ",a" * 999 + "\n1" + ",1" * 999)[1]) == 1000
    with pytest.raises(BadInputError, match="limit of 1,000 columns"):
        read("cost" + ",a" * 1000 + "\n1" + ",1" * 1000)
    monkeypatch.setattr(table, "MAX_CELLS", 122)
    assert len(read("size,cost\n" + "1,2\n" * 60)) == 61
    with pytest.raises(BadInputError, match="limit of 122 cells"):
        read("size,cost\n" + "1,2\n" * 61)
