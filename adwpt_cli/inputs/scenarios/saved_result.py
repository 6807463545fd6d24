"""The JSON that a command printed, read back. `handover` has the rules for what the next command takes of it."""

import math
import statistics
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.result import SCHEMA_VERSION
from adwpt_cli.core.scenario import HEIGHT_KEYS, PARAMETERS, Scenario, assumed_values
from adwpt_cli.core.threshold import THRESHOLD_KEYS, following_keys
from adwpt_cli.inputs.quantities import plain_text
from adwpt_cli.inputs.scenarios.settings import overlaid, settings_of

_LEAST_SIDE_M = 1.0
"""Nodes in one line still stand on some floor."""


@dataclass(frozen=True)
class SavedResult:
    name: str
    question: Command | None
    """The command that wrote it, or the one that it swept."""
    inputs: dict[str, Any]
    found: dict[str, Any]
    """The figures that it hands on as inputs."""
    options: dict[str, Any]
    result: dict[str, Any]
    assumed: tuple[str, ...]
    """The inputs that --as-built set, but for any that were edited since."""
    warning_codes: tuple[str, ...]

    @property
    def has_positions(self) -> bool:
        return self.question is not None and self.question.has_positions

    def with_walls(self, keeps_alpha: bool) -> bool | None:
        """True if it was made with walls, and False if its law was fitted without."""
        return True if self.result.get("wall_file") else False if keeps_alpha and "survey_file" in self.result else None

    def settings(self, for_positions: bool) -> dict[str, Any]:
        """For a command with no positions, a floor plan stands for a random field like it."""
        return overlaid(self.inputs, self.found, self._field() if self.has_positions and not for_positions else {})

    def positions_not_used(self) -> list[CodedWarning]:
        message = (
            f"{self.name}: its positions are not used; this is a random field with the same densities, floor and "
            "mean heights, so its share can differ from the site's"
        )
        return [CodedWarning("positions_not_used", message)] if self.has_positions else []

    def places_m(self, kind: str) -> list[tuple[float, float, float | None]]:
        """Of its `sensors` or its `beacons`."""
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            rows = self.result[kind]
            places = [(float(row["x_m"]), float(row["y_m"]), row["z_m"] and float(row["z_m"])) for row in rows]
            if places and math.isfinite(sum(abs(x) + abs(y) + abs(z or 0) for x, y, z in places)):
                return places
        raise BadInputError(f"{self.name} has no readable result.{kind}; use a file that --json wrote")

    def _field(self) -> dict[str, Any]:
        nodes = {kind: self.places_m(f"{kind}s") for kind in ("beacon", "sensor")}
        axes_m = list(zip(*nodes["beacon"], *nodes["sensor"], strict=True))[:2]
        floor_m = tuple(_in_range("floor_m", max(max(each_m) - min(each_m), _LEAST_SIDE_M)) for each_m in axes_m)
        field: dict[str, Any] = {"floor_m": floor_m}
        for kind, places in nodes.items():
            heights_m = [z for *_, z in places if z is not None]
            density_key, height_key = f"{kind}_density_per_m2", f"{kind}_height_m"
            field[density_key] = _in_range(density_key, len(places) / math.prod(floor_m))
            field[height_key] = _in_range(height_key, statistics.fmean(heights_m)) if heights_m else None
        return field


def _in_range(key: str, value: float) -> float:
    """A site may be larger or higher than a scenario can be, and its saved result must still open."""
    return min(max(value, PARAMETERS[key].low), PARAMETERS[key].high)


def saved_result(document: dict[str, Any], name: str) -> SavedResult:
    version = document.get("schema_version", SCHEMA_VERSION)
    if version not in (SCHEMA_VERSION, str(SCHEMA_VERSION)):
        raise BadInputError(
            f"{name} has schema_version {quoted(version)}, but this adwpt reads {SCHEMA_VERSION}; upgrade adwpt"
        )
    inputs, result, options = document.get("inputs"), document.get("result", {}), document.get("options", {})
    if not (isinstance(inputs, dict) and isinstance(result, dict) and isinstance(options, dict)):
        raise BadInputError(f"{name}: inputs, result and options must be JSON objects; use a file that --json wrote")
    command = COMMANDS.get(plain_text(str(document.get("command"))).casefold().rstrip("."))
    # Of a command that is not known, no figure that a known one hands on is lost.
    keys = list(command.hands_on) if command else [key for each in COMMANDS.values() for key in each.hands_on]
    if options.get("solve") != "beacon-count":  # any other count only describes a density or a plan
        keys = [key for key in keys if key != "beacon_count"]
    found = settings_of({key: result.get(key) for key in keys}, name)
    # Release 1.0.0 has a site's heights among the options only.
    heights = {key: options[key] for key in HEIGHT_KEYS if inputs.get(key) is None and key in options}
    question = COMMANDS.get(str(options.get("swept_command")), command)
    kept, marked, warnings = (
        items if isinstance(items := document.get(each), list) else []
        for each in ("inputs_set_to_default", "inputs_assumed", "warnings")
    )
    codes = tuple(str(each.get("code")) for each in warnings if isinstance(each, dict))
    chosen = _chosen_inputs(inputs | heights, name, kept)
    assumed = tuple(key for key, value in assumed_values(chosen).items() if key in marked and chosen.get(key) == value)
    return SavedResult(name, question, chosen, found, options, result, assumed, codes)


def _chosen_inputs(inputs: dict[str, Any], name: str, set_to_default: list[Any]) -> dict[str, Any]:
    """Without the defaults that nobody set, so that tables still mark them, and what follows from a harvester."""
    derived = {key: inputs[key] for key in following_keys(inputs) if key in inputs}
    settings = settings_of({key: value for key, value in inputs.items() if key not in derived}, name)
    if isinstance(settings.get("harvester"), str):
        raise BadInputError(f"{name}: inputs.harvester is not a list of points; use a file that --json wrote")
    if "sigma" not in settings:  # a script may have put a wavelength in its place
        settings.pop("carrier_hz", None)
    if derived:  # an edited threshold must not pass unseen
        Scenario(**{key: settings[key] for key in THRESHOLD_KEYS if key in settings}, **derived)
    defaults = vars(Scenario())
    return {key: value for key, value in settings.items() if value != defaults.get(key) or key in set_to_default}


@dataclass(frozen=True)
class Origin:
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
