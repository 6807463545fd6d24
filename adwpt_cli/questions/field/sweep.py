"""How does an answer move with its inputs?"""

import importlib
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from adwpt_cli.commands import options
from adwpt_cli.commands.catalogue import SWEEPABLE, SWEPT_COMMAND
from adwpt_cli.commands.command import Command
from adwpt_cli.core.arrays import Progress, no_progress, part_of
from adwpt_cli.core.carrier import CARRIER_KEYS
from adwpt_cli.core.counts import is_room, same_setting
from adwpt_cli.core.derived import require_finite_field_power
from adwpt_cli.core.errors import AdwptError, BadInputError, CodedWarning, NoAnswerError, advised, quoted
from adwpt_cli.core.layering import without
from adwpt_cli.core.progress import following_passes
from adwpt_cli.core.result import LAYOUT_KEYS, Result
from adwpt_cli.core.scenario import Scenario, assumed_anew, inputs_of, settings_from
from adwpt_cli.inputs.scenarios.settings import overlaid, scenario_of
from adwpt_cli.inputs.scenarios.vary import parse_axes
from adwpt_cli.inputs.scenarios.warnings import advice_on_units, likely_slips
from adwpt_cli.questions.field.size import blank_figures
from adwpt_cli.questions.field.usable_antenna import require_usable_antenna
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
    name = SWEPT_COMMAND.checked(str(command).replace("_", "-"))
    swept = SWEEPABLE[str(name)]
    if not isinstance(vary, Mapping):
        raise BadInputError(f"vary {quoted(vary)} is not a dictionary; write {{'sectors': [4, 8]}}")
    varied = {key: axis.values for key, axis in parse_axes(vary).items()}
    arguments = {
        "method": method,
        "objective": objective,
        "solve": solve,
        "target_active": target_active,
        "target_mean_w": target_mean_w,
    }
    given = {key: value for key, value in arguments.items() if value is not None}
    own = own_options(swept, given, named=[*given, *varied])
    settings = without(settings_from(scenario), ["with_walls"])  # that is warned of once, not in each row
    result = Sweep(swept, settings, own, varied).run(progress)
    return replace(result, warnings=(*walls_not_used(scenario), *result.warnings))


def own_options(command: Command, values: Mapping[str, Any], named: Sequence[str]) -> Row:
    """The swept command's options. `named` has the keys that the user gave or varied."""
    for each in options.SWEPT:
        if each not in command.options and each.key in named:
            raise BadInputError(f"{command.name} has no --{each.name}; drop it, or sweep another command")
    return {each.key: values.get(each.key, each.default) for each in command.options if each in options.SWEPT}


