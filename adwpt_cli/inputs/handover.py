"""The rules for reading a saved result: what each command takes from the JSON that another printed.

A figure that a command does not take is either shown as a default, or warned of.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.command import Command
from adwpt_cli.core.errors import quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import DENSITY_KEYS, LINK_KEYS
from adwpt_cli.inputs.file_options import FILE_NAMES, as_list, split_file_name
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.radius_rules import takes_radius_from_file
from adwpt_cli.inputs.saved_result import SavedResult


@dataclass(frozen=True)
class Handover:
    """`question` is the command that is swept, or else `command` itself. `settled` has the keys typed or varied."""

    saved: SavedResult
    command: Command
    question: Command
    settled: Collection[str]
    flags: Mapping[str, Any]

    @property
    def _is_same_question(self) -> bool:
        return self.saved.question == self.question

    def settings(self) -> dict[str, Any]:
        return self.saved.settings(self.question.has_positions)

    def options(self) -> dict[str, Any]:
        """Those of the same question, swept or not; and between floor plans, how to read the files."""
        groups = {each.group or each.key for each in self.command.options if each.key in self.settled}
        producer, taken = self.saved.question, {}
        shared = producer.options if producer and producer.has_positions and self.question.has_positions else ()
        for each in self.command.options:
            value = self.saved.options.get(each.key)
            is_offered = self._is_same_question or each in shared
            if not is_offered and self.question.has_positions and self.saved.result.get("wall_file"):
                # A fit hands on how its walls were read.
                is_for_walls = each.key == "wall_kind"
                value = [text for text in as_list(value) if is_for_walls or split_file_name(str(text))[0] == "wall"]
                is_offered = True
            is_free = each.names_files or (each.group or each.key) not in groups
            if is_offered and value not in (None, []) and each.is_saved and is_free:
                items = value if each.repeats and isinstance(value, list) else [value]
                values: list[Any] = [
                    parse_quantity(each.parameter, item, f"{self.saved.name}: options.{each.key}") for item in items
                ]
                if each.names_files:
                    values = _merged(values, self.flags[each.key])
                taken[each.key] = values if each.repeats else values[0]
        return taken

    def warnings(self) -> list[Caution]:
        saved, producer = self.saved, self.saved.question
        found = [] if self.question.has_positions else saved.positions_not_used()
        if self.question.has_positions and producer and DENSITY_KEYS[0] not in producer.unused:
            given = saved.inputs.keys() | saved.found.keys()
            if given & {*DENSITY_KEYS, "floor_m"}:
                message = f"{saved.name}: its densities and floor were not used, since the positions take their place"
                found.append(Caution("density_not_used", message))
        return found + [Caution("saved_figure_not_used", f"{saved.name}: {text}") for text in self._dropped()]

    def _dropped(self) -> list[str]:
        saved, question, texts = self.saved, self.question, []
        is_replayed = self._is_same_question and self.command.runs_another and "vary" not in self.settled
        if not is_replayed and (varied := [key for key in saved.varied if key not in self.settled]):
            texts.append(
                f"its varied inputs ({quoted(', '.join(varied), 100)}) were not taken; give the values that you chose"
            )
        if (winner := saved.winner) and "allocation" not in (*self.settled, *question.chosen):
            texts.append(
                f"its best design was not taken; for that, give --allocation {winner[0]} --radius {winner[1]:.6g}"
            )
        if (
            "radius_m" in saved.inputs
            and not takes_radius_from_file(question, saved)
            and "radius_m" not in self.settled
        ):
            texts.append(f"its radius of {saved.inputs['radius_m']:g} m was not taken, since this command seeks one")
        if saved.result.get("sigma") and {*LINK_KEYS, "frequency_hz"} - {"sigma"} & set(self.settled):
            texts.append("its fitted sigma gave way to the carrier; to keep it, give the frequency as --carrier")
        if (
            saved.has_positions
            and question.has_positions
            and not self._is_same_question
            and not {"beacons", "beacon_grid_m"} & set(self.settled)
        ):
            texts.append("its beacons were not taken; to keep them, give that file to --beacons too")
        texts += self._files_not_given()
        if saved.result.get("wall_file") and all(option.key != "walls" for option in question.options):
            texts.append(
                "its law is for use with its walls, whose loss this leaves out; only `site` and `place` take them"
            )
        taken = self.options()
        for each in question.options if saved.question else ():
            is_shared = saved.question and each in saved.question.options and each.is_saved
            value = saved.options.get(each.key)
            if (
                is_shared
                and value not in (None, [], False, each.default)
                and each.key not in (*taken, *self.settled)
                and not each.group
            ):
                texts.append(
                    f"its --{each.parameter.name} {quoted(value)} was not taken; give it again if it should hold"
                )
        return texts

    def _files_not_given(self) -> list[str]:
        """A result keeps no files. Its beacons are a design to replace, unless they were installed."""
        groups = {option.group or option.key for option in self.question.options if option.key in self.settled}
        kinds = {name: kind for kind, name in FILE_NAMES.items()}
        return [
            f"it was made with --{option.key}, which it does not keep; give that file again"
            for option in self.question.options
            if option.key in kinds
            and self.saved.result.get(f"{kinds[option.key]}_file")
            and (option.group or option.key) not in groups
            and not option.is_argument
            and (self._is_same_question or option.key != "beacons")
        ]


def _merged(saved: list[str], typed: Sequence[str]) -> list[str]:
    """Typed values replace the saved ones for the same file, and `all` replaces every one."""
    files = {split_file_name(text)[0] for text in typed}
    return [*(text for text in saved if split_file_name(text)[0] not in files and "all" not in typed), *typed]
