"""What the user said about how to read the files."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.inputs.quantities import parse_quantity, split_quantity
from adwpt_cli.inputs.tables.choice import Choice
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.selection import Where

_UNIT_LENGTH = Parameter("units", "length", "", 1e-9, 1e6)


@dataclass(frozen=True)
class FileOptions:
    """As they are typed."""

    columns: str | None = None
    units: str | None = None
    where: str | Sequence[str] = ()
    skip_unplaced: bool = False


@dataclass(frozen=True)
class Reading:
    """How one file is to be read."""

    choice: Choice = field(default_factory=dict)
    metres_per_unit: float | None = None
    where: Where = field(default_factory=dict)
    skips_unplaced: bool = False


def parse_units(text: str | None, flag: str) -> float | None:
    """The metres in one unit: a name such as mm, or any length."""
    if text is None or (metres := length_unit_m(text)):
        return None if text is None else metres
    if not (parts := split_quantity(text)) or not parts[2]:
        raise BadInputError(f"{flag} {quoted(text)} is no unit of length; give m, cm, mm, ft, usft, in, or as in 2.5cm")
    return _UNIT_LENGTH.number(parse_quantity(_UNIT_LENGTH, text, flag))
