"""Flags made from declared parameters, and the help page that lists them by topic."""

import difflib
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import click

from adwpt_cli.commands.command import Command, Option
from adwpt_cli.commands.options import FAIL_UNDER
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import SI_UNITS, Parameter
from adwpt_cli.core.scenario import DEFAULT_INPUTS
from adwpt_cli.core.warning_codes import WARNING_CODES
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.scenarios.settings import (
    AS_BUILT,
    CURVE_PARAMETERS,
    LIKELY_MEANT,
    SETTING_PARAMETERS,
    UNCLEAR_GAINS,
    WHICH_GAIN,
)

_FORMAT = Option("format", "choice", "How to print it.", choices=("table", "json", "csv"), shown_default="table")
_ROWS = Option("rows", "choice", "What a CSV lists.")
_SCENARIO = Option(
    "scenario", "file", "Settings from a TOML file or a saved JSON result; - is standard input. Flags override it."
)
_METAVARS = {"choice": "WORD", "curve": "FILE", "rectangle": "WxD", "decibels": "DB", "text": "ROLE=NAME,..."}
OWN_TOPIC = "Options"
_ANTENNA_TOPIC = "The beacons' antenna"
_DATASHEETS = """\
From a datasheet, with a --beacon-height, in a room or on a site:
  A steered array      --sectors 4 --elevation-width 65deg --downtilt 30deg
                       --beamwidth 90deg
  A dipole, collinear  --sectors 1 --elevation-width 78deg --radius 0
  A downward patch     --sectors 1 --elevation-width 110deg --downtilt 90deg
                       --radius 0
  One fixed panel      --sectors 1 --elevation-width 60deg --beamwidth 60deg
                       --radius 1km
Add its gain as --tx-gain, and its output as --beacon-power. If only its EIRP
is known, give 1W and the rest as gain: 3 W EIRP is --tx-gain 4.77dBi.
Only an array has a best radius. For the others use ccdf, size, site or place.
"""
TOPICS = {
    OWN_TOPIC: "",
    "Scenario (a bare number is SI; [default])": "scenario",
    "Beacons": "beacon-count beacon-density beacon-power radius beacon-height allocation max-power max-eirp",
    _ANTENNA_TOPIC: "sectors beamwidth elevation-width downtilt tx-gain side-lobe",
    "Sensors": "sensor-count sensor-density threshold sensor-height rx-gain sensitivity load efficiency harvester "
    "harvester-frequency harvester-columns",
    "Room and radio": "floor frequency alpha shadowing margin wavelength sigma carrier reference-distance",
    "As built": "as-built position-error aim-error range-error sensor-spread",
    "Walls": "walls wall-loss wall-kind outline",
    "Reading files": "columns units where skip-unplaced",
    "Output": "format json rows group-by fail-under strict allow plot plot-y help",
}
"""The sections of a help page, with the usual flags first. A flag that is in none is among the command's own."""

_HelpRow = tuple[str, str]


class Quantity(click.ParamType):  # type: ignore[type-arg]
    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter
        self.name = parameter.kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return parse_quantity(self.parameter, value, f"--{self.parameter.name}")

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        return click.Choice(self.parameter.choices).shell_complete(ctx, param, incomplete)


class WarningCodes(click.ParamType):  # type: ignore[type-arg]
    """One code, or several with commas between them."""

    name = "code"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[str]:
        codes = [each.strip().casefold().replace("-", "_") for each in value.split(",")]
        for code in codes:
            if code not in WARNING_CODES:
                nearest = difflib.get_close_matches(code[:100], WARNING_CODES, 1)
                fix = f"did you mean {nearest[0]}?" if nearest else "run with --strict alone, which names the codes"
                raise BadInputError(f"--allow {quoted(code)} is no warning's code; {fix}")
        return codes

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        return click.Choice(WARNING_CODES).shell_complete(ctx, param, incomplete)


class Flag(click.Option):
    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        # While completing, a half-typed value is no error.
        return value if ctx.resilient_parsing else super().type_cast_value(ctx, value)


def flags_of(command: Command) -> Iterator[click.Parameter]:
    yield from (_flag(option, option.key) for option in command.options)
    yield from _scenario_flags(command)
    yield from _output_flags(command)


def _scenario_flags(command: Command) -> Iterator[click.Parameter]:
    """Those with no effect are accepted, so that one line of flags fits every command, but are not listed."""
    yield _flag(_SCENARIO, "scenario_path")
    unlisted = {*command.chosen, *command.ignored(is_room=True)}
    if "harvester" in unlisted:
        unlisted.update(CURVE_PARAMETERS)
    parameters = SETTING_PARAMETERS | {"as_built": replace(AS_BUILT, help=_as_built_help(command))}
    for key, parameter in parameters.items():
        option = Option(**vars(parameter), shown_default=_shown_default(key, parameter), is_listed=key not in unlisted)
        yield _flag(option, key)


def _shown_default(key: str, parameter: Parameter) -> object:
    default = DEFAULT_INPUTS.get(key)
    if isinstance(default, float):
        return f"{default:g}{SI_UNITS.get(parameter.kind, '')}"
    return default or parameter.unset_word


