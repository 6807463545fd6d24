"""Running a sweep. What its picture needs is checked before the work."""

from functools import partial

from adwpt_cli.cli.progress import progress_bar
from adwpt_cli.cli.run import Run
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.vary import parse_axes
from adwpt_cli.questions.sweep import Sweep, own_options
from adwpt_cli.report.sweep_curves import plotted_key, require_few_curves, sweep_chart


def run_sweep(run: Run) -> None:
    command, plot_y = run.question, run.flags["plot_y"]
    axes = parse_axes(run.options["vary"])
    own = own_options(command, run.options, [*run.typed, *axes])
    if plot_y and not run.wants_plot:
        raise BadInputError("--plot-y chooses what a picture shows; add --plot FILE")
    if run.wants_plot:
        require_few_curves(command, [len(axis.values) for axis in axes.values()])

    plan = Sweep(command, run.settings, own, {key: axis.values for key, axis in axes.items()})
    with progress_bar(run.command.progress_title) as progress:
        result = plan.run(progress, partial(plotted_key, command, plot_y))
    run.options = {key: run.options[key] for key in ("swept_command", "vary", *own)}
    run.finish(result, partial(sweep_chart, wanted=plot_y, log_x=next(iter(axes.values())).is_log))
