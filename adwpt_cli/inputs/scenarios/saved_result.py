"""The JSON that a command printed, read back. `handover` has the rules for what the next command takes of it."""

import math
import statistics
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command, Option
from adwpt_cli.core.as_built import Assumed, assumed_values
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.layering import Settings, without
from adwpt_cli.core.result import SCHEMA_VERSION
from adwpt_cli.core.scenario import DEFAULT_INPUTS, DEFAULTS, HEIGHT_KEYS, PARAMETERS, Scenario
from adwpt_cli.core.threshold import THRESHOLD_KEYS, following_keys
from adwpt_cli.inputs.files import member
from adwpt_cli.inputs.quantities import plain_text
from adwpt_cli.inputs.scenarios.settings import overlaid, settings_of, unmarked

_LEAST_SIDE_M = 1.0
"""Nodes in one line still stand on some floor."""

Place = tuple[float, float, float | None]


@dataclass(frozen=True, kw_only=True)
class SavedResult:
    name: str
    question: Command | None
    """The command that wrote it, or the one that it swept."""
    inputs: Settings
    found: Settings
    """The figures that it hands on as inputs."""
    options: dict[str, Any]
    result: dict[str, Any]
    assumed: Assumed | None
    """As in a `Scenario`. An input that was edited since is not among them."""
    warning_codes: tuple[str, ...]

    @property
    def has_positions(self) -> bool:
        return self.question is not None and self.question.has_positions

    @property
    def is_fit(self) -> bool:
        return "survey_file" in self.result

    def has_option(self, option: Option) -> bool:
        return self.question is not None and option in self.question.options

    def had_file(self, kind: str) -> bool:
        return bool(self.result.get(f"{kind}_file"))

    def with_walls(self, keeps_alpha: bool) -> bool | None:
        """True if it was made with walls, and False if its law was fitted without."""
        if self.had_file("wall"):
            return True
        if self.is_fit and keeps_alpha:
            return False
        return None

    def settings(self, for_positions: bool) -> Settings:
        """For a command with no positions, a floor plan stands for a random field like it."""
        if self.has_positions and not for_positions:
            return overlaid(self.inputs, self.found, self._like_field())
        return overlaid(self.inputs, self.found)

    def places_m(self, kind: str) -> list[Place]:
        """Of its `sensors` or its `beacons`."""
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            rows = self.result[kind]
            places = [(float(row["x_m"]), float(row["y_m"]), row["z_m"] and float(row["z_m"])) for row in rows]
            if places and math.isfinite(sum(abs(x) + abs(y) + abs(z or 0) for x, y, z in places)):
                return places
        raise BadInputError(f"{self.name} has no readable result.{kind}; use a file that --json wrote")

    def _like_field(self) -> Settings:
        """The rectangle around all nodes, with the density and the mean height of each kind."""
        nodes = {kind: self.places_m(f"{kind}s") for kind in ("beacon", "sensor")}
        all_x_m, all_y_m, _ = zip(*nodes["beacon"], *nodes["sensor"], strict=True)
        floor_m = (_side_m(all_x_m), _side_m(all_y_m))
        field: Settings = {"floor_m": floor_m}
        for kind, places in nodes.items():
            density_key = f"{kind}_density_per_m2"
            field[density_key] = _in_range(density_key, len(places) / math.prod(floor_m))
            height_key = f"{kind}_height_m"
            heights_m = [z for _, _, z in places if z is not None]
            field[height_key] = _in_range(height_key, statistics.fmean(heights_m)) if heights_m else None
        return field


def _side_m(coordinates_m: tuple[float, ...]) -> float:
    return _in_range("floor_m", max(max(coordinates_m) - min(coordinates_m), _LEAST_SIDE_M))


def _in_range(key: str, value: float) -> float:
    """A site may be larger or higher than a scenario can be, and its saved result must still open."""
    return min(max(value, PARAMETERS[key].low), PARAMETERS[key].high)


