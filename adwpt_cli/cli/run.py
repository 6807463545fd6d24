"""One run of a command: read the request, answer and explain it, draw and print the result, and check the gates."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import click

import adwpt_cli
from adwpt_cli.cli.gates import check_gates
from adwpt_cli.cli.output import print_result
from adwpt_cli.cli.progress_bar import progress_bar
from adwpt_cli.cli.request import Request
from adwpt_cli.commands.command import Command
from adwpt_cli.commands.options import solved_key
from adwpt_cli.core.errors import BadInputError, advised
from adwpt_cli.core.result import Chart, Explanation, Result, chart_of, explain
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.scenarios.settings import scenario_of
from adwpt_cli.inputs.scenarios.vary import parse_axes
from adwpt_cli.inputs.scenarios.warnings import advice_on_units, likely_slips
from adwpt_cli.report.sweep_curves import plotted_key, require_few_curves, sweep_chart


@dataclass(frozen=True)
class _Answer:
    result: Result
    options: dict[str, Any]
    """Those that were used."""
    chart_of: Callable[[Result], Chart | None]
    explanation: Explanation | None = None


def run(command: Command, context: click.Context) -> None:
    request = Request(command, context)
    answer = _swept(request) if command.runs_another else _asked(request)
    result = replace(answer.result, warnings=(*request.warnings, *answer.result.warnings))
    if request.plot_path:
        from adwpt_cli.report.plots import save_plot  # only now, since matplotlib is an extra

        with progress_bar(command.progress_title):
            save_plot(result, answer.chart_of(result), request.plot_path)
    print_result(result, request, answer.options, answer.explanation)
    check_gates(result, request)


def _asked(request: Request) -> _Answer:
    command = request.command
    question = getattr(adwpt_cli, command.function)
    scenario = scenario_of(request.settings, solved=solved_key(request.options))
    arguments = dict(request.options)
    if any(option.kind == "file" for option in command.options):
        arguments["_origin"] = Origin(request.typed, request.saved)
    with progress_bar(command.progress_title) as progress:
        if command.progress_title:  # the others take no `progress`
            arguments["progress"] = progress
        result = question(scenario=scenario, **arguments)
        explanation = explain(result) if request.output_format == "table" else None
    slips = likely_slips(request.settings, scenario, result.values)
    own_warnings = advised(result.warnings, advice_on_units(request.settings))
    return _Answer(replace(result, warnings=(*slips, *own_warnings)), request.options, chart_of, explanation)


def _swept(request: Request) -> _Answer:
    """What its picture needs is checked before the work."""
    from adwpt_cli.questions.field.sweep import Sweep, own_options

    swept = request.question
    axes = parse_axes(request.options["vary"])
    own = own_options(swept, request.options, named=[*request.typed, *axes])
    plot_y = request.flags["plot_y"]
    if plot_y and not request.plot_path:
        raise BadInputError("--plot-y chooses what a picture shows; add --plot FILE")
    if request.plot_path:
        require_few_curves(swept, [len(axis.values) for axis in axes.values()])

    sweep = Sweep(swept, request.settings, own, {key: axis.values for key, axis in axes.items()})
    with progress_bar(request.command.progress_title) as progress:
        result = sweep.run(progress, check_row=partial(plotted_key, swept, plot_y))
    used_options = {key: request.options[key] for key in ("swept_command", "vary", *own)}
    first_axis = next(iter(axes.values()))
    return _Answer(result, used_options, partial(sweep_chart, wanted=plot_y, log_x=first_axis.is_log))
