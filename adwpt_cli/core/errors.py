"""The errors that adwpt raises on purpose, and its warnings. Each message is one line, fit to show to a user."""

import importlib.util
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

_EXTRAS = {"matplotlib": "plot", "openpyxl": "site", "pyproj": "site", "pyogrio": "gis", "ezdxf": "gis"}
WHOLE = 300
"""For `quoted`: long enough for any name that the user may have to type again."""


class AdwptError(Exception):
    """Base of the errors below."""


class BadInputError(AdwptError, ValueError):
    """A value or file that cannot be used. The command line exits with 2."""


class UnknownInputError(BadInputError, TypeError):
    """A keyword that names no input. It is a TypeError too, as for any unexpected keyword in Python."""


class NoAnswerError(AdwptError):
    """A valid question with no answer, such as an unreachable target. The command line exits with 1."""


class FellShortError(Exception):
    """A result that was printed, but fails a gate of the command line, such as --fail-under. It exits with 1."""


@dataclass(frozen=True)
class CodedWarning:
    """Something that could mislead a planner. Programs may rely on the code, not on the wording."""

    code: str
    cause: str = field(repr=False)
    advice: str = field(default="", repr=False)
    """What to do about it, if anything."""
    message: str = field(init=False)
    """The cause, and then the advice."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", f"{self.cause}; {self.advice}" if self.advice else self.cause)


def advised(warnings: Iterable[CodedWarning], advice_by_code: Mapping[str, str]) -> list[CodedWarning]:
    """Return the warnings with other advice for these codes, from a caller that knows more of the request."""
    return [replace(each, advice=advice_by_code.get(each.code, each.advice)) for each in warnings]


def require_extra(module: str, purpose: str) -> None:
    """Say how to install an optional dependency, if it is missing."""
    if importlib.util.find_spec(module) is None:
        raise BadInputError(
            f'{purpose} needs {module}; in your clone of adwpt, run: pip install ".[{_EXTRAS[module]}]"'
        )


def quoted(text: object, length: int = 60) -> str:
    """Users' text, made short and printable for a message."""
    shown = str(text)
    return repr(shown if len(shown) <= length else shown[: length - 3] + "...")


def typeable(value: str) -> str:
    """A flag's value, in quotes only where a shell needs them."""
    return value if re.fullmatch(r"[\w.,:=-]+", value) else quoted(value, WHOLE)


def listed(items: Sequence[object], most: int = 10) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def listed_with_and(phrases: Iterable[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def listed_whole(names: Iterable[str], most: int = 10) -> str:
    """Each once and uncut, for the user to type."""
    return listed([quoted(name, WHOLE) for name in dict.fromkeys(names)], most)
