"""How does an answer move with its inputs?"""

import importlib
import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from adwpt_cli.commands import options
from adwpt_cli.commands.catalogue import SWEEPABLE, SWEPT_COMMAND
from adwpt_cli.commands.command import Command
from adwpt_cli.core.arrays import Progress, no_progress, part_of
from adwpt_cli.core.carrier import CARRIER_KEYS
from adwpt_cli.core.counts import same_setting
from adwpt_cli.core.derived import require_finite_field_power
from adwpt_cli.core.errors import AdwptError, BadInputError, CodedWarning, NoAnswerError, quoted
from adwpt_cli.core.progress import following_passes
from adwpt_cli.core.result import LAYOUT_KEYS, Result
from adwpt_cli.core.scenario import Scenario, settings_from
from adwpt_cli.inputs.scenarios.settings import overlaid, scenario_of
from adwpt_cli.inputs.scenarios.vary import parse_axes
from adwpt_cli.inputs.scenarios.warnings import likely_slips, with_unit_hints
from adwpt_cli.questions.field.received import at_threshold
from adwpt_cli.questions.field.size import blank_figures
from adwpt_cli.questions.field.warnings import walls_not_used

Row = dict[str, Any]


def sweep(
    scenario: Scenario,
    command: str,
    vary: Mapping[str, str | Iterable[Any]],
    *,
    method: str | None = None,
    objective: str | None = None,
    target_active: float | None = None,
    target_mean_w: float | None = None,
    solve: str | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Another command, over the product of the varied inputs. The last of them varies fastest.

    `vary` gives each input its values: `{"sectors": [4, 8], "radius": "0:5m:11"}`. The keyword arguments
    are the command's own. A case with no answer gets a row of None, with a `reason`.
    """
    swept = SWEEPABLE[str(SWEPT_COMMAND.checked(str(command).replace("_", "-")))]
    given = {"method": method, "objective": objective, "solve": solve}
    given_targets = {"target_active": target_active, "target_mean_w": target_mean_w}
    own = {key: value for key, value in (given | given_targets).items() if value is not None}
    if not isinstance(vary, Mapping):
        raise BadInputError(f"vary {quoted(vary)} is not a dictionary; write {{'sectors': [4, 8]}}")
    varied = {key: axis.values for key, axis in parse_axes(vary).items()}
    result = Sweep(swept, settings_from(scenario), own_options(swept, own, [*own, *varied]), varied).run(progress)
    return replace(result, warnings=(*walls_not_used(scenario), *result.warnings))


def own_options(command: Command, values: Mapping[str, Any], named: Sequence[str]) -> Row:
    """The swept command's options. `named` has the keys that the user gave or varied."""
    for each in options.SWEPT:
        if each not in command.options and each.key in named:
            raise BadInputError(f"{command.name} has no --{each.name}; drop it, or sweep another command")
    return {each.key: values.get(each.key, each.default) for each in command.options if each in options.SWEPT}


@dataclass(frozen=True)
class _Case:
    varied: Row
    scenario: Scenario | NoAnswerError
    """The error stands for a load above the harvester's curve."""
    options: Row
    blank: Row
    """Its figures if it has no answer."""


@dataclass(frozen=True)
class Sweep:
    command: Command
    settings: Mapping[str, Any]
    own_options: Mapping[str, Any]
    varied: Mapping[str, Sequence[Any]]

    def run(self, progress: Progress, check_row: Callable[[Row], object] | None = None) -> Result:
        """`check_row` sees the first row, and can stop a long sweep whose result would be of no use."""
        cases = self._cases()
        rows: list[Row] = []
        found: dict[str, list[CodedWarning]] = {}
        for done, case in enumerate(cases, 1):
            with following_passes(part_of(progress, (done - 1) / len(cases), done / len(cases))):
                new_rows, warnings = self._rows_of(case)
            if check_row and (case.blank or new_rows[0]["reason"] is None):
                check_row(dict.fromkeys(itertools.chain(*self.command.last_keys)) | new_rows[0])
                check_row = None
            rows += new_rows
            for code in dict.fromkeys(each.code for each in warnings):  # a case counts once for each code
                found.setdefault(code, []).append(next(each for each in warnings if each.code == code))
            progress(done / len(cases))
        summary = tuple(
            CodedWarning(code, f"in {len(alike):,} of {len(cases):,} cases; in the first, {alike[0].message}")
            for code, alike in found.items()
        )
        rows = self._aligned(rows)
        peak_w = max((row["peak_eirp_w"] for row in rows if row["peak_eirp_w"] is not None), default=None)
        values = {"swept_command": self.command.name, "varied": list(self.varied), "peak_eirp_w": peak_w, "rows": rows}
        try:
            scenario = scenario_of(self.settings)
        except AdwptError:  # only the varied values make these settings valid
            scenario = next(each.scenario for each in cases if isinstance(each.scenario, Scenario))
        if scenario.harvester and self.varied.keys() & set(CARRIER_KEYS) - {"sigma"}:
            message = "all the varied carriers have one harvester curve"
            summary += (CodedWarning("harvester_frequency_differs", message),)
        return Result("sweep", scenario, values, summary)

    def _aligned(self, rows: list[Row]) -> list[Row]:
        """With the same keys in the same order, and None for a figure that a row lacks."""
        keys = dict.fromkeys(key for row in sorted(rows, key=lambda row: row["reason"] is not None) for key in row)
        figures = self.command.in_column_order(key for key in keys if key not in self.varied)
        blank = dict.fromkeys([*self.varied, *figures])
        return [blank | row for row in rows]

    def _cases(self) -> list[_Case]:
        """All are checked before any work is done."""
        if not self.varied:
            raise BadInputError("sweep needs an input to vary; give one, as in --vary radius=0:5m:11")
        count = math.prod(len(values) for values in self.varied.values())
        if count > options.MAX_SWEEP_ROWS:
            raise BadInputError(f"--vary makes {count:,} rows, past the limit of {options.MAX_SWEEP_ROWS:,}; use fewer")
        solved = options.SOLVED_KEYS.get(self.own_options.get("solve", ""))
        if chosen := self.varied.keys() & same_setting([solved, *self.command.chosen]):
            raise BadInputError(f"{self.command.name} chooses {chosen.pop()} itself; vary another input")
        cases = []
        for values in itertools.product(*self.varied.values()):
            row = dict(zip(self.varied, values, strict=True))
            own = dict(self.own_options) | {key: row[key] for key in row.keys() & options.TARGETS}
            changes = {key: row[key] for key in row.keys() - options.TARGETS}
            try:
                scenario = scenario_of(self.settings, changes, solved=solved)
            except NoAnswerError as error:
                cases.append(_Case(row, error, own, {}))
                continue
            require_finite_field_power(scenario)
            cases.append(_Case(row, scenario, own, blank_figures(scenario, **own) if solved else {}))
        if len(errors := [each.scenario for each in cases if isinstance(each.scenario, NoAnswerError)]) == len(cases):
            raise errors[0]
        return cases

    def _rows_of(self, case: _Case) -> tuple[list[Row], Sequence[CodedWarning]]:
        module = importlib.import_module(f"adwpt_cli.questions.{self.command.module}")
        question = at_threshold if "curve" in self.command.rows_keys else getattr(module, self.command.function)
        try:
            if isinstance(case.scenario, NoAnswerError):
                raise case.scenario
            result = question(case.scenario, **case.options)
        except NoAnswerError as error:
            row = case.varied | case.blank | case.varied  # a varied radius keeps its value, and its place in front
            return [row | {"reason": str(error), "warnings": []}], [CodedWarning("no_answer", str(error))]
        scalars = {key: value for key, value in result.values.items() if key not in ("rows", *LAYOUT_KEYS)}
        settings = overlaid(self.settings, case.varied)
        warnings = [*likely_slips(settings, case.scenario, result.values), *with_unit_hints(result.warnings, settings)]
        ending = {"reason": None, "warnings": [each.code for each in warnings]}
        parts = result.values.get("rows", [{}])
        return [case.varied | part | scalars | part | ending for part in parts], warnings
