"""Which column of a survey with positions holds the readings of which transmitter."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Ints
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.measured import rank
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.surveys.survey import KIND, SOURCE
from adwpt_cli.inputs.tables.choice import Choice, found_index
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.selection import comparable
from adwpt_cli.inputs.tables.table import Table, cell_at

UNKNOWN = -1


@dataclass(frozen=True)
class Sources:
    role: str
    """`power` or `loss`."""
    columns: dict[int, Ints]
    """For each column of readings: each row's transmitter, or UNKNOWN."""
    id_column: int | None = None
    warnings: tuple[Caution, ...] = ()


def reading_column(table: Table, choice: Choice, taken: Collection[int], prefers_loss: bool) -> tuple[str, int]:
    """The role and the place of the one column of readings."""
    header, roles = table.header or [], KIND.results[:: -1 if prefers_loss else 1]
    for role in [role for role in roles if choice.get(role, "none") != "none"] or roles:
        if (named := found_index(table, choice.get(role, "none"))) is not None:
            return role, named
        ranks = ((rank(text, KIND.roles[role]), index) for index, text in enumerate(header) if index not in taken)
        fits = sorted((fit, index) for fit, index in ranks if fit)
        if len(fits) > 1 and fits[0][0] == fits[1][0]:
            first, second = (quoted(header[index]) for _, index in fits[:2])
            raise BadInputError(
                f"{table.name}: both {first} and {second} could be {role}; choose with --columns {role}=NAME, or "
                "give --transmitters an id for each that stands in its heading"
            )
        if fits:
            return role, fits[0][1]
    raise BadInputError(
        f"{table.name} has no column of received power or path loss, and none named after a transmitter, among "
        f"{quoted(', '.join(header), 100)}; give --columns power=NAME or loss=NAME"
    )


def sources_of(table: Table, choice: Choice, ids: Sequence[str], taken: Collection[int], prefers_loss: bool) -> Sources:
    """A column for each transmitter; or one of readings, and one of their ids. One transmitter needs no id."""
    is_named = any(choice.get(role, "none") != "none" for role in (*KIND.results, "transmitter"))
    if not is_named and (wide := _by_headings(table, ids, taken, prefers_loss)):
        return wide
    role, column = reading_column(table, choice, taken, prefers_loss)
    numbers = {comparable(name): number for number, name in enumerate(ids)}
    if (id_column := _id_column(table, choice, numbers.keys(), {*taken, column})) is None:
        return Sources(role, {column: np.zeros(len(table.rows), int)})
    names = [cell_at(cells, id_column) for _, cells in table.rows]
    of_row = np.array([numbers.get(comparable(name), UNKNOWN) for name in names])
    unknown = [name for name, number in zip(names, of_row, strict=True) if number == UNKNOWN]
    return Sources(role, {column: of_row}, id_column, _unplaced(table, list(dict.fromkeys(unknown))))


def _by_headings(table: Table, ids: Sequence[str], taken: Collection[int], prefers_loss: bool) -> Sources | None:
    """A heading is a transmitter's id, or holds it beside a word for a reading: `rssi_B1`. The longest id counts."""
    by_role: dict[str, dict[int, int]] = {role: {} for role in KIND.results}
    strangers = []
    for index, text in enumerate(table.header or ()):
        role = next((role for role in KIND.results[::-1] if rank(text, KIND.roles[role])), None)
        bare = re.split(r"[(\[]", text)[0].strip().casefold()
        named = [number for number, name in enumerate(ids) if (_holds(text, name) if role else bare == name.casefold())]
        if named and index not in taken:
            by_role[role or "power"][index] = max(named, key=lambda number: len(ids[number]))
        elif role and index not in taken:
            strangers.append(text)
    role = "loss" if by_role["loss"] and (prefers_loss or not by_role["power"]) else "power"
    columns = by_role[role]
    if len(set(columns.values())) < len(columns):
        twice = quoted(ids[max(columns.values(), key=list(columns.values()).count)])
        raise BadInputError(f"{table.name} has several columns of readings for {twice}; keep one")
    rows = {index: np.full(len(table.rows), number) for index, number in columns.items()}
    return Sources(role, rows, None, _unplaced(table, strangers)) if columns else None


def _holds(heading: str, name: str) -> bool:
    before = r"(?<![0-9])" if name[0].isdigit() else r"(?<![^\W_])"
    return bool(re.search(rf"{before}{re.escape(name)}(?![^\W_])", heading, re.IGNORECASE))


def _id_column(table: Table, choice: Choice, ids: Collection[str], taken: Collection[int]) -> int | None:
    """Ids that are numbers could be anything, so those need a telling heading too."""
    if "transmitter" in choice:
        index = found_index(table, choice["transmitter"])
    else:
        fits = []
        for index, text in enumerate(table.header or ()):
            known = (
                {comparable(cell_at(cells, index)) for _, cells in table.rows} & set(ids)
                if index not in taken
                else set()
            )
            is_telling = bool(SOURCE.search(text)) and not rank(text, KIND.roles["power"])
            if known and (is_telling or meaning(text).role == "id" or not all(map(str.isdigit, known))):
                fits.append((is_telling, len(known), index))
        index = max(fits)[2] if fits and (len(ids) > 1 or max(fits)[0]) else None
    if index is None and len(ids) > 1:
        raise BadInputError(
            f"{table.name} names none of the transmitters ({listed([quoted(name, 20) for name in ids])}) in a "
            "heading or a column; use the same ids in both files, or give --columns transmitter=NAME"
        )
    return index


def _unplaced(table: Table, names: list[str]) -> tuple[Caution, ...]:
    shown = listed([quoted(name, 24) for name in names])
    message = f"{table.name}: left out for lack of a transmitter's position: {shown}; add each to --transmitters"
    return (Caution("unplaced_skipped", message),) if names else ()
