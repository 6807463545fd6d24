"""The body of `adwpt sweep`."""

from functools import partial

from adwpt_cli.cli.commands import SWEPT_FLAGS
from adwpt_cli.cli.progress import progress_bar
from adwpt_cli.cli.run import Run
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.vary import parse_axes
from adwpt_cli.questions.sweep import Sweep, sweep
from adwpt_cli.report.views.sweep import plotted_key, require_few_curves, sweep_chart


def run_sweep(run: Run) -> None:
    command, plot_y = run.options["swept_command"], run.flags["plot_y"]
    axes = parse_axes(run.options["vary"])
    if not axes:
        raise BadInputError("sweep needs an input to vary; give one, as in --vary radius=0:5m:11")
    own = {str(each.name): run.options[str(each.name)] for each in SWEPT_FLAGS[command]}
    for each in (flag for flags in SWEPT_FLAGS.values() for flag in flags if flag.name not in own):
        if each.name in run.typed or each.name in axes:
            raise BadInputError(f"{command} has no {each.opts[0]}; drop it, or sweep another command")
    if plot_y and not run.wants_plot:
        raise BadInputError("--plot-y chooses what a picture shows; add --plot FILE")
    if run.wants_plot:
        require_few_curves(command, [len(axis.values) for axis in axes.values()])

    plan = Sweep(command, run.settings, own, {key: axis.values for key, axis in axes.items()})
    with progress_bar("Sweeping") as progress:
        result = sweep(plan, progress, partial(plotted_key, command, plot_y))
    run.options = {key: run.options[key] for key in ("swept_command", "vary", *own)}
    run.finish(result, partial(sweep_chart, wanted=plot_y, log_x=next(iter(axes.values())).is_log))
