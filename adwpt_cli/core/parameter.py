"""The declaration of one input: its flag, file key, JSON key, --vary name and check all follow from it."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from adwpt_cli.core.errors import BadInputError, quoted

Kind = Literal["power", "density", "length", "frequency", "ratio", "gain", "share", "count", "number", "choice"]
Value = float | int | str | None

SI_UNITS = {"power": " W", "density": " /m2", "length": " m", "frequency": " Hz"}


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

    @property
    def limits(self) -> str:
        if self.choices:
            return ", ".join(self.choices)
        low, high = (f"{end:,.0f}" if self.kind == "count" else f"{end:g}" for end in (self.low, self.high))
        return f"{low} to {high}{SI_UNITS.get(self.kind, '')}"

    def checked(self, value: object, shown: str | None = None) -> Value:
        """The value as a plain Python one, or an error that starts with `shown`."""
        shown = shown or f"{self.name} {quoted(value)}"
        if self.choices:
            if not isinstance(value, str) or value not in self.choices:
                raise BadInputError(f"{shown} is unknown; choose one of {self.limits}")
            return value
        if isinstance(value, bool) or not isinstance(value, Real):
            raise BadInputError(f"{shown} is not a number; give a value from {self.limits}")
        # Written so that NaN fails, and before float(), which overflows on a huge integer.
        if not (value <= self.high and -value <= -self.low):
            raise BadInputError(f"{shown} is out of range; give a value from {self.limits}")
        if self.kind != "count":
            return float(value) + 0.0  # adding zero turns -0.0 into 0.0
        if value != math.floor(value):
            raise BadInputError(f"{shown} is not a whole number; give one from {self.limits}")
        return math.floor(value)