def _output_flags(command: Command) -> Iterator[click.Parameter]:
    yield _flag(_FORMAT, "output_format")
    yield Flag(["--json", "as_json"], is_flag=True, help="Short for --format json.")
    if len(command.rows_keys) > 1:
        yield _flag(replace(_ROWS, choices=command.rows_keys, shown_default=command.rows_keys[0]), "rows_key")
    if command.has_one_share:
        yield _flag(FAIL_UNDER, "fail_under")
    yield Flag(["--strict"], is_flag=True, help="Exit with 1 if the result has any warning.")
    yield Flag(
        ["--allow"],
        type=WarningCodes(),
        metavar="CODE",
        multiple=True,
        help="A warning that --strict lets pass: omni_at_limit_does_better. Repeat it for more.",
    )
    if command.plots:
        yield _flag(Option("plot", "file", "Also draw a picture: png, svg or pdf."), "plot_path")
    if command.runs_another:
        yield Flag(["--plot-y"], metavar="KEY", help="The figure to draw, by its JSON key, such as radius_m.")


def _as_built_help(command: Command) -> str:
    if command.has_positions:
        return AS_BUILT.help
    if "beamwidth_deg" in command.unused:
        return "Save soft beams, usual errors and a sensor spread in the result, for the next command."
    if "sensor_spread_db" in command.unused:
        return "With --beacon-count, assume soft beams and usual errors, where none are given. Else it changes nothing."
    return "Assume a sensor spread; with --beacon-count, soft beams and usual errors too. Values that you give win."


def _flag(option: Option, key: str) -> click.Parameter:
    if option.is_argument:
        kind = click.Choice(option.choices) if option.choices else _click_type(option)
        return click.Argument([key], metavar=option.metavar or option.name.upper(), type=kind)
    flag = partial(Flag, [f"--{option.name}", key], help=_help_text(option), hidden=not option.is_listed)
    if option.kind == "switch":
        return flag(is_flag=True)
    if option.default is not None:
        flag = partial(flag, default=option.default)
    metavar = option.metavar or _METAVARS.get(option.kind, option.kind.upper())
    return flag(type=_click_type(option), metavar=metavar, multiple=option.repeats)


def _click_type(option: Option) -> Any:
    return click.Path(readable=False) if option.kind in ("file", "curve") else Quantity(option)


def _help_text(option: Option) -> str:
    text = option.help
    if option.choices:
        text += f" One of {option.limits}."
    if default := option.shown_default or option.default:
        text += f"  [{default}]"
    return text


def _spelled_counts(command: Command, flag: str, typed: str) -> str:
    """For `--beacons 20 --sensors 2000`. Only `site` and `place` have such flags, and there they name files."""
    counts = re.findall(rf"--({'|'.join(LIKELY_MEANT)})[ =](\d{{1,9}})(?!\S)", typed)
    if not counts:
        return f"{command.name} has no {flag}; give --beacon-count and --sensor-count, or use `adwpt site` for files"
    words = " ".join(f"--{SETTING_PARAMETERS[LIKELY_MEANT[name]].name} {count}" for name, count in counts)
    floor = "" if "--floor" in typed else ", with the room's size, as in --floor 60x40m"
    return f"{command.name} has no {flag}; write {words}{floor}"


class SectionedCommand(click.Command):
    """A command whose help has an example, and its flags in sections."""

    def __init__(self, declared: Command) -> None:
        super().__init__(declared.name, params=list(flags_of(declared)), help=declared.help)
        self.declared = declared
        self.short_help = declared.help.partition("\n")[0]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        typed = " ".join(args)  # click uses the list up
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            if error.option_name.lstrip("-") in UNCLEAR_GAINS:
                raise BadInputError(f"{error.option_name} could mean either antenna; {WHICH_GAIN}") from None
            if error.option_name.lstrip("-") in LIKELY_MEANT and "beacon_count" not in self.declared.unused:
                raise BadInputError(_spelled_counts(self.declared, error.option_name, typed)) from None
            raise

    def invoke(self, ctx: click.Context) -> None:
        from adwpt_cli.cli.run import run  # only now, which keeps --help quick

        run(self.declared, ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write("".join(f"  {line}\n" for line in self.declared.example.split("\n")))
        for topic, rows in _by_topic(self._help_rows(ctx)).items():
            if rows:
                with formatter.section(topic):
                    formatter.write_dl(rows)
                    if topic == _ANTENNA_TOPIC and "tx_gain" not in self.declared.unused:
                        formatter.write("\n" + textwrap.indent(_DATASHEETS, "  "))

    def _help_rows(self, ctx: click.Context) -> dict[str, _HelpRow]:
        """Of the flags that are listed, by their long names."""
        rows = {}
        for flag in self.get_params(ctx):
            row = flag.get_help_record(ctx)
            if row and isinstance(flag, click.Option):
                rows[max(flag.opts, key=len).lstrip("-")] = row
        return rows


def _by_topic(rows: dict[str, _HelpRow]) -> dict[str, list[_HelpRow]]:
    left = dict(rows)
    by_topic = {}
    for topic, names in TOPICS.items():
        by_topic[topic] = [left.pop(name) for name in names.split() if name in left]
    by_topic[OWN_TOPIC] = list(left.values())
    return by_topic
