"""A harvester's datasheet or measured curve: RF input against efficiency or DC output."""

import operator
from collections import Counter
from functools import partial

from adwpt_cli.core.carrier import tuned_hz
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.harvester import Curve
from adwpt_cli.core.layering import Settings, without
from adwpt_cli.core.parameter import MAX_CURVE_POINTS
from adwpt_cli.core.scenario import PARAMETERS
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.measured import Kind, Measured, is_header, measured_table
from adwpt_cli.inputs.quantities import si_value
from adwpt_cli.inputs.scenarios.settings import CURVE_PARAMETERS
from adwpt_cli.inputs.tables.choice import Choice, choice_of, chosen_columns
from adwpt_cli.inputs.tables.other_rows import warn_of_hidden_rows
from adwpt_cli.inputs.tables.roles import FREQUENCY_UNITS, POWER_UNITS, Role
from adwpt_cli.inputs.tables.table import Table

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
    is_in_pairs=True,
)
_VOLTAGE = Role("vout vdc vrect vload voltage volts volt spannung (v) (mv)", ("v", "mv"), other_words="input in vin")
_FROM_VOLTS = "give the DC power in its place, which is V²/R for the load R, under the heading 'Pout (W)'"
_LEAST_PEAK = 0.01
"""An efficiency. Fractions that were taken for percent stay under it."""
_LEAST_BARE_PEAK = 0.1
"""The same, for numbers with no unit. Volts stay under it."""
FREQUENCY_GAP = 0.05
_MOST_BARE_WATTS = 0.1
"""Inputs with no unit are watts only if they are as small as a harvester's are."""
_UNIT_NAMES = {"dbm": "dBm", "w": "watts", "%": "percent", "fraction": "fractions of 1", "mhz": "MHz", "ghz": "GHz"}

_Values = list[tuple[float, str | None]]
"""Numbers, each with its unit if it has one."""


