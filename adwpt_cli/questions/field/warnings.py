"""What can mislead in a figure for a random field."""

from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.errors import Caution
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.link import max_gain, unit_power_w
from adwpt_cli.core.poisson.distribution import tolerance_of
from adwpt_cli.core.poisson.field import Field, field_of
from adwpt_cli.core.poisson.moments import mean_beyond_w, mean_power_w
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.scenario import Scenario, made_with_walls
from adwpt_cli.questions.warnings import flags_to_build, fragile_design, lost_as_built, threshold_out_of_reach

_GAMMA_GAP = 0.01
_DISTANT_M, _DISTANT_SHARE = 50, 0.1


def negligible_gain(objective: Objective, value: float, omni_value: float) -> list[Caution]:
    gain = (value - omni_value) / objective.gain_unit(omni_value)
    if gain >= NEGLIGIBLE_GAIN:
        return []
    unit = "% of mean power" if objective.name == "power" else " percentage points of active sensors"
    change = "nothing" if gain <= 0 else f"only {100 * gain:.2g}{unit}"
    return [Caution("negligible_gain", f"steering gains {change} here; omnidirectional beacons do as well")]


def field_threshold_out_of_reach(scenario: Scenario) -> list[Caution]:
    beam_w = unit_power_w(scenario) * max_gain(scenario)
    return threshold_out_of_reach(scenario, beam_w + mean_power_w(field_of(scenario, 0.0)))


def gamma_far_from_exact(gamma: float, exact: float, what: str) -> list[Caution]:
    if abs(gamma - exact) <= _GAMMA_GAP:
        return []
    message = (
        f"for {what} the Gamma fit gives {gamma:.1%} active, but the exact share is {exact:.1%}; use --method exact"
    )
    return [Caution("gamma_far_from_exact", message)]


def accuracy_not_reached(scenario: Scenario, error: float) -> list[Caution]:
    tolerance = tolerance_of(scenario)
    if error <= tolerance:
        return []
    cause = (
        "the distribution is very steep there, as on a step or among very dense beacons; check it with `adwpt simulate`"
        if scenario.floor_m
        else "the power asked about lies on a step of the distribution, which a sparse field leaves sharp; move it by "
        "1% for full accuracy"
    )
    return [Caution("accuracy_not_reached", f"a probability is good to {error:.1e} only, not {tolerance:g}: {cause}")]


def endless_field(field: Field, flat_m: float) -> list[Caution]:
    share = 0.0 if field.floor else mean_beyond_w(field, (_DISTANT_M / flat_m) ** 2) / mean_power_w(field)
    if share <= _DISTANT_SHARE:
        return []
    message = (
        f"beacons past {_DISTANT_M} m supply {share:.0%} of the mean power, and a real room has few of those; "
        "give its size, as in --floor 60x40m"
    )
    return [Caution("endless_field", message)]


def height_assumed(scenario: Scenario) -> list[Caution]:
    if not scenario.sensor_height_m or scenario.beacon_height_m is not None:
        return []
    message = "the sensors have a height but the beacons have none, so they were put level; give --beacon-height"
    return [Caution("height_assumed", message)]


def walls_not_used(scenario: Scenario) -> list[Caution]:
    message = (
        "the scenario's law is for use with its walls, whose loss this leaves out; only `site` and `place` take them"
    )
    return [Caution("saved_figure_not_used", message)] if made_with_walls(scenario) else []


def field_exceeds_sent(scenario: Scenario, mean_w: float) -> list[Caution]:
    share = scenario.sensor_density_per_m2 * mean_w / (scenario.beacon_density_per_m2 * scenario.beacon_power_w)
    if share <= 1:
        return []
    message = (
        f"all sensors together would harvest {share:.3g} times the power sent, since in the model no sensor "
        "blocks another; expect less, and check --sensor-density and --alpha"
    )
    return [Caution("harvests_more_than_sent", message)]


def field_fragility(scenario: Scenario, values: Mapping[str, Any]) -> list[Caution]:
    return fragile_design(lost_as_built(values), flags_to_build(scenario, ["sensor_spread_db"]))
