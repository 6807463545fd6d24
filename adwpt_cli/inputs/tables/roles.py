"""Which column plays which role. Every kind of file chooses its columns here: by name, and by unit."""

import itertools
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.choice import Choice, chosen_columns
from adwpt_cli.inputs.tables.headings import Heading, parsed_heading
from adwpt_cli.inputs.tables.table import Table

POWER_UNITS = ("dbm", "dbw", "w", "mw", "uw", "nw", "pw", "watt", "watts")
FREQUENCY_UNITS = ("hz", "khz", "mhz", "ghz")
_OTHER_UNITS = ("v", "mv", "a", "ma", "ua", "ohm", "ohms", "dbuv", "dbi", "np", "px", "mi", "miles", "s", "ms", "gon")
UNITS = frozenset((*POWER_UNITS, *FREQUENCY_UNITS, *METRES_PER_UNIT, *_OTHER_UNITS, "db", "%", "fraction"))


@dataclass(frozen=True)
class Role:
    words: str
    """Any of these in a heading marks the column. One in brackets does so only as the heading's unit."""
    units: Sequence[str] = ()
    """Those that fit. With none, any does."""
    other_words: str = ""
    """Any of these rules it out."""
    other_endings: str = ""
    """So does any of these as the last word: `loss type`, but not `wall type loss`."""
    weak_words: str = ""
    """Those of its words that say little beside others: `Rx`, but `Rx height`."""
    only_beside: str | None = None
    """Where this is given, a heading may hold no words but these beside the role's own."""
    is_ranked: bool = True
    """Whether an earlier word is the better match."""
    is_optional: bool = False
    """Nothing is asked about such a role. Of two columns that fit equally well, the first is taken."""

    def heading(self, text: str) -> Heading:
        """Beside a power, `in` means the input."""
        return parsed_heading(text, UNITS if "in" in self.units else UNITS - {"in"})

    def rank(self, text: str) -> tuple[int, ...] | None:
        """How well the heading's name fits. Lower is better."""
        heading = self.heading(text)
        known = self.words.split()
        if self.only_beside is not None:
            beside = f"({'|'.join(self.only_beside.split())})*"
            return (0,) if re.fullmatch(f"{beside}({'|'.join(known)}){beside}", "".join(heading.words)) else None
        words = [*heading.words, *heading.asides]
        words += [*map("".join, itertools.pairwise(words)), heading.unit or "", f"({heading.unit})"]
        ends_otherwise = heading.names_units or set(heading.words[-1:]) & set(self.other_endings.split())
        if set(words) & set(self.other_words.split()) or ends_otherwise:
            return None
        weak = self.weak_words.split() if len(heading.words) > 1 else ()
        ranks = [(word in weak, known.index(word), heading.unit is None) for word in words if word in known]
        if not ranks:
            return None
        return min(ranks) if self.is_ranked else (0,)

    def unit(self, text: str) -> str | None:
        return self.heading(text).unit

    def unit_fits(self, text: str) -> bool:
        unit = self.unit(text) or ""
        is_known = unit in UNITS or "/" in unit
        return not self.units or not is_known or unit in self.units

    def fits(self, text: str) -> bool:
        return self.rank(text) is not None and self.unit_fits(text)


def columns_for(
    table: Table,
    roles: Mapping[str, Role],
    choice: Choice,
    flag: str,
    *,
    taken: Collection[int] = (),
    either: Collection[str] = (),
    other_fix: str = "",
) -> dict[str, int]:
    """The index of each role that the table has: the column that the user named, or else the one that fits best.

    It asks where two fit equally well, or where the only one has a unit of another kind. One of the roles in `either`
    is enough. `flag` is how the advice starts, up to the role's name.
    """
    columns = chosen_columns(table, {name: choice[name] for name in roles if name in choice}, flag)
    open_roles = [name for name in roles if name not in choice and not (name in either and columns.keys() & either)]
    free = {index: text for index, text in enumerate(table.header) if index not in {*taken, *columns.values()}}
    for name in open_roles:
        role = roles[name]
        fits = sorted((role.rank(text), index) for index, text in free.items() if role.fits(text))
        if len(fits) > 1 and fits[0][0] == fits[1][0] and not role.is_optional:
            raise tie_refusal(table, [index for _, index in fits], name, flag, other_fix)
        if fits:
            columns[name] = fits[0][1]
            del free[columns[name]]
    for name in open_roles:
        if not columns.keys() & (either if name in either else {name}) and not roles[name].is_optional:
            for text in free.values():
                if roles[name].rank(text) is not None:
                    raise unit_refusal(table, text, name, roles[name], flag)
    return columns


def tie_refusal(table: Table, indices: Sequence[int], name: str, flag: str, other_fix: str = "") -> BadInputError:
    first, second = (quoted(table.heading(index)) for index in indices[:2])
    return BadInputError(
        f"{table.name}: both {first} and {second} could be {name}; "
        f"choose with {flag}{name}=NAME (or its number){other_fix}"
    )


def unit_refusal(table: Table, text: str, name: str, role: Role, flag: str) -> BadInputError:
    unit = role.units[0].replace("db", "dB").replace("hz", "Hz")
    fix = (
        f"it is a rate, so multiply it out to {unit}" if "/" in (role.unit(text) or "") else f"convert it, as to {unit}"
    )
    return BadInputError(
        f"{table.name}: column {quoted(text)} has a unit that does not fit {name}; {fix}, "
        f"and correct its heading; or choose with {flag}{name}=NAME, or {flag}{name}=none"
    )


def other_unit_refusal(table: Table, text: str, typed_unit: str) -> BadInputError:
    return BadInputError(f"{table.name}: column {quoted(text)} is not in {quoted(typed_unit)}; leave that unit out")
