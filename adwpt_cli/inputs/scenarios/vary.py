"""The values of `--vary NAME=START:STOP:COUNT[:log]` and `--vary NAME=A,B,C`."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.options import MAX_SWEEP_ROWS, TARGETS
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import SI_UNITS, Parameter, Value, as_list
from adwpt_cli.inputs.quantities import is_decibels, parse_quantity, plain_text, split_quantity
from adwpt_cli.inputs.scenarios.settings import TYPED_PARAMETERS, key_for

_VARIABLE = {key: each for key, each in (TYPED_PARAMETERS | TARGETS).items() if each.kind != "curve"}
_UP_TO_UNIT = re.compile(r".*\d[. ]*")
_COUNT = Parameter("count", "count", "", 1, MAX_SWEEP_ROWS)


@dataclass(frozen=True)
class Axis:
    values: list[Value]
    is_log: bool = False


def parse_axes(vary: Sequence[str] | Mapping[str, str | Iterable[Any]]) -> dict[str, Axis]:
    """From each NAME=VALUES, or from Python, where the values may be a list. By JSON key, in the order given."""
    axes: dict[str, Axis] = {}
    for name, given in _named(vary):
        where = "--vary " + quoted(f"{name}={given}")
        values = _text_or_list(given)
        if not values:
            raise BadInputError(f"{where} has no values; write NAME=START:STOP:COUNT[:log] or NAME=A,B,C")
        key = key_for(name, _VARIABLE, "--vary")
        if key in axes:
            raise BadInputError(f"{where} varies {_VARIABLE[key].name} a second time; join the values in one list")
        axes[key] = _axis(_VARIABLE[key], values, where)
    return axes


def _named(vary: Sequence[str] | Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    if isinstance(vary, Mapping):
        yield from vary.items()
        return
    for text in vary:
        name, _, values = text.partition("=")
        yield name, values


def _text_or_list(given: Any) -> str | list[Any]:
    if isinstance(given, str):
        return given.strip()
    return [None] if given is None else as_list(given)  # None stands for the input's own word, such as `best`


def _axis(parameter: Parameter, values: str | list[Any], where: str) -> Axis:
    if isinstance(values, list):
        return Axis(_parsed(parameter, [parameter.unset_word if each is None else each for each in values], where))
    if ":" in values:
        return _range(parameter, values, where)
    return _list(parameter, values, where)


def _parsed(parameter: Parameter, items: Sequence[Any], where: str) -> list[Value]:
    return [parse_quantity(parameter, item, f"{where}: the value") for item in items]


def _list(parameter: Parameter, text: str, where: str) -> Axis:
    items = text.split(",")
    if any(re.match(r"0\d", item) for item in items[1:]):
        raise BadInputError(
            f"{where} seems to hold a comma inside a number; here commas separate the values, so leave it out"
        )
    values = _parsed(parameter, items, where)
    _require_units_on_all(parameter, items, values, where)
    return Axis(values)


def _require_units_on_all(parameter: Parameter, items: Sequence[str], values: Sequence[Value], where: str) -> None:
    """A bare number is SI, which is only plain to see beside the SI unit."""
    si_unit = SI_UNITS.get(parameter.kind, "").strip().casefold()
    bare_items = []
    other_units = []
    for item, value in zip(items, values, strict=True):
        unit = _UP_TO_UNIT.sub("", plain_text(item))
        if value and not unit:
            bare_items.append(item.strip())
        elif value is not None and unit.casefold() not in ("", si_unit):
            other_units.append(unit)
    if bare_items and other_units:
        raise BadInputError(
            f"{where} has a unit on some values only, and a bare number is SI; write {bare_items[0]}{other_units[-1]}"
        )


def _range(parameter: Parameter, text: str, where: str) -> Axis:
    parts = text.split(":")
    says_log = parts[-1].strip().casefold() == "log"
    if says_log:
        parts.pop()
    _require_range(parameter, parts, where)
    start_text, stop_text, count_text = parts
    ends: list[Any] = [parse_quantity(parameter, each, f"{where}: the end") for each in (start_text, stop_text)]
    start, stop = (parameter.number(end, where) for end in ends)
    count = _COUNT.count(parse_quantity(_COUNT, count_text, f"{where}: the count"))

    # The last unit was likely meant for both ends, if the range would fall without it, or is in dB.
    has_one_unit = _unit_of(stop_text) and not _unit_of(start_text)
    if has_one_unit and (start > stop or is_decibels(parameter, stop_text)):
        raise BadInputError(
            f"{where} has a unit on one end only, and a bare number is SI; write {start_text}{_unit_of(stop_text)}"
        )
    if count == 1 and start != stop:
        raise BadInputError(f"{where} has two ends but one value; give a count of 2 or more")
    is_in_decibels = is_decibels(parameter, start_text) and is_decibels(parameter, stop_text)
    is_log = says_log or is_in_decibels
    if is_log and min(start, stop) <= 0:
        raise BadInputError(f"{where} cannot space its values by ratio from 0; start above 0, or drop :log")

    as_typed = type(ends[1])  # such as Bare
    steps = _steps(start, stop, count, is_log)
    return Axis([as_typed(parameter.checked(step, f"{where}: the step {step:g}")) for step in steps], is_log)


def _require_range(parameter: Parameter, parts: Sequence[str], where: str) -> None:
    if parameter.kind == "rectangle":
        raise BadInputError(f"{where} is not a valid range; write a list, as in 60x40m,100x50m")
    if parameter.choices:
        raise BadInputError(f"{where} is not a valid range; write a list of {parameter.limits}")
    if len(parts) != 3:
        raise BadInputError(f"{where} is not a valid range; write START:STOP:COUNT or START:STOP:COUNT:log")


def _unit_of(text: str) -> str:
    parts = split_quantity(text)
    return parts[2] if parts else ""


def _steps(start: float, stop: float, count: int, is_log: bool) -> list[float]:
    if count == 1:
        return [start]
    shares = [step / (count - 1) for step in range(1, count - 1)]
    if is_log:
        inner = [start * (stop / start) ** share for share in shares]
    else:
        inner = [start + (stop - start) * share for share in shares]
    # Twelve digits turn 0.30000000000000004 into the 0.3 that was meant.
    return [start, *(float(f"{value:.12g}") for value in inner), stop]
