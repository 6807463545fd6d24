"""What the user said about how to read the files, and which of it serves which file.

A value of --columns, --units or --where may start with a file's name, as in `mounts:layer=COLUMNS`. Without one it
serves each file that it fits. Whatever was typed takes effect somewhere, or is refused.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.parameter import Parameter, as_list
from adwpt_cli.inputs.quantities import parse_quantity, split_quantity
from adwpt_cli.inputs.tables.choice import SHEET, Choice, Where, choice_of, column_number, found_index, known_columns
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.table import Table

Texts: TypeAlias = str | Sequence[str] | None
FILE_NAMES = {kind: f"{kind}s" for kind in ("survey", "sensor", "beacon", "mount", "transmitter", "wall", "outline")}
FILE_NAMES |= {"survey": "survey", "outline": "outline"}
"""As they are typed, by the kind of file."""
_KINDS = {name: kind for kind, name in FILE_NAMES.items()}
_BEACON_KINDS = ("beacon", "mount")
_COORDINATE = re.compile(r"(tx_)?(x|y|lat|lon)[12]?")
STOREY_AT = "storey_at"
"""In place of a column, it chooses the lines of one storey by their level."""
_UNIT_LENGTH = Parameter("units", "length", "", 1e-9, 1e6)


@dataclass(frozen=True)
class FileOptions:
    """As they were typed, or given in Python."""

    columns: Texts = None
    units: Texts = None
    where: Texts = ()
    skip_unplaced: bool = False


@dataclass(frozen=True)
class Reading:
    """How one file is to be read."""

    choice: Choice = field(default_factory=dict)
    metres_per_unit: float | None = None
    where: Where = field(default_factory=dict)
    skips_unplaced: bool = False
    unit_beats_drawing: bool = False
    prefix: str = ""
    """What an option's value starts with, to serve this file alone."""


@dataclass(frozen=True)
class _Rule:
    """One ROLE=COLUMN, COLUMN=VALUE or unit."""

    option: str
    key: str
    value: str
    kinds: tuple[str, ...]
    """The files that it may serve, of those that are there."""
    rank: int
    """0 for all files, 1 for the beacons and mounts, 2 for one file. The highest wins."""
    shown: str
    is_saved: bool


def split_file_name(text: str) -> tuple[str | None, str]:
    """The kind of file that a value names, if any, and the rest."""
    name, colon, rest = text.partition(":")
    kind = _KINDS.get(name.strip().casefold()) if colon else None
    return (kind, rest.strip()) if kind else (None, text)


