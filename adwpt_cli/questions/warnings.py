"""The warnings that questions of several subjects have in common."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from adwpt_cli.core.derived import assumed_keys, terms_left_out
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.link import unit_power_w
from adwpt_cli.core.scenario import PARAMETERS, Scenario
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
    limit_w = scenario.max_eirp_w or scenario.beacon_power_w
    cause = f"omnidirectional beacons at the full limit of {limit_w:.4g} W {outcome}"
    cost = f"each draws {limit_w / scenario.beacon_power_w:.3g} times the power"
    return CodedWarning("omni_at_limit_does_better", f"{cause}; {cost}")


def link_exceeds_sent(scenario: Scenario, gain: float, path_gain: float = 1.0) -> Iterator[CodedWarning]:
    if (share := unit_power_w(scenario) / scenario.beacon_power_w * gain * path_gain) > 1:
        message = (
            f"a sensor beside a beacon would receive {share:.3g} times the power sent, so the path-loss law fails "
            "there; raise --reference-distance, or check the wavelength, sigma and --rx-gain"
        )
        yield CodedWarning("receives_more_than_sent", message)


def lost_as_built(values: Mapping[str, Any]) -> list[str]:
    share, as_built = values["active_probability"], values["as_built_active_probability"]
    is_lost = as_built is not None and share - as_built > _BUILT_LOSS
    return [f"the share is {share:.1%} on paper, but {as_built:.1%} as built"] if is_lost else []


def fragile_design(scenario: Scenario, causes: list[str], terms: Collection[str], *more: str) -> list[CodedWarning]:
    """Its advice names every flag whose absence can raise it, so that following the advice ends it.

    Beside assumed terms, an unset one of the `terms` was typed as `none`, which wins over the switch.
    """
    flags = [f"--{PARAMETERS[key].name} {value:g}" for key, value in terms_left_out(scenario).items() if key in terms]
    advice = " ".join([*(["--as-built"] if flags and not assumed_keys(scenario) else flags), *more])
    return [CodedWarning("fragile_design", f"{'; '.join(causes)}; to allow for that, add {advice}")] if causes else []


def loss_not_used(scenario: Scenario, origin: Origin, why: str) -> list[CodedWarning]:
    is_typed = "wall_loss_db" in origin.typed and scenario.wall_loss_db is not None
    return [CodedWarning("input_not_used", f"{why}, --wall-loss was not used")] if is_typed else []