@dataclass(frozen=True)
class _Case:
    """One combination of the varied inputs."""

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
        """`check_row` sees the first row with figures, and can stop a long sweep whose result would be of no use."""
        cases = self._cases()
        rows: list[Row] = []
        warnings_by_case = []
        for done, case in enumerate(cases, 1):
            with following_passes(part_of(progress, (done - 1) / len(cases), done / len(cases))):
                new_rows, warnings = self._rows_of(case)
            if check_row and (case.blank or _is_answered(new_rows[0])):
                possible_figures = dict.fromkeys(itertools.chain(*self.command.last_keys))
                check_row(possible_figures | new_rows[0])
                check_row = None
            rows += new_rows
            warnings_by_case.append(warnings)
            progress(done / len(cases))
        scenario = self._common_scenario(cases)
        summary = (*_summarised(warnings_by_case), *self._one_curve_for_all(scenario))
        has_rooms = is_room(inputs_of(scenario), replaced=[self._solved_key, *self.varied])
        return Result("sweep", scenario, self._values(rows), summary, _is_room=has_rooms)

    @property
    def _solved_key(self) -> str | None:
        return options.solved_key(self.own_options)

    def _cases(self) -> list[_Case]:
        """All are checked before any work is done."""
        self._check_varied()
        combinations = itertools.product(*self.varied.values())
        cases = [self._case(dict(zip(self.varied, values, strict=True))) for values in combinations]
        errors = [each.scenario for each in cases if isinstance(each.scenario, NoAnswerError)]
        if len(errors) == len(cases):
            raise errors[0]
        return cases

    def _check_varied(self) -> None:
        if not self.varied:
            raise BadInputError("sweep needs an input to vary; give one, as in --vary radius=0:5m:11")
        count = math.prod(len(values) for values in self.varied.values())
        if count > options.MAX_SWEEP_ROWS:
            raise BadInputError(f"--vary makes {count:,} rows, past the limit of {options.MAX_SWEEP_ROWS:,}; use fewer")
        chosen_keys = same_setting([self._solved_key, *self.command.chosen])
        for key in self.varied:
            if key in chosen_keys:
                raise BadInputError(f"{self.command.name} chooses {key} itself; vary another input")

    def _case(self, varied: Row) -> _Case:
        changes = without(varied, options.TARGETS)
        targets = without(varied, changes)
        own = {**self.own_options, **targets}
        try:
            scenario = scenario_of(self.settings, changes, solved=self._solved_key)
        except NoAnswerError as error:
            return _Case(varied, error, own, blank={})
        scenario = assumed_anew(scenario, changes)
        require_usable_antenna(scenario, self._solved_key)
        require_finite_field_power(scenario)
        blank = blank_figures(scenario, **own) if self._solved_key else {}
        return _Case(varied, scenario, own, blank)

    def _rows_of(self, case: _Case) -> tuple[list[Row], list[CodedWarning]]:
        if isinstance(case.scenario, NoAnswerError):
            return _unanswered(case, case.scenario)
        try:
            result = self._question(case.scenario, **case.options)
        except NoAnswerError as error:
            return _unanswered(case, error)
        settings = overlaid(self.settings, case.varied)
        warnings = list(likely_slips(settings, case.scenario, result.values))
        warnings += advised(result.warnings, advice_on_units(settings))
        ending = {"reason": None, "warnings": [each.code for each in warnings]}
        return [case.varied | figures | ending for figures in self._figures_by_row(result)], warnings

    @property
    def _question(self) -> Callable[..., Result]:
        module = importlib.import_module(f"adwpt_cli.questions.{self.command.module}")
        question: Callable[..., Result] = getattr(module, self.command.swept_function or self.command.function)
        return question

    def _figures_by_row(self, result: Result) -> list[Row]:
        figures = without(result.values, LAYOUT_KEYS)
        if self.command.swept_rows_key is None:
            return [figures]
        own_rows = figures.pop(self.command.swept_rows_key)
        return [_followed_by(own, figures) for own in own_rows]

    def _values(self, rows: list[Row]) -> dict[str, Any]:
        rows = self._aligned(rows)
        peaks_w = [row["peak_eirp_w"] for row in rows if row["peak_eirp_w"] is not None]
        return {
            "swept_command": self.command.name,
            "varied": list(self.varied),
            "peak_eirp_w": max(peaks_w, default=None),
            "rows": rows,
        }

    def _aligned(self, rows: list[Row]) -> list[Row]:
        """With the same keys in the same order, and None for a figure that a row lacks."""
        answered_first = sorted(rows, key=lambda row: not _is_answered(row))
        keys = dict.fromkeys(key for row in answered_first for key in row)
        figure_keys = self.command.in_column_order(key for key in keys if key not in self.varied)
        blank = dict.fromkeys([*self.varied, *figure_keys])
        return [blank | row for row in rows]

    def _common_scenario(self, cases: Sequence[_Case]) -> Scenario:
        try:
            return scenario_of(self.settings)
        except AdwptError:  # only the varied values make these settings valid
            return next(each.scenario for each in cases if isinstance(each.scenario, Scenario))

    def _one_curve_for_all(self, scenario: Scenario) -> Iterator[CodedWarning]:
        varies_carrier = any(key in CARRIER_KEYS and key != "sigma" for key in self.varied)
        if scenario.harvester and varies_carrier:
            yield CodedWarning("harvester_frequency_differs", "all the varied carriers have one harvester curve")


def _is_answered(row: Row) -> bool:
    return row["reason"] is None


def _unanswered(case: _Case, error: NoAnswerError) -> tuple[list[Row], list[CodedWarning]]:
    row = _followed_by(case.varied, case.blank) | {"reason": str(error), "warnings": []}
    return [row], [CodedWarning("no_answer", str(error))]


def _followed_by(first: Row, others: Row) -> Row:
    """A key that both have keeps the first one's place and value."""
    return first | without(others, first)


def _summarised(warnings_by_case: Sequence[Sequence[CodedWarning]]) -> Iterator[CodedWarning]:
    """One for each code. A case counts once for it, however often it has that code."""
    firsts: dict[str, CodedWarning] = {}
    counts: Counter[str] = Counter()
    for warnings in warnings_by_case:
        counts.update({each.code for each in warnings})
        for each in warnings:
            firsts.setdefault(each.code, each)
    for code, first in firsts.items():
        yield replace(
            first, cause=f"in {counts[code]:,} of {len(warnings_by_case):,} cases; in the first, {first.cause}"
        )
