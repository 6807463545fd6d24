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

_NO_ANSWER, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


CLICK_COMMANDS = {name: SectionedCommand(command) for name, command in COMMANDS.items()}


class _Group(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, CLICK_COMMANDS))
        for topic, members in itertools.groupby(CLICK_COMMANDS.items(), lambda each: each[1].declared.topic):
            formatter.write(f"\n{topic}\n")
            with formatter.indentation():
                formatter.write_dl([(name.ljust(width), each.get_short_help_str()) for name, each in members])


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
        command = error.ctx.command_path if error.ctx else "adwpt"
        message = " ".join(error.format_message().split())
        _fail(f"Error: {message}{'.' if message[-1].isalnum() else ''} See `{command} --help`.", _BAD_INPUT)
    except OSError as error:  # such as from the help page, which click writes itself
        silence(sys.stdout)
        cause = f"cannot write {error.filename or 'the output'}: {error.strerror}"
        _fail(f"Error: {cause}; make room, or write elsewhere", _BAD_INPUT)
    except MemoryError:
        _fail("Error: the input is too large for this machine's memory; make it smaller", _BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        _fail("Interrupted.", _INTERRUPTED)


def _fail(message: str, code: int) -> NoReturn:
    emit(message + "\n", sys.stderr)
    sys.exit(code)