class _Reader:
    def __init__(self, path: str, columns: str | None) -> None:
        reading = Reading(choice_of(columns, _KIND.flag, list(_KIND.roles)))
        self.table = measured_table(path, _KIND, reading, partial(is_header, kind=_KIND, choice=reading.choice))
        _refuse_volts(self.table, reading.choice)
        self._file = Measured(self.table, _KIND, reading)
        self._name = self.table.name
        self._result = "efficiency" if "efficiency" in self._file.columns else "output"
        self._file.keep("frequency", "input", self._result)
        self._file.skip_blank_rows("no point")
        self._assumed: dict[str, str] = {}
        """The unit that was taken, for each role whose numbers have none."""

    def read(self, wanted_hz: float | None) -> Curve:
        at_frequency = ""
        if "frequency" in self._file.columns and self.table.rows:
            kept_hz = self._keep_one_frequency(wanted_hz)
            at_frequency = f" at {kept_hz / 1e6:g} MHz"
        if not 2 <= len(self.table.rows) <= MAX_CURVE_POINTS:
            raise BadInputError(
                f"{self._name} has a curve of {len(self.table.rows):,} points{at_frequency}, outside the limit of 2 "
                f"to {MAX_CURVE_POINTS:,}; add points, or thin them"
            )
        inputs_w = self._inputs_w()
        limits = PARAMETERS["harvester"]
        self._file.require("input", map(limits.admits, inputs_w), f"is outside {limits.limits}; check its unit")
        outputs_w = self._outputs_w(inputs_w)
        are_possible = map(operator.le, outputs_w, inputs_w)
        self._file.require(self._result, are_possible, "is more than the input; check its unit")

        self._warn_of_repeats(inputs_w)
        self._warn_of_low_peak(inputs_w, outputs_w)
        warn_of_hidden_rows(self.table)
        note = f"Read {len(inputs_w):,} points{at_frequency} from {self._name}, columns {self._columns_read()}."
        self.table.notes.insert(0, note)
        best_w = dict(sorted(zip(inputs_w, outputs_w, strict=True)))  # at each input, the highest output comes last
        return tuple((input_w, max(output_w, 0.0)) for input_w, output_w in best_w.items())

    def _columns_read(self) -> str:
        named = []
        for role, name in self._file.names.items():
            unit = self._assumed.get(role)
            taken = f" (taken as {_UNIT_NAMES.get(unit, unit)})" if unit else ""
            named.append(f"{role}={quoted(name)}{taken}")
        return ", ".join(named)

    def _warn_of_repeats(self, inputs_w: list[float]) -> None:
        most = max(Counter(inputs_w).values())
        if most > 1:
            message = f"{self._name} has {most} rows at one input, and the best was taken; keep one curve in the file"
            self.table.warnings.append(CodedWarning("harvester_inputs_repeat", message))

    def _warn_of_low_peak(self, inputs_w: list[float], outputs_w: list[float]) -> None:
        efficiencies = [output_w / input_w for input_w, output_w in zip(inputs_w, outputs_w, strict=True) if input_w]
        peak = max(efficiencies, default=0)
        least_peak = _LEAST_BARE_PEAK if self._result in self._assumed else _LEAST_PEAK
        if peak >= least_peak:
            return
        column = quoted(self._file.names[self._result])
        if self._result == "efficiency" and peak < _LEAST_PEAK:
            fix = f"if {column} holds fractions of 1, give it the heading 'efficiency (fraction)'"
        else:
            fix = f"if {column} holds volts, {_FROM_VOLTS}; else put its true unit in its heading"
        self.table.warn(
            "implausible_curve",
            f"its efficiency peaks at {100 * peak:.2g}%, which no harvester does in its band",
            fix,
        )

    def _keep_one_frequency(self, wanted_hz: float | None) -> float:
        """Drops the rows of all but the nearest one, and gives that."""
        values = self._file.values("frequency")
        if bare := _bare_numbers(values):
            self._assumed["frequency"] = _likely_frequency_unit(max(bare))
        all_hz = self._in_si("frequency", "frequency", values)
        choices_hz = sorted(set(all_hz))
        if wanted_hz is None and len(choices_hz) > 1:
            raise BadInputError(
                f"{self._name} has curves from {choices_hz[0] / 1e6:g} to {choices_hz[-1] / 1e6:g} MHz, and sigma "
                "names no carrier; give --carrier, or choose one with --harvester-frequency"
            )
        chosen_hz = min(choices_hz, key=lambda each_hz: abs(each_hz - (wanted_hz or 0.0)))
        if wanted_hz and abs(chosen_hz / wanted_hz - 1) > FREQUENCY_GAP:
            self.table.warn(
                "harvester_frequency_differs",
                f"the nearest curve is for {chosen_hz / 1e6:g} MHz, not {wanted_hz / 1e6:g} MHz, and a harvester is "
                "tuned to its band",
                "check --frequency",
            )
        self.table.rows = [row for row, each_hz in zip(self.table.rows, all_hz, strict=True) if each_hz == chosen_hz]
        return chosen_hz

    def _inputs_w(self) -> list[float]:
        values = self._file.values("input")
        if bare := _bare_numbers(values):
            if min(bare) < 0:
                self._assumed["input"] = "dbm"
            elif max(bare) <= _MOST_BARE_WATTS:
                self._assume_and_warn("input", "w")
            else:
                given, result = (self._file.columns[role] + 1 for role in ("input", self._result))
                raise BadInputError(
                    f"{self._name}: the inputs have no unit, and could be dBm or milliwatts; put it in a heading, or "
                    f'give {_KIND.flag} "input={given} (dBm),{self._result}={result}"'
                )
        return self._in_si("power", "input", values)

    def _outputs_w(self, inputs_w: list[float]) -> list[float]:
        values = self._file.values(self._result)
        bare = _bare_numbers(values)
        if bare and self._file.is_by_order and all(map(operator.le, bare, inputs_w)):
            self._result = "output"  # no efficiency is that small
            self._file.columns["output"] = self._file.columns.pop("efficiency")
        if self._result == "output":
            if bare:
                self._assume_and_warn("output", "dbm" if min(bare) < -1 else "w")
            return self._in_si("power", "output", values)
        return self._outputs_from_efficiencies_w(inputs_w, values)

    def _outputs_from_efficiencies_w(self, inputs_w: list[float], values: _Values) -> list[float]:
        bare = _bare_numbers(values)
        if bare and self._file.is_by_order and min(bare) < -1:
            raise BadInputError(
                f"{self._name} has no header, and its second column is no efficiency; say what it is, as in "
                f'{_KIND.flag} "input=1,output=2 (dBm)"'
            )
        if bare and max(bare) > 1:
            self._assumed["efficiency"] = "%"
        elif bare:
            self._assume_and_warn("efficiency", "fraction")
        return [
            input_w * number / (100 if (unit or self._assumed["efficiency"]) == "%" else 1)
            for input_w, (number, unit) in zip(inputs_w, values, strict=True)
        ]

    def _in_si(self, kind: str, role: str, values: _Values) -> list[float]:
        return [si_value(kind, number, unit or self._assumed[role]) or 0.0 for number, unit in values]

    def _assume_and_warn(self, role: str, unit: str) -> None:
        self._assumed[role] = unit
        self.table.warn(
            "unit_assumed",
            f"the {role} has no unit, and was taken as {_UNIT_NAMES[unit]}",
            "if that is wrong, put the unit in its heading",
        )


def _bare_numbers(values: _Values) -> list[float]:
    return [number for number, unit in values if unit is None]


def _likely_frequency_unit(highest: float) -> str:
    if highest < 100:
        return "ghz"
    return "mhz" if highest < 1e5 else "hz"


def _refuse_volts(table: Table, choice: Choice) -> None:
    """Beside a column of efficiency or of power, one of volts is just not read."""
    chosen = chosen_columns(table, choice, f"{_KIND.flag} ")
    headings = [table.heading(chosen[role]) for role in _KIND.results if role in chosen] or table.header
    has_result = any(_KIND.roles[role].fits(text) for role in _KIND.results for text in headings)
    volts = [text for text in headings if _VOLTAGE.fits(text)]
    if volts and not has_result:
        raise BadInputError(
            f"{table.name}: column {quoted(volts[0])} holds a voltage; {_FROM_VOLTS}; "
            f"if another column holds that or the efficiency, name it with {_KIND.flag}"
        )


def with_harvester(settings: Settings) -> tuple[Settings, str, list[CodedWarning]]:
    """The settings with a harvester's points in place of its path; then how that was read, and its warnings."""
    path = settings.get("harvester")
    if not isinstance(path, str):
        _refuse_options_without_file(settings)
        return settings, "", []
    reader = _Reader(path, settings.get("harvester_columns"))
    curve = reader.read(settings.get("harvester_frequency_hz") or tuned_hz(settings))
    with_curve = without(settings, CURVE_PARAMETERS) | {"harvester": curve}
    return with_curve, " ".join(reader.table.notes), reader.table.warnings


def _refuse_options_without_file(settings: Settings) -> None:
    for key, parameter in CURVE_PARAMETERS.items():
        if key in settings:
            raise BadInputError(
                f"{parameter.name} says how to read a harvester's file; give --harvester FILE, or drop it"
            )
