"""Which column of a survey with positions holds the readings of which transmitter."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from adwpt_cli.core.arrays import Ints
from adwpt_cli.core.errors import BadInputError, listed_whole, quoted
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.positions.mixtures import floor_columns
from adwpt_cli.inputs.surveys.survey import KIND, SOURCE, result_role
from adwpt_cli.inputs.tables.choice import Choice, comparable, found_index
from adwpt_cli.inputs.tables.roles import columns_for, tie_refusal
from adwpt_cli.inputs.tables.table import Table, cell_at

UNKNOWN = -1


@dataclass(frozen=True)
class Sources:
    role: str
    """`power` or `loss`."""
    columns: dict[int, Ints]
    """For each column of readings: each row's transmitter, or UNKNOWN."""
    id_column: int | None = None
    unplaced: Sequence[str] = ()
    """The ids or headings that stand for no known transmitter."""
    headings: Mapping[int, str] = field(default_factory=dict)
    """Of the columns that are named after a transmitter, without its id: that may look like a unit."""


def reading_column(table: Table, choice: Choice, taken: Collection[int], prefers_loss: bool) -> tuple[str, int]:
    """The role and the place of the one column of readings."""
    roles = {name: KIND.roles[name] for name in ("loss", "power")}
    other_fix = ", or give --transmitters the ids in them"
    columns = columns_for(table, roles, choice, "--columns ", taken=taken, either=roles, other_fix=other_fix)
    if not columns:
        raise BadInputError(
            f"{table.name} has no column of received power or path loss, and none named after a transmitter, among "
            f"{quoted(', '.join(table.header), 100)}; give --columns power=NAME or loss=NAME"
        )
    role = result_role(columns, prefers_loss)
    return role, columns[role]


def sources_of(table: Table, choice: Choice, ids: Sequence[str], taken: Collection[int], prefers_loss: bool) -> Sources:
    """A column for each transmitter; or one of readings, and one of their ids. One transmitter needs no id."""
    header = table.header
    named = {index: found for index, text in enumerate(header) if index not in taken and (found := _split(text, ids))}
    if not any(choice.get(role, "none") != "none" for role in (*KIND.results, "transmitter")):
        by_role: dict[str, list[int]] = {}
        for index, (_, rest) in named.items():
            if role := _role_of(rest):
                by_role.setdefault(role, []).append(index)
        if by_role:
            role = result_role(by_role, prefers_loss)
            known = {*taken, *named, *floor_columns(table)}
            strangers = [text for index, text in enumerate(header) if index not in known and _is_reading(text)]
            wide = _wide(table, role, ids, {index: named[index] for index in by_role[role]})
            return replace(wide, unplaced=strangers)
    role, column = reading_column(table, choice, taken, prefers_loss)
    numbers = {comparable(name): number for number, name in enumerate(ids)}
    if (id_column := _id_column(table, choice, numbers.keys(), {*taken, column})) is not None:
        names = table.column(id_column)
        of_row = np.array([numbers.get(comparable(name), UNKNOWN) for name in names])
        unknown = (name for name, number in zip(names, of_row, strict=True) if number == UNKNOWN)
        return Sources(role, {column: of_row}, id_column, list(dict.fromkeys(unknown)))
    if column in named:  # it stands for the columns like it
        return _wide(table, role, ids, {index: each for index, each in named.items() if each[1] == named[column][1]})
    if len(ids) > 1:
        raise BadInputError(
            f"{table.name} names none of the transmitters ({listed_whole(ids)}) in a heading or a column; use the same "
            "ids in both files, or give --columns transmitter=NAME"
        )
    return Sources(role, {column: np.zeros(len(table.rows), int)})


def _split(heading: str, ids: Sequence[str]) -> tuple[int, str] | None:
    """The transmitter whose id stands in a heading, as in `rssi_B1`, and the rest. The longest and first id counts."""
    found = []
    for number, name in enumerate(ids):
        before = r"(?<![0-9])" if name[0].isdigit() else r"(?<![^\W_])"
        if name.casefold() in heading.casefold() and (
            match := re.search(rf"{before}{re.escape(name)}(?![^\W_])", heading, re.IGNORECASE)
        ):
            found.append((-len(name), match.start(), number, f"{heading[: match.start()]} {heading[match.end() :]}"))
    return min(found)[2:] if found else None


def _role_of(rest: str) -> str | None:
    """Of a heading without its id. An id alone, or with only a unit, heads powers."""
    is_bare = not re.split(r"[(\[]", rest)[0].strip() and KIND.roles["power"].unit_fits(rest)
    return next((role for role in ("loss", "power") if KIND.roles[role].fits(rest)), "power" if is_bare else None)


def _is_reading(heading: str) -> bool:
    """Outside brackets, what looks like a unit of another kind may be an id."""
    roles = (KIND.roles[role] for role in KIND.results)
    return any(role.rank(heading) and (role.unit_fits(heading) or heading[-1] not in ")]") for role in roles)


def _wide(table: Table, role: str, ids: Sequence[str], named: Mapping[int, tuple[int, str]]) -> Sources:
    numbers = [number for number, _ in named.values()]
    if len(set(numbers)) < len(numbers):
        twice = quoted(ids[max(numbers, key=numbers.count)])
        raise BadInputError(
            f"{table.name} has several columns of readings for {twice}; name one with --columns {role}=NAME"
        )
    columns = {index: np.full(len(table.rows), number) for index, (number, _) in named.items()}
    return Sources(role, columns, headings={index: rest for index, (_, rest) in named.items()})


def _id_column(table: Table, choice: Choice, ids: Collection[str], taken: Collection[int]) -> int | None:
    """Ids that are numbers could be anything, so those need a telling heading too."""
    if "transmitter" in choice:
        return found_index(table, choice["transmitter"])
    fits = []
    for index, text in enumerate(table.header):
        known = set() if index in taken else set(map(comparable, table.values(index))) & set(ids)
        is_telling = bool(SOURCE.search(text)) and not KIND.roles["power"].fits(text)
        if known and (is_telling or meaning(text).role == "id" or not all(map(str.isdigit, known))):
            fits.append((is_telling, len(known), index))
    if not fits or not (len(ids) > 1 or max(fits)[0]):
        return None
    best = [index for *rank, index in fits if tuple(rank) == max(fits)[:2]]
    if any(cell_at(cells, index) != cell_at(cells, best[0]) for index in best[1:] for _, cells in table.rows):
        raise tie_refusal(table, best, "transmitter", "--columns ")
    return best[0]


def warn_of_unmatched(table: Table, unplaced: Sequence[str], silent: Sequence[str]) -> None:
    """For readings with no transmitter, and transmitters with no readings. Often one slip makes both."""
    lacking = f"it has no reading of the transmitter {listed_whole(silent)}; check its id, or take it out of"
    faults = [f"{lacking} --transmitters"] if silent else []
    if unplaced:
        cause = f"left out for lack of a transmitter's position: {listed_whole(unplaced)}"
        table.warn("unplaced_skipped", "; ".join([cause, "add each to --transmitters", *faults]))
    elif silent:
        table.warn("input_not_used", faults[0])
