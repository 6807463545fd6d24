"""The values of `--vary NAME=START:STOP:COUNT[:log]` and `--vary NAME=A,B,C`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.options import MAX_SWEEP_ROWS, TARGETS
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import SI_UNITS, Parameter, Value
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
    for name, given in vary.items() if isinstance(vary, Mapping) else (spec.partition("=")[::2] for spec in vary):
        where = f"--vary {quoted(f'{name}={given}')}"
        values = given.strip() if isinstance(given, str) else list(given) if isinstance(given, Iterable) else [given]
        if not values:
            raise BadInputError(f"{where} has no values; write NAME=START:STOP:COUNT[:log] or NAME=A,B,C")
        key = key_for(name, _VARIABLE, "--vary")
        parameter = _VARIABLE[key]
        if key in axes:
            raise BadInputError(f"{where} varies {parameter.name} a second time; join the values in one list")
        if isinstance(values, str):
            axes[key] = (_range if ":" in values else _list)(parameter, values, where)
        else:
            texts = (parameter.unset_word if each is None else each for each in values)
            axes[key] = Axis([parse_quantity(parameter, each, f"{where}: the value") for each in texts])
    return axes


def _list(parameter: Parameter, text: str, where: str) -> Axis:
    items = text.split(",")
    if any(re.match(r"0\d", item) for item in items[1:]):
        raise BadInputError(
            f"{where} seems to hold a comma inside a number; here commas separate the values, so leave it out"
        )
    values = [parse_quantity(parameter, item, f"{where}: the value") for item in items]
    typed = [(item, _UP_TO_UNIT.sub("", plain_text(item)), value) for item, value in zip(items, values, strict=True)]
    bare = [item.strip() for item, unit, value in typed if not unit and value]
    # A bare number is SI, which is only plain to see beside the SI unit.
    si_unit = SI_UNITS.get(parameter.kind, "").strip().casefold()
    other = [unit for _, unit, value in typed if value is not None and unit.casefold() not in ("", si_unit)]
    if bare and other:
        fix = f"write {bare[0]}{other[-1]}"
        raise BadInputError(f"{where} has a unit on some values only, and a bare number is SI; {fix}")
    return Axis(values)


def _range(parameter: Parameter, text: str, where: str) -> Axis:
    parts = text.split(":")
    is_log = parts[-1].strip().casefold() == "log"
    if parameter.kind == "rectangle":
        raise BadInputError(f"{where} is not a valid range; write a list, as in 60x40m,100x50m")
    if len(parts) - is_log != 3 or parameter.choices:
        form = f"a list of {parameter.limits}" if parameter.choices else "START:STOP:COUNT or START:STOP:COUNT:log"
        raise BadInputError(f"{where} is not a valid range; write {form}")
    ends: list[Any] = [parse_quantity(parameter, end, f"{where}: the end") for end in parts[:2]]
    start, stop = (parameter.number(end, where) for end in ends)
    count = _COUNT.count(parse_quantity(_COUNT, parts[2], f"{where}: the count"))
    start_unit, stop_unit = ((split_quantity(end) or "   ")[2] for end in parts[:2])
    in_decibels = [is_decibels(parameter, end) for end in parts[:2]]
    if stop_unit and not start_unit and (start > stop or in_decibels[1]):
        raise BadInputError(f"{where} has a unit on one end only, and a bare number is SI; write {parts[0]}{stop_unit}")
    if count == 1 and start != stop:
        raise BadInputError(f"{where} has two ends but one value; give a count of 2 or more")
    is_log = is_log or all(in_decibels)  # even steps in dB
    if is_log and min(start, stop) <= 0:
        raise BadInputError(f"{where} cannot space its values by ratio from 0; start above 0, or drop :log")
    shares = [step / max(count - 1, 1) for step in range(1, count - 1)]
    inner = [start * (stop / start) ** share if is_log else start + (stop - start) * share for share in shares]
    # Twelve digits turn 0.30000000000000004 into the 0.3 that was meant.
    values = [start, *(float(f"{value:.12g}") for value in inner), stop][:count]
    as_typed = type(ends[1])  # such as Bare
    return Axis([as_typed(parameter.checked(value, f"{where}: the step {value:g}")) for value in values], is_log)
