"""A harvester's datasheet or measured curve: RF input against efficiency or DC output."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from adwpt_cli.core.errors import BadInputError, Caution, quoted
from adwpt_cli.core.harvester import Curve
from adwpt_cli.core.parameter import MAX_CURVE_POINTS
from adwpt_cli.core.scenario import PARAMETERS, tuned_hz
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.measured import Kind, Measured, measured_table
from adwpt_cli.inputs.quantities import si_value
from adwpt_cli.inputs.scenarios.settings import CURVE_PARAMETERS
from adwpt_cli.inputs.tables.choice import choice_of
from adwpt_cli.inputs.tables.other_rows import hidden_rows
from adwpt_cli.inputs.tables.roles import FREQUENCY_UNITS, POWER_UNITS, Role

_KIND = Kind(
    "curve point",
    {
        "frequency": Role("frequency freq frequenz f mhz ghz", FREQUENCY_UNITS),
        "efficiency": Role("efficiency eff pce eta wirkungsgrad rendement eficiencia %", ("%", "fraction")),
        "output": Role("pout pdc output out dc harvested", POWER_UNITS, "voltage current input in vout"),
        "input": Role("pin prf input rfin incident level rf prx received power pwr p dbm", POWER_UNITS, "voltage"),
    },
    "input",
    ("efficiency", "output"),
    "--harvester-columns",
    "columns of input power, and of efficiency or DC output",
    max_rows=10 * MAX_CURVE_POINTS,
)
FREQUENCY_GAP = 0.05
_MOST_BARE_WATTS = 0.1
"""Inputs with no unit are watts only if they are as small as a harvester's are."""
_UNIT_NAMES = {"dbm": "dBm", "w": "watts", "%": "percent", "fraction": "fractions of 1", "mhz": "MHz", "ghz": "GHz"}


@dataclass(frozen=True)
class HarvesterFile:
    points: Curve
    reading: str
    warnings: list[Caution]


def read_harvester(path: str, wanted_hz: float | None, columns: str | None) -> HarvesterFile:
    reading = Reading(choice_of(columns, _KIND.flag, list(_KIND.roles)))
    return _Reader(Measured(measured_table(path, _KIND, reading), _KIND, reading)).read(wanted_hz)


