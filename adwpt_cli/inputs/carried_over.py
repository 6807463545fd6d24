"""Values from a saved result that hold only beside others, which a flag may have replaced."""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import LINK_KEYS, PARAMETERS, SPEED_OF_LIGHT_M_PER_S, Scenario
from adwpt_cli.inputs.harvester import FREQUENCY_GAP
from adwpt_cli.inputs.saved_result import SavedResult

_CARRIER_KEYS = {*LINK_KEYS, "frequency_hz"}


def carried_over(
    saved: SavedResult, settings: Mapping[str, Any], typed: Mapping[str, Any], varied: Collection[str] = ()
) -> tuple[dict[str, Any], list[Caution]]:
    """The saved `settings` as they hold under the `typed` ones, and what had to change or cannot."""
    settings, warnings = dict(settings), []
    old_m = settings.get("reference_distance_m", Scenario.reference_distance_m)
    new_m = typed.get("reference_distance_m", old_m)
    if settings.get("sigma") and not _CARRIER_KEYS & {*typed, *varied}:
        outcome = "serves every varied one unchanged" if "reference_distance_m" in varied else ""
        if new_m != old_m:
            sigma = settings["sigma"] * (old_m / new_m) ** typed.get("alpha", settings.get("alpha", Scenario.alpha))
            settings["sigma"] = PARAMETERS["sigma"].number(sigma)
            outcome = f"became {sigma:.4g} at {new_m:g} m, which keeps the same law; give --sigma to set another"
        if outcome:
            message = f"{saved.name}: its sigma is the path gain at a reference distance of {old_m:g} m, and {outcome}"
            warnings.append(Caution("saved_figure_not_used", message))
    new_hz, old_hz = (
        _carrier_hz(typed),
        None if settings.get("sigma") else _carrier_hz(settings) or _carrier_hz(vars(Scenario())),
    )
    keeps_curve = settings.get("harvester") and not typed.keys() & {"harvester", "threshold_w"}
    if keeps_curve and new_hz and (old_hz is None or abs(old_hz / new_hz - 1) > FREQUENCY_GAP):
        made_for = "may be for another band" if old_hz is None else f"was chosen at {old_hz / 1e6:.4g} MHz"
        message = (
            f"{saved.name}: its harvester's curve {made_for}, and a harvester is tuned to its band; "
            f"for {new_hz / 1e6:.4g} MHz, give --harvester FILE again"
        )
        warnings.append(Caution("harvester_frequency_differs", message))
    return settings, warnings


def _carrier_hz(settings: Mapping[str, Any]) -> float | None:
    wavelength_m = settings.get("wavelength_m")
    return settings.get("frequency_hz") or (wavelength_m and SPEED_OF_LIGHT_M_PER_S / wavelength_m)