def saved_result(document: Mapping[str, Any], name: str) -> SavedResult:
    _require_known_version(document, name)
    inputs = document.get("inputs")
    result = document.get("result", {})
    options = document.get("options", {})
    if not (isinstance(inputs, dict) and isinstance(result, dict) and isinstance(options, dict)):
        raise BadInputError(f"{name}: inputs, result and options must be JSON objects; use a file that --json wrote")
    command = COMMANDS.get(plain_text(str(document.get("command"))).casefold().rstrip("."))
    found = settings_of({key: result.get(key) for key in _keys_handed_on(command, options)}, name)
    # Release 1.0.0 has a site's heights among the options only.
    heights = {key: options[key] for key in HEIGHT_KEYS if inputs.get(key) is None and key in options}
    chosen = _chosen_inputs(unmarked(inputs) | heights, name, _list_in(document, "inputs_set_to_default"))
    warnings = [each for each in _list_in(document, "warnings") if isinstance(each, dict)]
    return SavedResult(
        name=name,
        question=COMMANDS.get(str(options.get("swept_command")), command),
        inputs=chosen,
        found=found,
        options=options,
        result=result,
        assumed=_still_assumed(document, chosen),
        warning_codes=tuple(str(each.get("code")) for each in warnings),
    )


def _require_known_version(document: Mapping[str, Any], name: str) -> None:
    version = document.get("schema_version", SCHEMA_VERSION)
    if version not in (SCHEMA_VERSION, str(SCHEMA_VERSION)):
        raise BadInputError(
            f"{name} has schema_version {quoted(version)}, but this adwpt reads {SCHEMA_VERSION}; upgrade adwpt"
        )


def _list_in(document: Mapping[str, Any], key: str) -> list[Any]:
    value = document.get(key)
    return value if isinstance(value, list) else []


def _keys_handed_on(command: Command | None, options: Mapping[str, Any]) -> list[str]:
    """Of a command that is not known, no figure that a known one hands on is lost."""
    possible = [command] if command else COMMANDS.values()
    keys = [key for each in possible for key in each.hands_on]
    if options.get("solve") == "beacon-count":
        return keys
    return [key for key in keys if key != "beacon_count"]  # any other count only describes a density or a plan


def _chosen_inputs(inputs: dict[str, Any], name: str, set_to_default: list[Any]) -> Settings:
    """Without the defaults that nobody set, so that tables still mark them, and what follows from a harvester."""
    following = {key: inputs[key] for key in following_keys(inputs) if key in inputs}
    settings = settings_of(without(inputs, following), name)
    if isinstance(settings.get("harvester"), str):
        raise BadInputError(f"{name}: inputs.harvester is not a list of points; use a file that --json wrote")
    if "sigma" not in settings:  # a script may have put a wavelength in its place
        settings.pop("carrier_hz", None)
    if following:
        _refuse_edited_threshold(settings, following)
    at_default = [key for key, value in settings.items() if value == DEFAULT_INPUTS.get(key)]
    return without(settings, [key for key in at_default if key not in set_to_default])


def _refuse_edited_threshold(settings: Mapping[str, Any], following: Mapping[str, Any]) -> None:
    """A scenario refuses any threshold but the one that follows, so an edit does not pass unseen."""
    Scenario(**{key: settings[key] for key in THRESHOLD_KEYS if key in settings}, **following)


def _still_assumed(document: Mapping[str, Any], inputs: Mapping[str, Any]) -> Assumed | None:
    """A marked input counts as edited, unless it has the value that was assumed then, or would be now."""
    marked = _list_in(document, "inputs_assumed")
    if not marked and not isinstance(document.get("assumed_values"), dict):
        return None
    with_defaults = {**DEFAULTS, **inputs}
    usual = assumed_values(with_defaults["sectors"], with_defaults["shadowing_db"])
    return tuple(
        (key, inputs[key])
        for key, value in usual.items()
        if key in marked and key in inputs and inputs[key] in (member(document, "assumed_values", key), value)
    )


@dataclass(frozen=True)
class Origin:
    """Where a question's inputs came from. A typed one must take effect, while an inherited one may no longer fit."""

    typed: frozenset[str] = frozenset()
    """The keys that came from flags."""
    saved: SavedResult | None = None
    """The result that was given as the scenario."""

    @classmethod
    def in_python(cls, scenario: Scenario) -> "Origin":
        """A radius in the scenario counts as typed, and its heights as a scenario file's."""
        return cls(frozenset() if scenario.radius_m is None else frozenset({"radius_m"}))

    def is_inherited(self, key: str) -> bool:
        return self.saved is not None and key not in self.typed
