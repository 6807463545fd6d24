"""The checks for results that are valid but could mislead. Each gives no caution or one."""

from adwpt_cli.core.options import NEGLIGIBLE_GAIN
from adwpt_cli.core.poisson.distribution import TOLERANCE
from adwpt_cli.core.poisson.field import field_of
from adwpt_cli.core.poisson.moments import mean_power_w
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import Scenario, max_gain, unit_power_w

_GAMMA_GAP = 0.01


def negligible_gain(objective: Objective, value: float, omni_value: float) -> list[Caution]:
    gain = (value - omni_value) / objective.gain_unit(omni_value)
    if gain >= NEGLIGIBLE_GAIN:
        return []
    unit = "% of mean power" if objective.name == "power" else " percentage points of active sensors"
    change = "nothing" if gain <= 0 else f"only {100 * gain:.2g}{unit}"
    return [Caution("negligible_gain", f"steering gains {change} here; omnidirectional beacons do as well")]


def threshold_out_of_reach(scenario: Scenario, typical_w: float) -> list[Caution]:
    """`typical_w` is the most that sensors can be expected to receive."""
    if scenario.threshold_w <= 10 * typical_w:
        return []
    message = (
        f"the threshold of {scenario.threshold_w:.3g} W is far above the {typical_w:.3g} W that a well-placed "
        "sensor receives; check its unit (a bare number is in watts: write 100uW or -10dBm)"
    )
    return [Caution("threshold_out_of_reach", message)]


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


def accuracy_not_reached(error: float) -> list[Caution]:
    if error <= TOLERANCE:
        return []
    message = (
        f"a probability is good to {error:.1e} only, not {TOLERANCE:g}: the power asked about lies on a step of "
        "the distribution, which a sparse field leaves sharp; move it by 1% for full accuracy"
    )
    return [Caution("accuracy_not_reached", message)]


def link_exceeds_sent(scenario: Scenario, gain: float, path_gain: float = 1.0) -> list[Caution]:
    share = unit_power_w(scenario) / scenario.beacon_power_w * gain * path_gain
    if share <= 1:
        return []
    message = (
        f"a sensor beside a beacon would receive {share:.3g} times the power sent, so the path-loss law fails "
        "there; raise --reference-distance, or check the wavelength, sigma and --rx-gain"
    )
    return [Caution("receives_more_than_sent", message)]


def field_exceeds_sent(scenario: Scenario, mean_w: float) -> list[Caution]:
    share = scenario.sensor_density_per_m2 * mean_w / (scenario.beacon_density_per_m2 * scenario.beacon_power_w)
    if share <= 1:
        return []
    message = (
        f"all sensors together would harvest {share:.3g} times the power sent, since in the model no sensor "
        "blocks another; expect less, and check --sensor-density and --alpha"
    )
    return [Caution("harvests_more_than_sent", message)]
