"""How does an answer move with its inputs?"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adwpt_cli.core import options
from adwpt_cli.core.arrays import Progress, no_progress
from adwpt_cli.core.errors import BadInputError, NoAnswerError
from adwpt_cli.core.result import Caution, Result
from adwpt_cli.core.scenario import Scenario, require_finite_field_power, scenario_of
from adwpt_cli.questions import ccdf as power
from adwpt_cli.questions import compare_omni as radius
from adwpt_cli.questions import size as hardware

Row = dict[str, Any]

_QUESTIONS: dict[str, Callable[..., Result]] = {
    "mean": power.mean,
    "variance": power.variance,
    "ccdf": power.active_share,
    "optimize-power": radius.optimize_power,
    "optimize-active": radius.optimize_active,
    "compare-omni": radius.compare_omni,
    "compare-allocations": radius.compare_allocations,
    "size": hardware.size,
}
_CHOSEN_KEYS = {"optimize-power": "radius_m", "optimize-active": "radius_m", "compare-allocations": "allocation"}


@dataclass(frozen=True)
class Sweep:
    """A command over the product of the varied inputs. The last of them varies fastest."""

    command: str
    settings: Mapping[str, Any]
    own_options: Mapping[str, Any]
    varied: Mapping[str, Sequence[Any]]

    def cases(self) -> list[tuple[Row, Scenario, Row]]:
        """Each row's varied inputs, scenario and options, all checked before any work is done."""
        count = math.prod(len(values) for values in self.varied.values())
        if count > options.MAX_SWEEP_ROWS:
            raise BadInputError(f"--vary makes {count:,} rows, past the limit of {options.MAX_SWEEP_ROWS:,}; use fewer")
        solved = options.SOLVED_KEYS.get(self.own_options.get("solve", ""))
        if chosen := self.varied.keys() & {solved, _CHOSEN_KEYS.get(self.command)}:
            raise BadInputError(f"{self.command} chooses {chosen.pop()} itself; vary another input")
        cases = []
        for values in itertools.product(*self.varied.values()):
            row = dict(zip(self.varied, values, strict=True))
            own = dict(self.own_options) | {key: row[key] for key in row.keys() & options.TARGETS}
            scenario = scenario_of(
                self.settings, {key: row[key] for key in row.keys() - options.TARGETS}, solved=solved
            )
            require_finite_field_power(scenario)
            if self.command == "size":
                hardware.sizing_of(scenario, **own)
            cases.append((row, scenario, own))
        return cases

    def rows_of(self, varied: Row, scenario: Scenario, own: Row) -> tuple[list[Row], Sequence[Caution]]:
        try:
            result = _QUESTIONS[self.command](scenario, **own)
        except NoAnswerError as error:
            nulls = dict.fromkeys(hardware.size_keys(own["solve"])) | {key: own[key] for key in options.TARGETS}
            row = varied | nulls | varied  # a varied radius keeps its value, and its place in front
            return [row | {"reason": str(error), "warnings": []}], [Caution("no_answer", str(error))]
        scalars = {key: value for key, value in result.values.items() if key != "rows"}
        notes = {"reason": None, "warnings": [each.code for each in result.warnings]}
        parts = result.values.get("rows", [{}])
        return [varied | part | scalars | part | notes for part in parts], result.warnings


def sweep(plan: Sweep, progress: Progress = no_progress, check_row: Callable[[Row], object] | None = None) -> Result:
    """`check_row` sees the first row, and can stop a long sweep whose result would be of no use."""
    cases = plan.cases()
    rows: list[Row] = []
    found: dict[str, list[Caution]] = {}
    for done, case in enumerate(cases, 1):
        new_rows, warnings = plan.rows_of(*case)
        if check_row and not rows:
            check_row(new_rows[0])
        rows += new_rows
        for each in warnings:
            found.setdefault(each.code, []).append(each)
        progress(done / len(cases))
    summary = tuple(
        Caution(code, f"in {len(alike):,} of {len(cases):,} cases; in the first, {alike[0].message}")
        for code, alike in found.items()
    )
    peaks_w = [row["peak_eirp_w"] for row in rows if row["peak_eirp_w"] is not None]
    values = {
        "swept_command": plan.command,
        "varied": list(plan.varied),
        "peak_eirp_w": max(peaks_w, default=None),
        "rows": rows,
    }
    try:
        scenario = scenario_of(plan.settings)
    except BadInputError:  # only the varied values make these settings valid
        scenario = cases[0][1]
    return Result("sweep", scenario, values, summary)