class _Reader:
    def __init__(self, file: Measured) -> None:
        self._file, self._name = file, file.table.name
        self._result = "efficiency" if "efficiency" in file.columns else "output"
        file.keep("frequency", "input", self._result)
        file.skip_blank_rows("no point")
        self._assumed: dict[str, str] = {}
        self._warnings: list[Caution] = []

    def read(self, wanted_hz: float | None) -> HarvesterFile:
        file = self._file
        at_frequency = self._keep_one_frequency(wanted_hz) if "frequency" in file.columns and file.table.rows else ""
        if not 2 <= len(file.table.rows) <= MAX_CURVE_POINTS:
            raise BadInputError(
                f"{self._name} has a curve of {len(file.table.rows):,} points{at_frequency}, outside the limit of 2 "
                f"to {MAX_CURVE_POINTS:,}; add points, or thin them"
            )
        inputs_w = self._inputs_w()
        outputs_w = self._outputs_w(inputs_w)
        for (line, cell), input_w, output_w in zip(file.numbers.cells(self._result), inputs_w, outputs_w, strict=True):
            if output_w > input_w:
                raise file.numbers.fault(line, self._result, f"{quoted(cell)} is more than the input; check its unit")
        if (count := Counter(inputs_w).most_common(1)[0][1]) > 1:
            message = f"{self._name} has {count} rows at one input, and the best was taken; keep one curve in the file"
            self._warnings.append(Caution("harvester_inputs_repeat", message))
        names = ", ".join(
            f"{role}={quoted(name)}"
            + (f" (taken as {_UNIT_NAMES.get(unit, unit)})" if (unit := self._assumed.get(role)) else "")
            for role, name in file.names.items()
        )
        reading = f"Read {len(inputs_w):,} points{at_frequency} from {self._name}, columns {names}."
        best_w = dict(sorted(zip(inputs_w, outputs_w, strict=True)))  # at each input, the highest output comes last
        points = tuple((input_w, max(output_w, 0.0)) for input_w, output_w in best_w.items())
        return HarvesterFile(points, " ".join([reading, *file.table.notes]), self._warnings + hidden_rows(file.table))

    def _column(self, role: str) -> list[tuple[float, str | None]]:
        rows = zip(self._file.numbers.cells(role), self._file.row_units(role), strict=True)
        return [self._file.value(cell, line, role, unit) for (line, cell), unit in rows]

    def _keep_one_frequency(self, wanted_hz: float | None) -> str:
        file, values = self._file, self._column("frequency")
        if bare := [number for number, unit in values if unit is None]:
            self._assumed["frequency"] = "ghz" if max(bare) < 100 else "mhz" if max(bare) < 1e5 else "hz"
        all_hz = [si_value("frequency", number, unit or self._assumed["frequency"]) or 0.0 for number, unit in values]
        choices_hz = sorted(set(all_hz))
        if wanted_hz is None and len(choices_hz) > 1:
            raise BadInputError(
                f"{self._name} has curves from {choices_hz[0] / 1e6:g} to {choices_hz[-1] / 1e6:g} MHz, and sigma "
                "names no carrier; give --carrier, or choose one with --harvester-frequency"
            )
        chosen_hz = min(choices_hz, key=lambda each_hz: abs(each_hz - (wanted_hz or 0.0)))
        if wanted_hz and abs(chosen_hz / wanted_hz - 1) > FREQUENCY_GAP:
            message = (
                f"{self._name}: the nearest curve is for {chosen_hz / 1e6:g} MHz, not {wanted_hz / 1e6:g} MHz, and a "
                "harvester is tuned to its band; check --frequency"
            )
            self._warnings.append(Caution("harvester_frequency_differs", message))
        file.table.rows = [row for row, each_hz in zip(file.table.rows, all_hz, strict=True) if each_hz == chosen_hz]
        return f" at {chosen_hz / 1e6:g} MHz"

    def _inputs_w(self) -> list[float]:
        values = self._column("input")
        if bare := [number for number, unit in values if unit is None]:
            if min(bare) < 0:
                self._assumed["input"] = "dbm"
            elif max(bare) <= _MOST_BARE_WATTS:
                self._assume_doubtful("input", "w")
            else:
                raise BadInputError(
                    f"{self._name}: the inputs have no unit, and could be dBm or milliwatts; put it in a heading, or "
                    f'give {_KIND.flag} "input={self._place("input")} (dBm),{self._result}={self._place(self._result)}"'
                )
        return self._watts("input", values)

    def _outputs_w(self, inputs_w: list[float]) -> list[float]:
        values = self._column(self._result)
        bare = [number for number, unit in values if unit is None]
        if (
            bare
            and self._file.is_by_order
            and all(number <= each_w for number, each_w in zip(bare, inputs_w, strict=False))
        ):
            self._result = "output"  # no efficiency is that small
            self._file.columns["output"] = self._file.columns.pop("efficiency")
        if self._result == "output":
            if bare:
                self._assume_doubtful("output", "dbm" if min(bare) < -1 else "w")
            return self._watts("output", values)
        if bare and self._file.is_by_order and min(bare) < -1:
            raise BadInputError(
                f"{self._name} has no header, and its second column is no efficiency; say what it is, as in "
                f'{_KIND.flag} "input=1,output=2 (dBm)"'
            )
        if bare and max(bare) > 1:
            self._assumed["efficiency"] = "%"
        elif bare:
            self._assume_doubtful("efficiency", "fraction")
        return [
            input_w * number / (100 if (unit or self._assumed["efficiency"]) == "%" else 1)
            for input_w, (number, unit) in zip(inputs_w, values, strict=True)
        ]

    def _watts(self, role: str, values: list[tuple[float, str | None]]) -> list[float]:
        powers_w = [si_value("power", number, unit or self._assumed[role]) or 0.0 for number, unit in values]
        for (line, cell), power_w in zip(self._file.numbers.cells(role), powers_w, strict=True):
            if role == "input" and not PARAMETERS["harvester"].admits(power_w):
                limits = PARAMETERS["harvester"].limits
                raise self._file.numbers.fault(line, role, f"{quoted(cell)} is outside {limits}; check its unit")
        return powers_w

    def _place(self, role: str) -> int:
        return self._file.columns[role] + 1

    def _assume_doubtful(self, role: str, unit: str) -> None:
        self._assumed[role] = unit
        message = (
            f"{self._name}: the {role} has no unit, and was taken as {_UNIT_NAMES[unit]}; if that is wrong, "
            "put the unit in its heading"
        )
        self._warnings.append(Caution("unit_assumed", message))


@dataclass(frozen=True)
class Completed:
    settings: dict[str, Any]
    reading: str = ""
    """What was read, as the start of a sentence."""
    warnings: tuple[Caution, ...] = ()


def with_harvester(settings: dict[str, Any]) -> Completed:
    """A harvester's path becomes its points."""
    path, own = settings.get("harvester"), {key: settings[key] for key in settings.keys() - CURVE_PARAMETERS}
    if not isinstance(path, str):
        if stray := [each.name for key, each in CURVE_PARAMETERS.items() if key in settings]:
            raise BadInputError(f"{stray[0]} says how to read a harvester's file; give --harvester FILE, or drop it")
        return Completed(settings)
    wanted_hz = settings.get("harvester_frequency_hz") or tuned_hz(settings)
    curve = read_harvester(path, wanted_hz, settings.get("harvester_columns"))
    return Completed(own | {"harvester": curve.points}, curve.reading, tuple(curve.warnings))
