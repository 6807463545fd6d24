"""Flags made from declared parameters, and the help page that lists them by topic."""

from collections.abc import Callable
from typing import Any

import click

from adwpt_cli.commands.command import Command, Option
from adwpt_cli.commands.options import FAIL_UNDER
from adwpt_cli.commands.topics import OWN_TOPIC, TOPICS
from adwpt_cli.core.parameter import SI_UNITS, Parameter
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.scenarios.settings import CURVE_PARAMETERS, SETTING_PARAMETERS

FORMAT = Parameter("format", "choice", "How to print the result.", choices=("table", "json", "csv"))
_PLOT = Parameter("plot", "file", "Also draw a picture: png, svg or pdf.")
_METAVARS = {"choice": "WORD", "curve": "FILE", "rectangle": "WxD", "decibels": "DB", "text": "ROLE=NAME,..."}


class Quantity(click.ParamType):  # type: ignore[type-arg]
    def __init__(self, parameter: Parameter) -> None:
        self.parameter, self.name = parameter, parameter.kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return parse_quantity(self.parameter, value, f"--{self.parameter.name}")

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        return click.Choice(self.parameter.choices).shell_complete(ctx, param, incomplete)


class Flag(click.Option):
    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        # While completing, a half-typed value is no error.
        return value if ctx.resilient_parsing else super().type_cast_value(ctx, value)


def flag(parameter: Parameter, key: str, shown_default: object = None, **settings: Any) -> Flag:
    if parameter.kind == "switch":
        return Flag([f"--{parameter.name}", key], is_flag=True, help=parameter.help, hidden=settings["hidden"])
    shown_default = shown_default or settings.get("default")
    choices = f" One of {parameter.limits}." if parameter.choices else ""
    text = parameter.help + choices + (f"  [{shown_default}]" if shown_default else "")
    is_file = parameter.kind in ("file", "curve")
    kind = click.Path(readable=False) if is_file else Quantity(parameter)
    metavar = settings.pop("metavar", None) or _METAVARS.get(parameter.kind, parameter.kind.upper())
    return Flag([f"--{parameter.name}", key], type=kind, metavar=metavar, help=text, **settings)


def option_flag(option: Option) -> click.Parameter:
    parameter = option.parameter
    if option.is_argument:
        kind = click.Choice(parameter.choices) if parameter.choices else click.Path(readable=False)
        return click.Argument([option.key], metavar=parameter.name.upper(), type=kind)
    settings = {"hidden": not option.is_listed} | ({} if option.default is None else {"default": option.default})
    return flag(
        parameter, option.key, option.shown_default, multiple=option.repeats, metavar=option.metavar, **settings
    )


def scenario_flags(command: Command) -> list[Flag]:
    """Those with no effect are accepted, so that one line of flags serves every command, but are not listed."""
    hidden = {*command.chosen, *command.ignored}
    text = "Settings from a TOML file or a saved JSON result; - is standard input. Flags override it."
    flags = [flag(Parameter("scenario", "file", text), "scenario_path")]
    defaults = Scenario()
    for key, parameter in SETTING_PARAMETERS.items():
        default = getattr(defaults, key, None)
        shown = f"{default:g}{SI_UNITS.get(parameter.kind, '')}" if isinstance(default, float) else default
        is_hidden = ("harvester" if key in CURVE_PARAMETERS else key) in hidden
        flags.append(flag(parameter, key, shown or parameter.unset_word, hidden=is_hidden))
    return flags


def output_flags(command: Command) -> list[Flag]:
    flags = [
        flag(FORMAT, "output_format", "table"),
        Flag(["--json", "as_json"], is_flag=True, help="Short for --format json."),
    ]
    if command.rows_key and command.other_rows_keys:
        rows = Parameter("rows", "choice", "What a CSV lists.", choices=(command.rows_key, *command.other_rows_keys))
        flags.append(flag(rows, "rows_key", command.rows_key))
    if command.has_one_share:
        flags.append(flag(FAIL_UNDER, "fail_under"))
    flags.append(Flag(["--strict"], is_flag=True, help="Exit with 1 if the result has any warning."))
    if command.plots:
        flags.append(flag(_PLOT, "plot_path"))
    if command.runs_another:
        text = "The figure to draw, by its JSON key, such as radius_m."
        flags.append(Flag(["--plot-y"], metavar="KEY", help=text))
    return flags


class SectionedCommand(click.Command):
    """A command whose help has an example, and its flags in sections."""

    def __init__(self, declared: Command, callback: Callable[..., None], params: list[click.Parameter]) -> None:
        super().__init__(declared.name, callback=callback, params=params, help=declared.help)
        self.declared, self.short_help = declared, declared.help.partition("\n")[0]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write("".join(f"  {line}\n" for line in self.declared.example.split("\n")))
        flags = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        rows = {
            "help" if "--help" in each.opts else each.name: row for each in flags if (row := each.get_help_record(ctx))
        }
        by_topic = {topic: [rows.pop(key) for key in keys if key in rows] for topic, keys in TOPICS.items()}
        for topic, members in (by_topic | {OWN_TOPIC: list(rows.values())}).items():
            if members:
                with formatter.section(topic):
                    formatter.write_dl(members)
