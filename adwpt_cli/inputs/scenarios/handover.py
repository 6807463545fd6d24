"""The rules for reading a saved result: what each command takes from the JSON that another printed.

A figure that a command does not take is either shown as a default, or warned of in `not_taken`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.command import Command, Option
from adwpt_cli.core.layering import Settings
from adwpt_cli.core.parameter import as_list
from adwpt_cli.inputs.file_options import split_file_name
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.scenarios.saved_result import SavedResult


@dataclass(frozen=True)
class Handover:
    saved: SavedResult
    command: Command
    question: Command
    """The command that is swept, or else `command` itself."""
    settled: Collection[str]
    """The keys that were typed or varied."""
    flags: Mapping[str, Any]

    @property
    def is_same_question(self) -> bool:
        return self.saved.question == self.question

    def settings(self) -> Settings:
        return self.saved.settings(self.question.has_positions)

    def options(self) -> dict[str, Any]:
        """The saved options that this command takes, by their keys."""
        taken = {}
        for option in self.command.options:
            offered = self._offered(option)
            if offered not in (None, []) and option.is_saved and not self._is_replaced(option):
                taken[option.key] = self._value(option, offered)
        return taken

    def has_typed(self, option: Option) -> bool:
        """Whether it was typed, or another of its group."""
        return any(each.key in self.settled for each in self.command.options if each.is_grouped_with(option))

    def _offered(self, option: Option) -> Any:
        value = self.saved.options.get(option.key)
        if self.is_same_question or self._is_shared_by_floor_plans(option):
            return value
        if self.question.has_positions and self.saved.had_file("wall"):
            return _about_walls(option, as_list(value))
        return None

    def _is_shared_by_floor_plans(self, option: Option) -> bool:
        """`site` and `place` read their files alike."""
        return self.saved.has_positions and self.question.has_positions and self.saved.has_option(option)

    def _is_replaced(self, option: Option) -> bool:
        """One that names files is replaced file by file, in `_merged`."""
        return self.has_typed(option) and not option.names_files

    def _value(self, option: Option, offered: Any) -> Any:
        where = f"{self.saved.name}: options.{option.key}"
        if not option.repeats:
            return parse_quantity(option, offered, where)
        values: list[Any] = [parse_quantity(option, each, where) for each in as_list(offered)]
        return _merged(values, self.flags[option.key]) if option.names_files else values


def _about_walls(option: Option, values: list[Any]) -> list[Any]:
    """A fit hands on how its walls were read, and nothing about its survey."""
    if option.key == "wall_kind":
        return values
    return [each for each in values if _file_named_by(str(each)) == "wall"]


def _merged(saved: list[str], typed: Sequence[str]) -> list[str]:
    """Typed values replace the saved ones for the same file, and `all` replaces every one."""
    if "all" in typed:
        return list(typed)
    typed_files = {_file_named_by(text) for text in typed}
    kept = [text for text in saved if _file_named_by(text) not in typed_files]
    return [*kept, *typed]


def _file_named_by(text: str) -> str | None:
    return split_file_name(text)[0]


def takes_radius_from_file(question: Command, saved: SavedResult | None) -> bool:
    """A command that seeks the radius takes one only from its own result, and only if it was held there."""
    if not question.seeks_radius:
        return True
    return saved is not None and saved.question == question and "radius_m" in saved.inputs
