"""Settings with the file that they name read in."""

from dataclasses import dataclass
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import CURVE_PARAMETERS, tuned_hz
from adwpt_cli.inputs.harvester import read_harvester


@dataclass(frozen=True)
class Completed:
    settings: dict[str, Any]
    reading: str = ""
    """What was read, as the start of a sentence."""
    warnings: tuple[Caution, ...] = ()


def with_harvester(settings: dict[str, Any]) -> Completed:
    """A harvester's path becomes its points."""
    path, own = settings.get("harvester"), {key: settings[key] for key in settings.keys() - CURVE_PARAMETERS}
    if not isinstance(path, str):
        if stray := [each.name for key, each in CURVE_PARAMETERS.items() if key in settings]:
            raise BadInputError(f"{stray[0]} says how to read a harvester's file; give --harvester FILE, or drop it")
        return Completed(settings)
    wanted_hz = settings.get("harvester_frequency_hz") or tuned_hz(settings)
    curve = read_harvester(path, wanted_hz, settings.get("harvester_columns"))
    return Completed(own | {"harvester": curve.points}, curve.reading, tuple(curve.warnings))
