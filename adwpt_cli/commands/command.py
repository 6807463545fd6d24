"""What is declared about a command. Its flags, help, sweeps, CSV and saved results all follow from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from adwpt_cli.core.as_built import BUILT_KEYS, SITE_KEYS
from adwpt_cli.core.parameter import Parameter


@dataclass(frozen=True, kw_only=True)
class Option(Parameter):
    """An input that belongs to one question."""

    default: Any = None
    shown_default: object = None
    """For the help, where the question itself fills in the default."""
    metavar: str | None = None
    repeats: bool = False
    names_files: bool = False
    """A value may start with a file's name. One that is typed replaces only a saved result's for that file."""
    is_saved_bare: bool = False
    """Though it repeats, its JSON holds a single value as it is, and none as null."""
    is_argument: bool = False
    is_listed: bool = True
    is_per_run: bool = False
    """True of what says how to run, not what was asked."""
    group: str | None = None
    """One typed option of a group replaces all that a saved result has of that group."""

    @property
    def key(self) -> str:
        """Its keyword in Python, and its key in the JSON `options`."""
        return self.name.replace("-", "_") + {"power": "_w", "length": "_m"}.get(self.kind, "")

    @property
    def is_saved(self) -> bool:
        return not self.is_per_run and self.kind != "file"

    def is_grouped_with(self, other: "Option") -> bool:
        """True of itself too."""
        return (self.group or self.key) == (other.group or other.key)


@dataclass(frozen=True)
class Command:
    """Its question is in the `module` of `questions/`, and its view in the one of that name in `report/views/`."""

    name: str
    module: str
    topic: str
    help: str
    example: str
    options: tuple[Option, ...] = ()
    plots: bool = True
    progress_title: str | None = None
    runs_another: bool = False
    has_positions: bool = False
    has_one_share: bool = False
    """Its result has one `active_probability`, which --fail-under can test."""

    seeks_radius: bool = False
    """It ignores a radius from a file. A typed one is held, unless `chosen` has the radius."""
    chosen: tuple[str, ...] = ()
    """The scenario's inputs that it always chooses itself."""
    unused: tuple[str, ...] = ()
    """The scenario's inputs that do not change its result, beside those that need a room or positions."""

    headlines: Mapping[str | None, tuple[str, ...]] = field(default_factory=dict)
    """The figures in a sweep's table; with none, it cannot be swept. The first is the default for a picture.

    They are under None, or under the value of `objective` or `solve` that calls for others.
    """
    swept_function: str | None = None
    """The function of its module that a sweep calls, if its own gives more than a row can hold."""
    swept_rows_key: str | None = None
    """A list in its result, each of whose entries makes a row of a sweep."""
    rows_keys: tuple[str, ...] = ()
    """The lists in its result that can make the rows of a CSV, the usual one first."""
    row_extras: tuple[str, ...] = ()
    """Figures of the whole result that each of those rows repeats."""
    hands_on: tuple[str, ...] = ("radius_m",)
    """The figures that its saved result gives to the next command as inputs."""
    also_in_options: tuple[str, ...] = ()
    """Inputs of the scenario that its JSON repeats among the options."""
    last_keys: tuple[tuple[str, ...], ...] = ()
    """Figures that go last in a row, as after a sweep's `warnings`. New ones get a new group, so no column moves."""

    @property
    def function(self) -> str:
        return self.name.replace("-", "_")

    def ignored(self, is_room: bool) -> tuple[str, ...]:
        """All the inputs that do not change its result. `is_room` says whether the beacons are counted."""
        if self.has_positions:
            return self.unused
        used = ["wall_loss_db"] if self.takes_walls else []
        if is_room:
            used += BUILT_KEYS
        return (*self.unused, *(key for key in SITE_KEYS if key not in used))

    def in_column_order(self, keys: Iterable[str]) -> list[str]:
        """The same order, but with each group of `last_keys` moved to the end."""
        rank = {key: number for number, group in enumerate(self.last_keys, 1) for key in group}
        return sorted(keys, key=lambda key: rank.get(key, 0))

    @property
    def takes_walls(self) -> bool:
        return any(option.key == "walls" for option in self.options)

    @property
    def row_names(self) -> tuple[str, ...]:
        """The inputs that it tries in turn, with a row for each."""
        return self.chosen if self.swept_rows_key else ()
