"""What one run was asked: its flags laid over a scenario file or a saved result, and checked before any work."""

from collections.abc import Mapping
from typing import Any

import click
from click.core import ParameterSource

from adwpt_cli.cli.plot_path import checked_plot_path
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command
from adwpt_cli.commands.options import solved_key
from adwpt_cli.core.counts import COUNT_KEYS, is_room
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.layering import Settings, without
from adwpt_cli.inputs.scenarios.carried_over import CarriedOver
from adwpt_cli.inputs.scenarios.handover import Handover, takes_radius_from_file
from adwpt_cli.inputs.scenarios.harvester import with_harvester
from adwpt_cli.inputs.scenarios.not_taken import not_taken
from adwpt_cli.inputs.scenarios.saved_result import SavedResult
from adwpt_cli.inputs.scenarios.scenario_file import read_scenario_file
from adwpt_cli.inputs.scenarios.settings import SETTING_PARAMETERS, overlaid
from adwpt_cli.inputs.scenarios.vary import parse_axes
from adwpt_cli.inputs.scenarios.warnings import inputs_not_used


class Request:
    """`settings` describe the scenario, and `options` are the command's own. `warnings` are about both."""

    def __init__(self, command: Command, context: click.Context) -> None:
        self.command = command
        self.flags = context.params
        self.question = COMMANDS[self.flags.get("swept_command", command.name)]
        """The command that is swept, or else `command` itself."""
        self.typed = _typed_keys(context)
        self.options = {each.key: self.flags[each.key] for each in command.options}
        self.warnings: list[CodedWarning] = []
        self.output_format = self._output_format()
        self._refuse_radius_if_chosen()

        from_file, self.saved = read_scenario_file(self.flags["scenario_path"])
        self._varied = parse_axes(self.flags.get("vary", ())).keys()
        if self.saved:
            from_file = self._take_over(self.saved)
        self._require_groups_for_rows()
        settings = self._under_flags(from_file)
        self.plot_path = checked_plot_path(self.flags.get("plot_path"), self._input_paths(settings))
        self.settings, self.harvester_note, harvester_warnings = with_harvester(settings)
        self.warnings += harvester_warnings

    @property
    def _settled_keys(self) -> set[str]:
        return {*self.typed, *self._varied}

    @property
    def _typed_settings(self) -> Settings:
        return {key: self.flags[key] for key in SETTING_PARAMETERS if key in self.typed}

    def _is_room(self, settings: Mapping[str, Any]) -> bool:
        return is_room(settings, replaced=[solved_key(self.options), *self._varied])

    def _output_format(self) -> str:
        named: str | None = self.flags["output_format"]
        if self.flags["as_json"]:
            if named not in (None, "json"):
                raise BadInputError(f"--json and --format {named} ask for two formats; keep one")
            return "json"
        if named:
            return named
        return "csv" if self.flags.get("rows_key") else "table"

    def _refuse_radius_if_chosen(self) -> None:
        if "radius_m" in self.typed and "radius_m" in self.question.chosen:
            raise BadInputError(
                f"{self.question.name} finds the radius itself; drop --radius, or try one with `adwpt ccdf`"
            )

    def _take_over(self, saved: SavedResult) -> Settings:
        """Adds the saved result's options, warns of what is left of it, and gives its settings."""
        handover = Handover(saved, self.command, self.question, self._settled_keys, self.flags)
        self.options |= handover.options()
        saved_settings = handover.settings()
        carried = CarriedOver(saved, saved_settings, self._typed_settings, self._varied)
        is_counted = self._is_room(overlaid(saved_settings, self._typed_settings))
        self.warnings += not_taken(handover)
        self.warnings += carried.warnings(self.question.ignored(is_counted))
        return carried.settings()

    def _require_groups_for_rows(self) -> None:
        if self.flags.get("rows_key") == "groups" and self.options["group_by"] in (None, "none"):
            raise BadInputError("--rows groups lists the groups of a column; add --group-by COLUMN")

    def _under_flags(self, from_file: Settings) -> Settings:
        """Warns of the flags that this question does not use."""
        if not takes_radius_from_file(self.question, self.saved):
            from_file = without(from_file, ["radius_m"])
        settings = overlaid(from_file, self._typed_settings)
        self.warnings += inputs_not_used(self.question, self._is_room(settings), self._settled_keys, settings)
        if self.question.has_positions and not settings.get("floor_m"):  # counts that are not used need no floor
            return without(settings, COUNT_KEYS)
        return settings

    def _input_paths(self, settings: Mapping[str, Any]) -> list[str]:
        files = [self.flags[each.key] for each in self.command.options if each.kind == "file"]
        given = [self.flags["scenario_path"], *files, settings.get("harvester")]
        return [each for each in given if isinstance(each, str)]


def _typed_keys(context: click.Context) -> frozenset[str]:
    return frozenset(key for key in context.params if context.get_parameter_source(key) is ParameterSource.COMMANDLINE)
