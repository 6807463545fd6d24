"""The rules for reading a saved result: what each command takes from the JSON that another printed.

A figure that a command does not take is either shown as a default, or warned of.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from adwpt_cli.commands.command import Command
from adwpt_cli.core.counts import DENSITY_KEYS
from adwpt_cli.core.errors import CodedWarning, quoted
from adwpt_cli.core.scenario import ALLOCATIONS, PARAMETERS
from adwpt_cli.inputs.file_options import FILE_NAMES, as_list, split_file_name
from adwpt_cli.inputs.files import member
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.scenarios.saved_result import SavedResult

LAW_NEEDS_WALLS = "law is for use with its walls, whose loss this leaves out; only `site` and `place` take them"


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
                    parse_quantity(each, item, f"{self.saved.name}: options.{each.key}") for item in items
                ]
                if each.names_files:
                    values = _merged(values, self.flags[each.key])
                taken[each.key] = values if each.repeats else values[0]
        return taken

    def warnings(self) -> list[CodedWarning]:
        saved, producer = self.saved, self.saved.question
        found = [] if self.question.has_positions else saved.positions_not_used()
        if self.question.has_positions and producer and DENSITY_KEYS[0] not in producer.unused:
            given = saved.inputs.keys() | saved.found.keys()
            if given & {*DENSITY_KEYS, "floor_m"}:
                message = (
                    f"{saved.name}: its counts, densities and floor were not used, since the positions take their place"
                )
                found.append(CodedWarning("density_not_used", message))
        dropped = chain(self._varied(), self._winner(), self._radius(), self._sigma(), self._beacons())
        dropped = chain(dropped, self._files(), self._walls(), self._options())
        return found + [CodedWarning("saved_figure_not_used", f"{saved.name}: {text}") for text in dropped]

    def _varied(self) -> Iterator[str]:
        is_replayed = self._is_same_question and self.command.runs_another and "vary" not in self.settled
        varied = [key for key in map(str, as_list(self.saved.result.get("varied"))) if key not in self.settled]
        if varied and not is_replayed:
            yield f"its varied inputs ({quoted(', '.join(varied), 100)}) were not taken; give the values that you chose"

    def _winner(self) -> Iterator[str]:
        best = self.saved.result.get("best_allocation")
        is_open = best in ALLOCATIONS and "allocation" not in (*self.settled, *self.question.chosen)
        for row in as_list(self.saved.result.get("rows")) if is_open else ():
            if member(row, "allocation") == best and isinstance(row.get("radius_m"), int | float):
                radius_m = PARAMETERS["radius_m"].number(row["radius_m"])
                yield f"its best design was not taken; for that, give --allocation {best} --radius {radius_m:.6g}"

    def _radius(self) -> Iterator[str]:
        is_taken = takes_radius_from_file(self.question, self.saved) or "radius_m" in self.settled
        if "radius_m" in self.saved.inputs and not is_taken:
            yield f"its radius of {self.saved.inputs['radius_m']:g} m was not taken, since this command seeks one"

    def _sigma(self) -> Iterator[str]:
        if self.saved.result.get("sigma") and ("wavelength_m" in self.settled or "frequency_hz" in self.settled):
            yield "its fitted sigma gave way to the carrier; to keep it, give the frequency as --carrier"

    def _beacons(self) -> Iterator[str]:
        is_other_plan = self.saved.has_positions and self.question.has_positions and not self._is_same_question
        if is_other_plan and "beacons" not in self.settled and "beacon_grid_m" not in self.settled:
            yield "its beacons were not taken; to keep them, give that file to --beacons too"

    def _files(self) -> Iterator[str]:
        """A result keeps no files. Its beacons are a design to replace, unless they were installed.

        A floor plan's walls have a rule of their own, which knows of its other files too.
        """
        groups = {option.group or option.key for option in self.question.options if option.key in self.settled}
        had = {name for kind, name in FILE_NAMES.items() if self.saved.result.get(f"{kind}_file")}
        had -= {"walls"} if self.question.has_positions else set()
        had -= set() if self._is_same_question else {"beacons"}
        for option in self.question.options:
            if option.key in had and (option.group or option.key) not in groups and not option.is_argument:
                yield f"it was made with --{option.key}, which it does not keep; give that file again"

    def _walls(self) -> Iterator[str]:
        if self.saved.result.get("wall_file") and not self.question.takes_walls:
            yield f"its {LAW_NEEDS_WALLS}"

    def _options(self) -> Iterator[str]:
        taken, producer = self.options(), self.saved.question
        for each in self.question.options:
            is_shared = producer and each in producer.options and each.is_saved and not each.group
            value = self.saved.options.get(each.key)
            if is_shared and value not in (None, [], False, each.default) and each.key not in (*taken, *self.settled):
                yield f"its --{each.name} {quoted(value)} was not taken; give it again if it should hold"


def _merged(saved: list[str], typed: Sequence[str]) -> list[str]:
    """Typed values replace the saved ones for the same file, and `all` replaces every one."""
    files = {split_file_name(text)[0] for text in typed}
    return [*(text for text in saved if split_file_name(text)[0] not in files and "all" not in typed), *typed]


def takes_radius_from_file(question: Command, saved: SavedResult | None) -> bool:
    """A command that seeks the radius takes one only from its own result, and only if it was held there."""
    return not question.seeks_radius or (
        saved is not None and saved.question == question and "radius_m" in saved.inputs
    )
