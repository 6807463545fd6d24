"""Flags made from declared parameters, and the help page that lists them by section."""

from collections.abc import Callable, Collection
from typing import Any

import click

from adwpt_cli.core.parameter import SI_UNITS, Parameter
from adwpt_cli.core.scenario import TYPED_PARAMETERS, Scenario
from adwpt_cli.inputs.quantities import parse_quantity

FORMAT = Parameter("format", "choice", "How to print the result.", choices=("table", "json", "csv"))
_SECTIONS = ("Options", "Scenario", "Output")


class Quantity(click.ParamType):  # type: ignore[type-arg]
    def __init__(self, parameter: Parameter) -> None:
        self.parameter, self.name = parameter, parameter.kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return parse_quantity(self.parameter, value, f"--{self.parameter.name}")

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        return click.Choice(self.parameter.choices).shell_complete(ctx, param, incomplete)


class Flag(click.Option):
    def __init__(self, *names: str, section: str = "Options", **settings: Any) -> None:
        super().__init__(names, **settings)
        self.section = section

    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        # While completing, a half-typed value is no error.
        return value if ctx.resilient_parsing else super().type_cast_value(ctx, value)


def flag(parameter: Parameter, key: str, shown_default: object = None, **settings: Any) -> Flag:
    shown_default = shown_default or settings.get("default")
    choices = f" One of {parameter.limits}." if parameter.choices else ""
    text = parameter.help + choices + (f"  [{shown_default}]" if shown_default else "")
    metavar = "WORD" if parameter.choices else parameter.kind.upper()
    return Flag(f"--{parameter.name}", key, type=Quantity(parameter), metavar=metavar, help=text, **settings)


def file_flag(name: str, key: str, text: str, section: str = "Options") -> Flag:
    return Flag(name, key, section=section, type=click.Path(readable=False), metavar="FILE", help=text)


def scenario_flags(hidden: Collection[str]) -> list[Flag]:
    text = "Settings from a TOML file or a saved JSON result; - is standard input. Flags override it."
    flags = [file_flag("--scenario", "scenario_path", text, "Scenario")]
    defaults = Scenario()
    for key, parameter in TYPED_PARAMETERS.items():
        default = getattr(defaults, key, None)
        shown = f"{default:g}{SI_UNITS.get(parameter.kind, '')}" if isinstance(default, float) else default
        flags.append(flag(parameter, key, shown or parameter.unset_word, section="Scenario", hidden=key in hidden))
    return flags


def output_flags(plots: bool) -> list[Flag]:
    flags = [
        flag(FORMAT, "output_format", "table", section="Output"),
        Flag("--json", "as_json", section="Output", is_flag=True, help="Short for --format json."),
    ]
    return (
        [*flags, file_flag("--plot", "plot_path", "Also draw a picture: png, svg or pdf.", "Output")]
        if plots
        else flags
    )


class Command(click.Command):
    """A command that knows the question it answers and an example that runs."""

    def __init__(self, name: str, callback: Callable[..., None], topic: str, example: str, **settings: Any) -> None:
        super().__init__(name, callback=callback, **settings)
        self.topic, self.example = topic, example
        self.short_help = (self.help or "").strip().partition("\n")[0]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write("".join(f"  {line}\n" for line in self.example.split("\n")))
        for section in _SECTIONS:
            members = [each for each in self.get_params(ctx) if getattr(each, "section", "Output") == section]
            if rows := [
                row for each in members if isinstance(each, click.Option) and (row := each.get_help_record(ctx))
            ]:
                with formatter.section(
                    f"{section} (a bare number is SI; [default])" if section == "Scenario" else section
                ):
                    formatter.write_dl(rows)
