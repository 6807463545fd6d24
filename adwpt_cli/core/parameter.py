"""The declaration of one input: its flag, file key, JSON key, --vary name and check all follow from it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, cast

from adwpt_cli.core.errors import BadInputError, quoted

Kind = Literal[
    "power",
    "density",
    "length",
    "frequency",
    "ratio",
    "gain",
    "share",
    "count",
    "number",
    "choice",
    "text",
    "file",
    "decibels",
    "angle",
    "rectangle",
    "curve",
    "switch",
]
Value = float | int | str | tuple[Any, ...] | None
MAX_CURVE_POINTS = 10_000

SI_UNITS = {
    "power": " W",
    "density": " /m2",
    "length": " m",
    "frequency": " Hz",
    "decibels": " dB",
    "angle": "°",
    "rectangle": " m",
    "curve": " W",
}


@dataclass(frozen=True)
class Parameter:
    name: str
    """The flag, without its dashes."""
    kind: Kind
    help: str
    low: float = 0.0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    unset_word: str | None = None
    """What a user types to leave the value unset, where that has a meaning."""
    caveat: str = ""
    """A narrower limit that some commands add."""
    is_radiated: bool = False
    """True of a power that may be typed as ERP."""
    is_consumed: bool = False
    """True of a power that may be typed as an energy over a time."""

    @property
    def limits(self) -> str:
        if self.choices:
            return ", ".join(self.choices)
        low, high = (f"{int(end):,}" if self.kind == "count" else f"{end:g}" for end in (self.low, self.high))
        return f"{low} to {high}{SI_UNITS.get(self.kind, '')}{self.caveat}"

    def admits(self, value: float) -> bool:
        """False for NaN too."""
        return self.low <= value <= self.high

    def checked(self, value: object, shown: str | None = None) -> Value:
        """The value as a plain Python one, or an error that starts with `shown`."""
        if self.choices:
            if not isinstance(value, str) or value not in self.choices:
                raise self._refusal(value, shown, "is unknown; choose one of")
            return value
        if self.kind == "switch":
            if not isinstance(value, bool):
                raise BadInputError(f"{shown or self.name} is not true or false; give one of those")
            return value
        if self.kind == "rectangle":
            return self._pair(value, shown, "a width and a depth")
        if self.kind == "curve":
            points = as_list(value)
            if not 2 <= len(points) <= MAX_CURVE_POINTS:
                raise self._refusal(value, shown, f"is no curve; give 2 to {MAX_CURVE_POINTS:,} points, in the range")
            return tuple(self._pair(point, shown, "each point's input and output") for point in points)
        return self.count(value, shown) if self.kind == "count" else self.number(value, shown)

    def number(self, value: Any, shown: str | None = None) -> float:
        if isinstance(value, bool) or not isinstance(value, float | Real):
            raise self._refusal(value, shown, "is not a number; give a value from")
        if not self.admits(cast(float, value)):
            raise self._refusal(value, shown, "is out of range; give a value from")
        return float(value) + 0.0  # adding zero turns -0.0 into 0.0

    def count(self, value: Any, shown: str | None = None) -> int:
        if not self.number(value, shown).is_integer():
            raise self._refusal(value, shown, "is not a whole number; give one from")
        return int(value)

    def _pair(self, value: object, shown: str | None, what: str) -> tuple[float, ...]:
        items = as_list(value)
        if len(items) != 2:
            raise self._refusal(value, shown, f"is not two numbers; give {what}, from")
        return tuple(self.number(each, shown) for each in items)

    def _refusal(self, value: object, shown: str | None, cause: str) -> BadInputError:
        return BadInputError(f"{shown or f'{self.name} {quoted(value)}'} {cause} {self.limits}")


def as_list(given: Any) -> list[Any]:
    """One value is a list of one, and so is a text. None is an empty list."""
    if given is None:
        return []
    has_no_axis = getattr(given, "ndim", None) == 0  # such an array calls itself iterable, and is not
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | dict) and not has_no_axis:
        return list(given)
    return [given]
