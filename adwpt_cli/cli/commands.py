"""A click command for each declared one. The work is imported only when one runs."""

import click

from adwpt_cli.cli.flags import SectionedCommand, option_flag, output_flags, scenario_flags
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command


def _built(command: Command) -> SectionedCommand:
    def callback(**_: object) -> None:
        from adwpt_cli.cli.run import Run

        run = Run(command, click.get_current_context())
        if command.runs_another:
            from adwpt_cli.cli.sweep import run_sweep

            run_sweep(run)
        else:
            run.finish(run.answered())

    params = [*map(option_flag, command.options), *scenario_flags(command), *output_flags(command)]
    return SectionedCommand(command, callback, params)


CLICK_COMMANDS = {name: _built(command) for name, command in COMMANDS.items()}
