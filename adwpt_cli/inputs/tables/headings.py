"""What a column's heading says: its words, and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text

_CASED_UNITS = re.compile(r"(?i)dB[a-z]*|[kmg]hz|(?<![a-z])[munp]W")
"""Their capitals start no new word."""
_SURVEY_FEET = re.compile(r"\b(u\.?s\.?[ -]?(survey )?|survey )(ft|feet|foot)\b|\b(ft|feet|foot)[ -]?\(?us\b\)?")
_BAND = re.compile(r"(?i)\d ?[kmg]hz")
"""In `loss at 900 MHz`, the megahertz are no unit of the column."""
_INVERSE_LENGTH = re.compile(rf"\W({'|'.join(METRES_PER_UNIT)})\^?-1\b")
_UNIT_COLUMN_WORDS = {"unit", "units", "uom", "einheit"}


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]
    asides: tuple[str, ...]
    """The words in brackets. Neither holds the unit."""
    unit: str | None

    @property
    def names_units(self) -> bool:
        """True of a column that holds each row's unit."""
        return bool(self.words) and self.words[-1] in _UNIT_COLUMN_WORDS


@lru_cache(maxsize=4096)
def parsed_heading(text: str, units: frozenset[str]) -> Heading:
    """Words are in lower case, without accents, and split at camelCase. The unit is the last of `units` that stands
    in brackets, or else after the first word, or else alone. A rate keeps its slash."""
    named = _BAND.sub(" ", plain_text(text[:100])).replace("η", " eta ")
    spaced = _CASED_UNITS.sub(lambda unit: f" {unit[0].lower()}", named)
    split = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", spaced)).casefold()
    plain = re.sub(r"[\[{]", "(", "".join(letter for letter in split if not unicodedata.combining(letter)))
    outside, _, inside = _SURVEY_FEET.sub("usft", re.sub("percent|pct", "%", plain)).partition("(")
    words, asides = (re.findall(r"[^\W\d_]+|[%°]", part) for part in (outside, inside))
    kept = 0 if len(words) == 1 and len(words[0]) > 1 and not asides else 1
    trailing = _units_among(words[kept:], units)
    bracketed = _units_among(asides, units)
    return Heading(
        (*words[:kept], *(word for word in words[kept:] if not (trailing and word in units))),
        tuple(word for word in asides if not (bracketed and word in units)),
        _rate(f"{outside}({inside}", units) or next(reversed(trailing + bracketed), None),
    )


def _rate(plain: str, units: frozenset[str]) -> str | None:
    """A unit with a slash or a `per`, as in `(dB/brick)` or `loss per inch (dB)`. But `x / m` is just in metres."""
    tokens = re.findall(r"[^\W\d_]+|[%°/()]", _INVERSE_LENGTH.sub(r" / \1", plain).replace("dbper", "db per "))
    for place, sign in enumerate(tokens[1:-1], 1):
        before = tokens[place - 1]
        after = tokens[place + 1]
        if sign not in ("/", "per"):
            continue
        is_per_length = after in METRES_PER_UNIT
        # One letter is seldom a unit there, as in `w/o` or `A/B`.
        if before in units and (len(before) > 1 or before in ("%", "m") or is_per_length):
            return f"{before}/{after}"
        others = [each for each in tokens[place + 2 :] if each in units and each != after]
        is_own_unit = sign == "/" and after in units and not others
        if is_per_length and not is_own_unit:
            return f"{others[0] if others else 1}/{after}"
    return None


def _units_among(words: list[str], units: frozenset[str]) -> list[str]:
    """The inch counts only at the end: `x_in`, but `x in cm`."""
    return [word for word in words if word in units and (word != "in" or words[-1] == "in")]


def length_unit_m(text: str) -> float | None:
    """The metres in a unit, by any of its names."""
    unit = _SURVEY_FEET.sub("usft", plain_text(text).casefold().rstrip("."))
    return float(METRES_PER_UNIT[unit]) if unit in METRES_PER_UNIT else None
