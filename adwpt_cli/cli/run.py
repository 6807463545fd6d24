"""One run of a command: from flags and a scenario file to settings, and from a result to output."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import adwpt_cli
from adwpt_cli.cli.gates import check_gates
from adwpt_cli.cli.progress_bar import progress_bar
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command
from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.counts import COUNT_KEYS, is_room
from adwpt_cli.core.errors import BadInputError, quoted, require_extra
from adwpt_cli.core.progress import following_passes
from adwpt_cli.core.result import Chart, Result, chart_of
from adwpt_cli.core.warning_codes import ABOUT_THE_ANSWER, WARNING_CODES
from adwpt_cli.inputs.scenarios.carried_over import carried_over
from adwpt_cli.inputs.scenarios.handover import Handover, takes_radius_from_file
from adwpt_cli.inputs.scenarios.harvester import with_harvester
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.scenarios.scenario_file import read_scenario_file
from adwpt_cli.inputs.scenarios.settings import SETTING_PARAMETERS, overlaid, scenario_of
from adwpt_cli.inputs.scenarios.vary import parse_axes
from adwpt_cli.inputs.scenarios.warnings import inputs_not_used, likely_slips, with_unit_hints
from adwpt_cli.report.machine import as_csv, as_json
from adwpt_cli.report.readings import file_lines
from adwpt_cli.report.streams import emit
from adwpt_cli.report.sweep_curves import plotted_key, require_few_curves, sweep_chart
from adwpt_cli.report.threshold_words import rf_level_line
from adwpt_cli.report.units import JOINER

_TYPED = ParameterSource.COMMANDLINE
_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def _say(lines: Iterable[str]) -> None:
    emit("".join(f"{line.replace(JOINER, ' ')}\n" for line in lines), sys.stderr)


class Run:
    def __init__(self, command: Command, context: click.Context) -> None:
        self.command, self.flags = command, context.params
        self.question = COMMANDS[self.flags.get("swept_command", command.name)]
        self.typed = frozenset(key for key in self.flags if context.get_parameter_source(key) is _TYPED)
        self._format = self._output_format()
        if "radius_m" in self.typed and "radius_m" in self.question.chosen:
            fix = "drop --radius, or try one with `adwpt ccdf`"
            raise BadInputError(f"{self.question.name} finds the radius itself; {fix}")
        from_file, self._saved = read_scenario_file(self.flags["scenario_path"])
        self.options = {each.key: self.flags[each.key] for each in command.options}
        self._warnings, varied = [], parse_axes(self.flags.get("vary", ())).keys()
        settled, typed = self.typed | varied, {key: self.flags[key] for key in SETTING_PARAMETERS if key in self.typed}
        if self._saved:
            handover = Handover(self._saved, command, self.question, settled, self.flags)
            self.options |= handover.options()
            from_file = handover.settings()
            ignored = self.question.ignored(self._is_room(overlaid(from_file, typed), varied))
            from_file, warnings = carried_over(self._saved, from_file, typed, varied, ignored)
            self._warnings = handover.warnings() + warnings
        if not takes_radius_from_file(self.question, self._saved):
            from_file = {key: value for key, value in from_file.items() if key != "radius_m"}
        if self.flags.get("rows_key") == "groups" and self.options["group_by"] in (None, "none"):
            raise BadInputError("--rows groups lists the groups of a column; add --group-by COLUMN")
        settings = overlaid(from_file, typed)
        self._warnings += inputs_not_used(self.question, self._is_room(settings, varied), settled, settings)
        if self.question.has_positions and not settings.get("floor_m"):  # counts that are not used need no floor
            settings = {key: value for key, value in settings.items() if key not in COUNT_KEYS}
        self._plot_path = self._checked_plot_path(settings.get("harvester"))
        self.settings, self._harvester_note, warnings = with_harvester(settings)
        self._warnings += warnings

    @property
    def _solved_key(self) -> str | None:
        return SOLVED_KEYS.get(self.options.get("solve", ""))

    def _is_room(self, settings: Mapping[str, Any], varied: Iterable[str]) -> bool:
        return is_room(settings, [self._solved_key, *varied])

    def run(self) -> None:
        if self.command.runs_another:
            self._sweep()
            return
        scenario = scenario_of(self.settings, solved=self._solved_key)
        with self._progress() as progress:
            extras: dict[str, Any] = {"progress": progress} if self.command.progress_title else {}
            if any(option.kind == "file" for option in self.command.options):
                extras["_origin"] = Origin(self.typed, self._saved)
            result = getattr(adwpt_cli, self.command.function)(scenario=scenario, **self.options, **extras)
        self._warnings += likely_slips(self.settings, scenario, result.values)
        self._finish(replace(result, warnings=tuple(with_unit_hints(result.warnings, self.settings))), chart_of)

    def _sweep(self) -> None:
        """What its picture needs is checked before the work."""
        from adwpt_cli.questions.field.sweep import Sweep, own_options

        plot_y, axes = self.flags["plot_y"], parse_axes(self.options["vary"])
        own = own_options(self.question, self.options, [*self.typed, *axes])
        if plot_y and not self._plot_path:
            raise BadInputError("--plot-y chooses what a picture shows; add --plot FILE")
        if self._plot_path:
            require_few_curves(self.question, [len(axis.values) for axis in axes.values()])
        plan = Sweep(self.question, self.settings, own, {key: axis.values for key, axis in axes.items()})
        with self._progress() as progress:
            result = plan.run(progress, partial(plotted_key, self.question, plot_y))
        self.options = {key: self.options[key] for key in ("swept_command", "vary", *own)}
        self._finish(result, partial(sweep_chart, wanted=plot_y, log_x=next(iter(axes.values())).is_log))

    def _finish(self, result: Result, chart: Callable[[Result], Chart | None]) -> None:
        """Draw and print the result."""
        result = replace(result, warnings=(*self._warnings, *result.warnings))
        if self._plot_path:
            from adwpt_cli.report.plots import save_plot

            with self._progress():
                save_plot(result, chart(result), self._plot_path)
        notes = []
        if self._harvester_note and self._format != "table":
            notes.append(f"{self._harvester_note} {rf_level_line(result)}".strip())
        warnings = [each for each in result.warnings if each.code in ABOUT_THE_ANSWER]
        _say(f"Warning: {each.message}" for each in result.warnings if each not in warnings)
        if self._format == "table":
            from adwpt_cli.report.table import as_table

            is_terminal = sys.stdout is not None and sys.stdout.isatty()
            page = as_table(result, self.settings, self.options, self._harvester_note, is_terminal)
            emit(str(page), sys.stdout)
            warnings = [warning for warning in warnings if warning.code not in page.covered_codes]
        elif self._format == "json":
            emit(as_json(result, self.options, self.settings), sys.stdout, "utf-8")
        else:
            emit(as_csv(result, self.flags.get("rows_key")), sys.stdout, "utf-8")
            notes += file_lines(result)
        _say([*notes, *(f"Warning: {each.message}" for each in warnings)])
        allowed = [code for codes in self.flags["allow"] for code in codes] if self.flags["strict"] else WARNING_CODES
        check_gates(result, self.flags.get("fail_under"), self.options.get("at_w", ()), allowed)

    @contextmanager
    def _progress(self) -> Iterator[Progress]:
        """A command with no title takes no `progress`, but a room's passes still move the bar."""
        with progress_bar(self.command.progress_title or "Computing") as progress, following_passes(progress):
            yield progress

    def _output_format(self) -> str:
        named: str | None = self.flags["output_format"]
        if self.flags["as_json"] and named not in (None, "json"):
            raise BadInputError(f"--json and --format {named} ask for two formats; keep one")
        return "json" if self.flags["as_json"] else named or ("csv" if self.flags.get("rows_key") else "table")

    def _checked_plot_path(self, harvester: object) -> Path | None:
        """Checked before the work, so that none is lost."""
        if self.flags.get("plot_path") is None:
            return None
        path, where = Path(self.flags["plot_path"]), f"--plot {quoted(self.flags['plot_path'], 200)}"
        if path.suffix.lower() not in _PLOT_SUFFIXES:
            raise BadInputError(f"{where} names no known kind of picture; end it in .png, .svg or .pdf")
        try:
            path = path.expanduser()
            keys = ["scenario_path", *(each.key for each in self.command.options if each.kind == "file")]
            names = [*(self.flags[key] for key in keys), harvester]
            sources = [Path(name).expanduser() for name in names if isinstance(name, str)]
            if not path.parent.is_dir() or (path.exists() and not path.is_file()):
                fix = "make the folder, or choose another name"
                raise BadInputError(f"{where} is no file in a folder that exists; {fix}")
            if path.exists() and any(each.exists() and path.samefile(each) for each in sources):
                raise BadInputError(f"{where} would overwrite an input; choose another name")
        except (OSError, RuntimeError) as error:
            cause = getattr(error, "strerror", error)
            raise BadInputError(f"{where} cannot be used: {cause}; choose another name") from None
        require_extra("matplotlib", "--plot")
        return path
