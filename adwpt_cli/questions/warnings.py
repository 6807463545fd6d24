"""The warnings that questions of several subjects have in common."""

from collections.abc import Iterator, Sequence

from adwpt_cli.core.beacon_power import can_raise_power, highest_power_w, power_to_set_w, typed_limit
from adwpt_cli.core.design_at_limit import limit_name, power_clause
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.link import unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.scenarios.saved_result import Origin

_BUILT_LOSS = 0.02


def threshold_out_of_reach(scenario: Scenario, typical_w: float) -> Iterator[CodedWarning]:
    """`typical_w` is the most that sensors can be expected to receive."""
    if scenario.threshold_w > 10 * typical_w:
        message = (
            f"the threshold of {scenario.threshold_w:.3g} W is far above the {typical_w:.3g} W that a well-placed "
            "sensor receives; the beacons are too far away or too weak for it"
        )
        yield CodedWarning("threshold_out_of_reach", message)


def omni_at_limit_does_better(scenario: Scenario, outcome: str) -> CodedWarning:
    """`outcome` says what they achieve."""
    cause = f"omnidirectional beacons at the full {limit_name(scenario)} {outcome}"
    return CodedWarning("omni_at_limit_does_better", cause, f"each {power_clause(scenario)}")


def advice_to_raise_power(scenario: Scenario) -> list[str]:
    """Return the advice to raise the power as far as the limits allow, or no advice if they allow no more."""
    if not can_raise_power(scenario):
        return []
    if scenario.max_eirp_w or scenario.max_power_w:
        return [f"raise --beacon-power to at most {typed_limit(highest_power_w(scenario))}"]
    return ["raise --beacon-power"]


def one_of(fixes: Sequence[str]) -> str:
    *others, last = fixes
    return ", ".join([*others, f"or {last}"]) if len(others) > 1 else " or ".join(fixes)


def link_exceeds_sent(scenario: Scenario, gain: float, path_gain: float = 1.0) -> Iterator[CodedWarning]:
    share = unit_power_w(scenario) / power_to_set_w(scenario) * gain * path_gain
    if share > 1:
        yield CodedWarning(
            "receives_more_than_sent",
            f"a sensor beside a beacon would receive {share:.3g} times the power sent, "
            "so the path-loss law fails there",
            "raise --reference-distance, or check the wavelength, sigma and --rx-gain",
        )


def lost_as_built(share: float, as_built: float | None) -> list[str]:
    if as_built is None or share - as_built <= _BUILT_LOSS:
        return []
    return [f"the share is {share:.1%} on paper, but {as_built:.1%} as built"]


def fragile_design(causes: Sequence[str], flags: Sequence[str]) -> list[CodedWarning]:
    """There is no warning without a cause."""
    if not causes:
        return []
    return [CodedWarning("fragile_design", "; ".join(causes), f"to allow for that, add {' '.join(flags)}")]


def loss_not_used(scenario: Scenario, origin: Origin, why: str) -> list[CodedWarning]:
    is_typed = "wall_loss_db" in origin.typed and scenario.wall_loss_db is not None
    return [CodedWarning("input_not_used", f"{why}, --wall-loss was not used")] if is_typed else []
