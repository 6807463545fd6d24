"""The `adwpt` command, and the one place where errors become exit codes."""

import itertools
import sys
from typing import NoReturn

import click

from adwpt_cli import __version__
from adwpt_cli.cli.flags import SectionedCommand
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.errors import BadInputError, FellShortError, NoAnswerError
from adwpt_cli.report.streams import emit, silence

_NO_ANSWER = 1
_BAD_INPUT = 2
_INTERRUPTED = 130

CLICK_COMMANDS = {name: SectionedCommand(command) for name, command in COMMANDS.items()}


class _Group(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for topic, commands in itertools.groupby(COMMANDS.values(), lambda each: each.topic):
            rows = [(each.name.ljust(width), CLICK_COMMANDS[each.name].get_short_help_str()) for each in commands]
            formatter.write(f"\n{topic}\n")
            with formatter.indentation():
                formatter.write_dl(rows)


@click.group(
    cls=_Group,
    commands=dict(CLICK_COMMANDS),
    invoke_without_command=True,
    subcommand_metavar="COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Start with `adwpt optimize-active`. `adwpt COMMAND --help` has an example.",
)
@click.version_option(__version__, message="adwpt %(version)s")
@click.pass_context
def adwpt(context: click.Context) -> None:
    """Choose the charging radius of RF power beacons that steer their beams at nearby sensors."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main(arguments: list[str] | None = None) -> None:
    try:
        adwpt.main(arguments, prog_name="adwpt", standalone_mode=False)
    except NoAnswerError as error:
        _fail(f"No answer: {error}", _NO_ANSWER)
    except FellShortError as error:
        _fail(f"Failed: {error}", _NO_ANSWER)
    except BadInputError as error:
        _fail(f"Error: {error}", _BAD_INPUT)
    except click.UsageError as error:
        _fail(f"Error: {_usage_message(error)}", _BAD_INPUT)
    except OSError as error:  # such as from the help page, which click writes itself
        silence(sys.stdout)
        target = error.filename or "the output"
        _fail(f"Error: cannot write {target}: {error.strerror}; make room, or write elsewhere", _BAD_INPUT)
    except MemoryError:
        _fail("Error: the input is too large for this machine's memory; make it smaller", _BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        _fail("Interrupted.", _INTERRUPTED)


def _usage_message(error: click.UsageError) -> str:
    """Click's own, in one line."""
    message = " ".join(error.format_message().split())
    if message[-1].isalnum():
        message += "."
    command = error.ctx.command_path if error.ctx else "adwpt"
    return f"{message} See `{command} --help`."


def _fail(message: str, code: int) -> NoReturn:
    emit(message + "\n", sys.stderr)
    sys.exit(code)
