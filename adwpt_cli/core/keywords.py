"""The refusal of a keyword that names no input of a scenario."""

import difflib
import functools
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from adwpt_cli.core.errors import UnknownInputError, quoted

_Class = TypeVar("_Class")
_ONLY_TYPED = ("frequency", "frequency_hz", "as_built")
"""`load_scenario` takes these, and a scenario keeps only what follows from them."""


def require_known_keywords(scenario: Any, keywords: Iterable[str]) -> None:
    fields = scenario.__dataclass_fields__
    for keyword in keywords:
        if keyword not in fields:
            inputs = [key for key, each in fields.items() if each.metadata]
            raise UnknownInputError(f"a Scenario has no input {quoted(keyword)}; {_advice(keyword, inputs)}")


def checking_keywords(cls: type[_Class]) -> type[_Class]:
    """Make a dataclass's constructor refuse an unknown keyword with advice, in place of Python's bare TypeError."""
    generated = cls.__init__

    @functools.wraps(generated)
    def checked(self: _Class, *positional: Any, **inputs: Any) -> None:
        require_known_keywords(self, inputs)
        generated(self, *positional, **inputs)

    cls.__init__ = checked  # type: ignore[assignment,method-assign]
    return cls


def _advice(keyword: str, known: Collection[str]) -> str:
    if keyword in _ONLY_TYPED:
        return "give that one to load_scenario"
    with_unit = [key for key in known if key.startswith(f"{keyword}_")]
    if nearest := with_unit or difflib.get_close_matches(keyword, known, n=1):
        return f"write {' or '.join(nearest)}, in SI units, or give values as they are typed to load_scenario"
    return f"its inputs are {', '.join(known)}"
