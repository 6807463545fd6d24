"""What can keep steering from paying, and the inputs that would change each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from adwpt_cli.core.antenna import antenna_of
from adwpt_cli.core.beacon_power import highest_power_w, power_at_eirp_limit_w, power_to_set_w
from adwpt_cli.core.derived import flat_reach_m
from adwpt_cli.core.link import gain_limit
from adwpt_cli.core.scenario import Scenario, settings_from
from adwpt_cli.questions.typed_inputs import Typed, scaled_need

_WEAK_BEAM = 1.7
"""A gain over an omnidirectional beacon's. A beam over half of the circle has more."""
_FAIR_BEAM = 3.0
"""A beam over a quarter of it has more."""
_USUAL_SECTORS = 4
_USUAL_SIDE_LOBE = 0.05
_NEARLY_ALL = 0.9
_NEARLY_NONE = 0.02
_MIDDLE_SHARE = 0.3
"""Steering gains most where omnidirectional beacons keep about so many sensors active."""
_CROWDED_SECTOR = 1.5
"""Sensors for each sector."""
_FEW_SENSORS_A_BEACON = 2.0
_FAR_REACHING_ALPHA = 2.2
_MORE_POWER = "more power or a lower threshold"


@dataclass(frozen=True)
class Cause:
    said: str
    """It follows "since"."""
    remedy: str
    """It follows "with"."""
    change: Callable[[Scenario], Typed]
    """Of a scenario, in which other causes may have been removed already."""


def antenna_causes(scenario: Scenario) -> Iterator[Cause]:
    if scenario.sectors == 1:
        yield Cause("a beacon with one sector cannot steer", "more sectors", _usual_antenna)
    elif antenna_of(scenario.replace(max_eirp_w=None)).beam_gain < _WEAK_BEAM:
        yield Cause("a beam this wide, or with such side lobes, has little gain", "a sharper beam", _usual_antenna)
    if gain_limit(scenario) < _WEAK_BEAM:
        left = "no gain" if gain_limit(scenario) < 1.01 else f"a gain of only {gain_limit(scenario):.3g}"
        said = f"the EIRP limit of {scenario.max_eirp_w:.4g} W leaves a beam {left}"
        yield Cause(said, "weaker beacons under that limit", _power_under_the_limit)


def allocation_causes(scenario: Scenario) -> Iterator[Cause]:
    if scenario.allocation == "greedy":
        said = "a greedy beacon leaves all sectors but one dark"
        yield Cause(said, "uniform allocation", lambda _: {"allocation": "uniform"})


def mild_antenna_causes(scenario: Scenario) -> Iterator[Cause]:
    beam_gain = antenna_of(scenario).beam_gain
    if _WEAK_BEAM <= beam_gain < _FAIR_BEAM:
        said = f"a beam has a gain of only {beam_gain:.2g}"
        yield Cause(said, "a stronger beam", lambda each: _usual_antenna(each) | _power_under_the_limit(each))


def sure_level_causes(omni_share: float) -> Iterator[Cause]:
    if omni_share >= _NEARLY_ALL:
        yield Cause("nearly all sensors are active anyway", "less power", _middle_level)
    if omni_share <= _NEARLY_NONE:
        said = "too little power reaches the sensors, even in a beam"
        yield Cause(said, _MORE_POWER, _middle_level)


def mild_level_causes(omni_share: float) -> Iterator[Cause]:
    if 0.5 < omni_share < _NEARLY_ALL:
        yield Cause("most sensors are active anyway", "less power", _middle_level)
    if _NEARLY_NONE < omni_share < _MIDDLE_SHARE / 2:
        said = "too little power reaches most sensors"
        yield Cause(said, _MORE_POWER, _middle_level)


def crowd_causes(scenario: Scenario, sensors_a_beacon: float) -> Iterator[Cause]:
    if sensors_a_beacon > _CROWDED_SECTOR * max(scenario.sectors, _USUAL_SECTORS):
        crowd = f"each beacon has too many sensors (about {_rounded(sensors_a_beacon, 2):,.0f})"
        outcome = "one beam leaves most of them dark" if scenario.allocation == "greedy" else "they light every sector"
        yield Cause(f"{crowd}, so {outcome}", "fewer sensors for each beacon", _fewer_sensors)


def distance_causes(scenario: Scenario) -> Iterator[Cause]:
    if scenario.floor_m is None and scenario.alpha < _FAR_REACHING_ALPHA:
        said = "in an endless field at this alpha, nearly all power comes from beacons too far away to aim"
        yield Cause(said, "a room's size", lambda _: {"floor_m": "60x40m"})


def sensors_around_a_beacon(scenario: Scenario) -> float:
    """In its own part of the floor; or, among dense beacons, as far as its power stays about the same."""
    flat_m2 = math.pi * flat_reach_m(scenario) ** 2
    around_m2 = max(1 / scenario.beacon_density_per_m2, flat_m2)
    return scenario.sensor_density_per_m2 * min(around_m2, math.prod(scenario.floor_m or [math.inf]))


def _usual_antenna(scenario: Scenario) -> Typed:
    sectors = max(scenario.sectors, _USUAL_SECTORS)
    typed = {"sectors": str(sectors)} if sectors != scenario.sectors else {}
    if scenario.side_lobe > _USUAL_SIDE_LOBE:
        typed["side_lobe"] = "-13dB"
    if (scenario.beamwidth_deg or 0) > 360 / sectors:
        typed["beamwidth_deg"] = f"{360 / sectors:.3g}deg"
    if typed and scenario.tx_gain:  # the datasheet's gain belongs to the antenna that is replaced
        typed["tx_gain"] = "none"
    return typed


def _power_under_the_limit(scenario: Scenario) -> Typed:
    if gain_limit(scenario) >= _FAIR_BEAM:
        return {}
    return {"beacon_power_w": _watts(power_at_eirp_limit_w(scenario) / _USUAL_SECTORS, 3)}


def _middle_level(scenario: Scenario) -> Typed:
    """Return the power that leaves a middling share active; or, where the limits forbid it, what sensors may need."""
    # scipy.optimize takes half a second to load, and a site needs only the causes' words.
    from adwpt_cli.core.model import ACTIVE
    from adwpt_cli.core.search.sizing import Sizing

    unlimited = scenario.replace(max_eirp_w=None, max_power_w=None)
    power_w = Sizing(unlimited, "beacon_power_w", ACTIVE, _MIDDLE_SHARE).least_at_radius(0.0)
    if power_w is None:
        return {}
    own_w = power_to_set_w(scenario)
    leaves_beams_whole = power_w <= max(own_w, power_at_eirp_limit_w(scenario) / _USUAL_SECTORS)
    if leaves_beams_whole and _rounded(power_w, 2) <= highest_power_w(scenario):
        return {"beacon_power_w": _watts(power_w, 2)}
    return scaled_need(scenario, own_w / power_w)


def _fewer_sensors(scenario: Scenario) -> Typed:
    """They are stated as the user did, since a count and its density refuse each other."""
    kept = _FEW_SENSORS_A_BEACON / sensors_around_a_beacon(scenario)
    if count := settings_from(scenario)["sensor_count"]:
        return {"sensor_count": str(max(1, round(count * kept)))}
    return {"sensor_density_per_m2": f"{scenario.sensor_density_per_m2 * kept:.2g}/m2"}


def _watts(power_w: float, digits: int) -> str:
    return f"{_rounded(power_w, digits):g}W"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
