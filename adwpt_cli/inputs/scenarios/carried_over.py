"""A saved result's inputs under other flags: which of them must change, and which may no longer fit."""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.carrier import LINK_KEYS, carrier_hz, tuned_hz
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.scenario import ASSUMED, PARAMETERS, Scenario, assumed_values
from adwpt_cli.core.threshold import displaced_keys
from adwpt_cli.inputs.scenarios.harvester import FREQUENCY_GAP
from adwpt_cli.inputs.scenarios.saved_result import SavedResult


def carried_over(
    saved: SavedResult,
    settings: Mapping[str, Any],
    typed: Mapping[str, Any],
    varied: Collection[str] = (),
    ignored: Collection[str] = (),
) -> tuple[dict[str, Any], list[CodedWarning]]:
    """The saved `settings` as they hold under the `typed` ones, and what had to change or cannot.

    `ignored` has the inputs that the question does not use.
    """
    settings, warnings = dict(settings), []
    old_m = settings.get("reference_distance_m", Scenario.reference_distance_m)
    new_m = typed.get("reference_distance_m", old_m)
    if settings.get("sigma") and not {*LINK_KEYS, "frequency_hz"} & {*typed, *varied}:
        outcome = "stays the same for every varied one" if "reference_distance_m" in varied else ""
        if new_m != old_m:
            sigma = settings["sigma"] * (old_m / new_m) ** typed.get("alpha", settings.get("alpha", Scenario.alpha))
            settings["sigma"] = PARAMETERS["sigma"].number(sigma)
            outcome = f"became {sigma:.4g} at {new_m:g} m, which keeps the same law; give --sigma to set another"
        if outcome:
            message = f"{saved.name}: its sigma is the path gain at a reference distance of {old_m:g} m, and {outcome}"
            warnings.append(CodedWarning("saved_figure_not_used", message))
    new_hz, old_hz = carrier_hz(typed), tuned_hz(settings)
    keeps_curve = settings.get("harvester") and "harvester" not in (*typed, *displaced_keys(settings, typed))
    if keeps_curve and new_hz and (old_hz is None or abs(old_hz / new_hz - 1) > FREQUENCY_GAP):
        made_for = "may be for another band" if old_hz is None else f"was chosen at {old_hz / 1e6:.4g} MHz"
        message = (
            f"{saved.name}: its harvester's curve {made_for}, and a harvester is tuned to its band; "
            f"for {new_hz / 1e6:.4g} MHz, give --harvester FILE again"
        )
        warnings.append(CodedWarning("harvester_frequency_differs", message))
    now = assumed_values({**settings, **typed})
    for key in saved.assumed:
        if settings[key] == now[key] or typed.get("as_built"):
            settings[key] = ASSUMED
        elif key not in (*typed, *varied, *ignored):
            message = (
                f"{saved.name}: its --{PARAMETERS[key].name} of {settings[key]:.4g} was assumed for other inputs, and "
                f"was kept; to assume {now[key]:.4g} for these, add --as-built"
            )
            warnings.append(CodedWarning("assumed_value_kept", message))
    return settings, warnings