class FileRules:
    """`roles` has the roles of each file's columns, by its kind, with the main file first.

    `beacon_options` are for the beacons and the mounts. `saved` has the options of a saved result by their keys,
    which may be about files that are gone.
    """

    def __init__(
        self,
        roles: Mapping[str, Sequence[str]],
        options: FileOptions,
        beacon_options: FileOptions,
        saved: Mapping[str, Any],
    ) -> None:
        self._roles = roles
        self._main = next(iter(roles))
        self._options = options
        self._beacon_options = beacon_options
        self._rules = [*self._parsed(options, "", saved), *self._parsed(beacon_options, "beacon_", saved)]
        self._used: set[_Rule] = set()
        self._tables: dict[str, Table] = {}
        self._own_lists: set[str] = set()

    def _parsed(self, given: FileOptions, prefix: str, saved: Mapping[str, Any]) -> Iterator[_Rule]:
        for option, texts in (("columns", given.columns), ("units", given.units), ("where", given.where)):
            flag = f"--{prefix.replace('_', '-')}{option}"
            for text in as_list(texts):
                shown = f"{flag} {quoted(text)}"
                if not isinstance(text, str):
                    raise BadInputError(f"{shown} is not text; put it in quotes")
                named, rest = split_file_name(text)
                meant, rank = self._meant_kinds(named, is_for_beacons=bool(prefix))
                kinds = tuple(kind for kind in meant if kind in self._roles)
                is_saved = text in as_list(saved.get(prefix + option))
                if kinds:
                    for key, value in _pairs(option, rest, flag, self._roles[kinds[0]]):
                        yield _Rule(option, key, value, kinds, rank, shown, is_saved)
                elif not is_saved:
                    raise BadInputError(f"{shown} is for a file that was not given; give it, or drop this")

    def _meant_kinds(self, named: str | None, is_for_beacons: bool) -> tuple[Sequence[str], int]:
        """With their rank, as in `_Rule`."""
        if named:
            return [named], 2
        if is_for_beacons:
            return _BEACON_KINDS, 1
        return list(self._roles), 0

    def reading(self, kind: str) -> Reading:
        """For opening the file. `fitted` then leaves out what it has no use for."""
        return self._reading_of(kind, self._winning(kind))

    def fitted(self, kind: str, table: Table, is_own_list: bool = False) -> Reading:
        """`is_own_list` is true of what adwpt wrote."""
        rules = [rule for rule in self._winning(kind) if self._fits(rule, kind, table, is_own_list)]
        self._used.update(rules)
        self._tables[kind] = table
        self._own_lists.update([kind] if is_own_list else [])
        return self._reading_of(kind, rules)

    def require_effect(self) -> None:
        """Once all files are fitted."""
        for rule in self._rules:
            is_overruled = rule.option == "columns" and not self._kinds_under(rule)
            if rule.option != "units" and rule not in self._used and not self._is_outdated(rule) and not is_overruled:
                table = self._tables[rule.kinds[0]]
                fault = f"no single such column as {quoted(rule.value)}; {known_columns(table)}"
                if rule.option == "where":
                    fault = f"no column {quoted(rule.key)}; {known_columns(table)}; `--where all` keeps every row"
                raise BadInputError(f"{rule.shown}: {table.name} has {fault}")

    def unit_warnings(self, agrees: Mapping[str, bool]) -> Iterator[CodedWarning]:
        """`agrees` says of each file whether its lengths came out in the unit that was typed for it."""
        for rule in self._rules:
            if rule.option == "units" and not any(agrees[kind] for kind in self._kinds_under(rule)):
                if rule.rank == 2 and not rule.is_saved:
                    name = self._tables[rule.kinds[0]].name
                    raise BadInputError(f"{rule.shown}: {name} states another unit; drop this, or correct the file")
                if not self._is_outdated(rule):
                    message = f"the files state their own units, so {rule.shown} was not used"
                    yield CodedWarning("input_not_used", message)

    def _kinds_under(self, rule: _Rule) -> list[str]:
        return [kind for kind in rule.kinds if rule in self._winning(kind)]

    def _is_outdated(self, rule: _Rule) -> bool:
        return rule.is_saved and self._own_lists >= set(rule.kinds)

    def _winning(self, kind: str) -> list[_Rule]:
        """A value for one file replaces the one for all, and a later one an earlier.

        Coordinates for one file replace all the columns for all, but what those ignore stays ignored.
        """
        rules = [rule for rule in self._rules if kind in rule.kinds]
        rules = [rule for rule in rules if rule.option != "columns" or rule.key in self._roles[kind]]

        def replaces(other: _Rule, rule: _Rule) -> bool:
            is_rival = other.key == rule.key or (
                rule.option == "columns"
                and rule.value.casefold() != "none"
                and (other.value == rule.value or bool(_COORDINATE.fullmatch(other.key)))
            )
            return is_rival and other.option == rule.option and other.rank > rule.rank

        rules = [rule for rule in rules if not any(replaces(other, rule) for other in rules)]
        latest = {(rule.option, rule.key): rule for rule in rules}
        rules = [rule for rule in rules if rule.option == "where" or rule is latest[rule.option, rule.key]]
        return [rule for rule in rules if not self._is_spent(rule, kind)]

    def _is_spent(self, rule: _Rule, kind: str) -> bool:
        """The main file's layer or sheet is never another's."""
        is_for_one = rule.key == "layer" or (rule.key == SHEET and rule in self._used)
        return rule.option == "where" and rule.rank == 0 and kind != self._main and is_for_one

    def _fits(self, rule: _Rule, kind: str, table: Table, is_own_list: bool) -> bool:
        is_meant = kind == self._main or (rule.rank > 0 and not (rule.is_saved and is_own_list))
        if rule.option == "where":
            is_there = (rule.key == SHEET and table.is_asked_sheet) or found_index(table, rule.key) is not None
            is_there |= rule.key == STOREY_AT and kind in ("wall", "outline")
            return is_there and not (is_own_list and not is_meant and rule in self._used)
        if rule.option == "units" or rule.value.casefold() == "none":
            return True
        # A number was counted in the file that was meant; and adwpt's own lists say what their coordinates are.
        is_stray = (table.header and column_number(rule.value)) or (
            is_own_list and rule.key in ("x", "y", "lat", "lon")
        )
        return found_index(table, rule.value) is not None and (is_meant or not is_stray)

    def _reading_of(self, kind: str, rules: list[_Rule]) -> Reading:
        skips = self._options.skip_unplaced or (kind in _BEACON_KINDS and self._beacon_options.skip_unplaced)
        choice = {}
        where: dict[str, list[str]] = {}
        unit_m = None
        beats_drawing = False
        for rule in rules:
            if rule.option == "columns":
                choice[rule.key] = rule.value
            elif rule.option == "where":
                where.setdefault(rule.key, []).append(rule.value)
            else:
                unit_m = _unit_m(rule.value, "--units")
                beats_drawing = rule.rank > 0
        prefix = "" if kind == self._main else f"{FILE_NAMES[kind]}:"
        return Reading(choice, unit_m, where, bool(skips), beats_drawing, prefix)


def _pairs(option: str, text: str, flag: str, roles: Sequence[str]) -> list[tuple[str, str]]:
    if option == "columns":
        return list(choice_of(text, flag, roles).items())
    if option == "units":
        _unit_m(text, flag)
        return [("", text)]
    column, sign, value = (part.strip() for part in text.partition("="))
    if not (column and sign) and text != "all":  # which clears a saved result's
        raise BadInputError(f"{flag} {quoted(text)} is not understood; write COLUMN=VALUE, as in floor=2")
    return [(column.casefold(), value)] if sign else []


def _unit_m(text: str, flag: str) -> float:
    """The metres in one unit: a name such as mm, or any length."""
    if metres := length_unit_m(text):
        return metres
    if not (parts := split_quantity(text)) or not parts[2]:
        raise BadInputError(f"{flag} {quoted(text)} is no unit of length; give m, cm, mm, ft, usft, in, or as in 2.5cm")
    return _UNIT_LENGTH.number(parse_quantity(_UNIT_LENGTH, text, flag))
