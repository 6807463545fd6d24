"""One run of a command: from flags and a scenario file to settings, and from a result to output."""

import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from adwpt_cli.cli.flags import Flag, Quantity
from adwpt_cli.core.errors import BadInputError, quoted, require_extra
from adwpt_cli.core.result import Chart, Result, chart_of
from adwpt_cli.core.scenario import TYPED_PARAMETERS, Scenario, overlaid, scenario_of
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.scenario_file import ScenarioFile, read_scenario_file
from adwpt_cli.report.machine import as_csv, as_json
from adwpt_cli.report.streams import emit

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_PATH_KEYS = ("scenario_path", "sensors_path", "beacons_path")
_UNSAVED_KEYS = (*_PATH_KEYS, "jobs")
"""These say where and how to run, not what was asked."""
_RIVAL_KEYS = ({"target_active", "target_mean_w"}, {"at_w", "points"}, {"beacons_path", "beacon_grid_m"})
"""A flag from one of these groups replaces all that a saved result has of the group."""
_OPTIMIZERS = ("optimize-power", "optimize-active")
_RADIUS_SEEKERS = (*_OPTIMIZERS, "compare-allocations", "size")


class Run:
    def __init__(self, context: click.Context) -> None:
        self.flags = context.params
        self.typed = {key for key in self.flags if context.get_parameter_source(key) is ParameterSource.COMMANDLINE}
        self._format = self._output_format()
        self._plot_path = self._checked_plot_path()
        path = self.flags["scenario_path"]
        saved = ScenarioFile() if path is None else read_scenario_file(path)

        question = self.flags.get("swept_command", context.command.name)
        is_replay = saved.command == context.command.name and saved.options.get("swept_command", question) == question
        own = [each for each in context.command.params if getattr(each, "section", "Options") == "Options"]
        self.options = {str(each.name): self.flags[str(each.name)] for each in own if each.name not in _UNSAVED_KEYS}
        """The command's own options. A saved result of the same command supplies those not typed."""
        if is_replay:
            self._restore(saved, [each for each in own if isinstance(each, Flag)])

        from_file = dict(saved.settings)
        if question in _RADIUS_SEEKERS and not (is_replay and saved.radius_was_given):
            from_file.pop("radius_m", None)
        if question in _OPTIMIZERS and "radius_m" in self.typed:
            raise BadInputError(
                f"{question} finds the radius itself; drop --radius, or try one with `adwpt compare-omni`"
            )
        self.settings = overlaid(from_file, {key: self.flags[key] for key in TYPED_PARAMETERS if key in self.typed})

    @property
    def scenario(self) -> Scenario:
        return scenario_of(self.settings)

    @property
    def wants_plot(self) -> bool:
        return self._plot_path is not None

    def finish(
        self, result: Result, chart: Callable[[Result], Chart | None] = chart_of, csv_remarks: Collection[str] = ()
    ) -> None:
        """Draw and print the result. `csv_remarks` is what a CSV has no place for; it goes to standard error."""
        if self._plot_path and (drawn := chart(result)):
            from adwpt_cli.report.plots import save_plot

            save_plot(result, drawn, self._plot_path)
        if self._format == "table":
            from adwpt_cli.report.table import as_table

            emit(as_table(result, self.settings, sys.stdout is not None and sys.stdout.isatty()), sys.stdout)
        else:
            emit(as_json(result, self.options) if self._format == "json" else as_csv(result), sys.stdout, "utf-8")
        remarks = [
            *(csv_remarks if self._format == "csv" else ()),
            *(f"Warning: {each.message}" for each in result.warnings),
        ]
        emit("".join(f"{line}\n" for line in remarks), sys.stderr)

    def _restore(self, saved: ScenarioFile, own: list[Flag]) -> None:
        settled = self.typed.union(*(group for group in _RIVAL_KEYS if group & self.typed))
        for each in own:
            key = str(each.name)
            if key in self.options and key not in settled and (value := saved.options.get(key)) is not None:
                values = [
                    _restored(each, item, saved.name)
                    for item in (value if each.multiple and isinstance(value, list) else [value])
                ]
                self.options[key] = values if each.multiple else values[0]

    def _output_format(self) -> str:
        named: str | None = self.flags["output_format"]
        if self.flags["as_json"] and named not in (None, "json"):
            raise BadInputError(f"--json and --format {named} ask for two formats; keep one")
        return "json" if self.flags["as_json"] else named or "table"

    def _checked_plot_path(self) -> Path | None:
        """Checked before the work, so that none is lost."""
        if self.flags.get("plot_path") is None:
            return None
        path, where = Path(self.flags["plot_path"]), f"--plot {quoted(self.flags['plot_path'], 200)}"
        if path.suffix.lower() not in _PLOT_SUFFIXES:
            raise BadInputError(f"{where} names no known kind of picture; end it in .png, .svg or .pdf")
        try:
            path = path.expanduser()
            sources = [Path(self.flags[key]).expanduser() for key in _PATH_KEYS if self.flags.get(key)]
            if not path.parent.is_dir() or (path.exists() and not path.is_file()):
                raise BadInputError(
                    f"{where} is no file in a folder that exists; make the folder, or choose another name"
                )
            if path.exists() and any(each.exists() and path.samefile(each) for each in sources):
                raise BadInputError(f"{where} would overwrite an input; choose another name")
        except (OSError, RuntimeError) as error:
            raise BadInputError(
                f"{where} cannot be used: {getattr(error, 'strerror', error)}; choose another name"
            ) from None
        require_extra("matplotlib", "plot", "--plot")
        return path


def _restored(flag: Flag, value: object, name: str) -> Any:
    where = f"{name}: options.{flag.name}"
    if isinstance(flag.type, Quantity):
        return parse_quantity(flag.type.parameter, value, where)
    if not isinstance(value, str):
        raise BadInputError(f"{where} {quoted(value)} is not text; use a file that --json wrote")
    return value
