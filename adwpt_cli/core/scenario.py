"""What a planner decides or is given: beacons, sensors and the radio link."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.parameter import Parameter

SPEED_OF_LIGHT_M_PER_S = 299_792_458.0
ALLOCATIONS = ("uniform", "greedy", "robust")
LINK_KEYS = ("wavelength_m", "sigma")
"""Two ways to state one setting."""
DENSITY_KEYS = ("beacon_density_per_m2", "sensor_density_per_m2")
MIN_FIELD_ALPHA = 2.000001
MAX_RADIUS_M = 1e9
_DEFAULT_WAVELENGTH_M = 0.1


def _input(default: Any, *declaration: Any, **more: Any) -> Any:
    return field(default=default, metadata={"parameter": Parameter(*declaration, **more)})


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A network in SI units. The defaults are the paper's setting.

    Give `wavelength_m` or `sigma`; with neither, the wavelength is 0.1 m. With no `radius_m`, each
    question is answered at the radius that is best for it.
    """

    beacon_power_w: float = _input(1.0, "beacon-power", "power", "Power of one beacon: 500mW, 30dBm.", 1e-12, 1e9)
    beacon_density_per_m2: float = _input(0.1, "beacon-density", "density", "Beacons per area: 1000/ha.", 1e-12, 1e6)
    sensor_density_per_m2: float = _input(0.2, "sensor-density", "density", "Sensors per area: 2e5/km2.", 1e-12, 1e6)
    sectors: int = _input(4, "sectors", "count", "Sectors that a beacon can light.", 1, 1024)
    alpha: float = _input(
        3.0,
        "alpha",
        "number",
        "Path-loss exponent; above 2, except on a site.",
        1e-6,
        20,
        caveat=" (above 2, except on a site)",
    )
    wavelength_m: float | None = _input(None, "wavelength", "length", "Carrier wavelength: 10cm.", 1e-5, 1e4)
    sigma: float | None = _input(
        None, "sigma", "ratio", "Path gain at the reference distance, in place of the wavelength: -42dB.", 1e-20, 1e6
    )
    reference_distance_m: float = _input(
        1.0, "reference-distance", "length", "Distance inside which the path gain is flat: 3ft.", 1e-3, 1e3
    )
    rx_gain: float = _input(1.0, "rx-gain", "gain", "Gain of a sensor's antenna: 6dBi.", 1e-6, 1e6)
    efficiency: float = _input(1.0, "efficiency", "share", "Harvester efficiency: 55%.", 1e-6, 1)
    threshold_w: float = _input(1e-4, "threshold", "power", "Power at which a sensor is active: -10dBm.", 1e-24, 1e6)
    allocation: str = _input(
        "uniform", "allocation", "choice", "How a beacon shares its power among sectors.", choices=ALLOCATIONS
    )
    max_eirp_w: float | None = _input(
        None, "max-eirp", "power", "Limit on any beam's EIRP: 4W, 36dBm.", 1e-12, 1e13, unset_word="none"
    )
    radius_m: float | None = _input(
        None, "radius", "length", "Charging radius: 150cm; 0 is omnidirectional.", 0, MAX_RADIUS_M, unset_word="best"
    )

    def __post_init__(self) -> None:
        if self.wavelength_m is not None and self.sigma is not None:
            raise BadInputError("wavelength and sigma are one setting; give only one of them")
        if self.wavelength_m is None and self.sigma is None:
            object.__setattr__(self, "wavelength_m", _DEFAULT_WAVELENGTH_M)
        for declared in fields(self):
            value = getattr(self, declared.name)
            if value is not None or declared.default is not None:
                object.__setattr__(self, declared.name, declared.metadata["parameter"].checked(value))
        if self.max_eirp_w is not None and self.max_eirp_w < self.beacon_power_w * (1 - 1e-12):
            raise BadInputError(
                f"max-eirp {self.max_eirp_w:.7g} W is below beacon-power {self.beacon_power_w:.7g} W, which even an "
                "omnidirectional beacon radiates; lower the power or raise the limit"
            )

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other values. A new wavelength replaces sigma, and the reverse."""
        if changes.keys() & set(LINK_KEYS):
            changes = dict.fromkeys(LINK_KEYS) | changes
        return replace(self, **changes)


PARAMETERS: dict[str, Parameter] = {each.name: each.metadata["parameter"] for each in fields(Scenario)}
"""By their key in the JSON `inputs`."""

FREQUENCY = Parameter("frequency", "frequency", "Carrier frequency, in place of the wavelength: 915MHz.", 1e5, 1e13)
TYPED_PARAMETERS = PARAMETERS | {"frequency_hz": FREQUENCY}
"""All that a user can set. A frequency is kept as its wavelength."""


def overlaid(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Typed settings merged, with later layers on top. Wavelength, frequency and sigma replace each other."""
    settings: dict[str, Any] = {}
    for layer in layers:
        link = [key for key in (*LINK_KEYS, "frequency_hz") if layer.get(key) is not None]
        if len(link) > 1:
            names = " and ".join(TYPED_PARAMETERS[key].name for key in link)
            raise BadInputError(f"{names} are one setting; give only one of them")
        if link:
            settings = {key: value for key, value in settings.items() if key not in (*LINK_KEYS, "frequency_hz")}
        settings |= layer
    return settings


def scenario_of(*layers: Mapping[str, Any], solved: str | None = None) -> Scenario:
    """The scenario that typed settings describe. `solved` names an input that the question will replace."""
    settings = overlaid(*layers)
    if frequency_hz := settings.pop("frequency_hz", None):
        settings["wavelength_m"] = SPEED_OF_LIGHT_M_PER_S / frequency_hz
    if solved == "beacon_power_w":  # a default that nobody chose must not break the EIRP limit
        settings.setdefault(solved, min(Scenario.beacon_power_w, settings.get("max_eirp_w") or math.inf))
    return Scenario(**settings)


def unit_power_w(scenario: Scenario) -> float:
    """Pσ: what a sensor harvests from one beacon of gain 1 inside the reference distance."""
    if scenario.wavelength_m is None:
        path_gain = scenario.sigma or 0.0
    else:
        path_gain = (scenario.wavelength_m / (4 * math.pi * scenario.reference_distance_m)) ** 2
    return scenario.beacon_power_w * path_gain * scenario.rx_gain * scenario.efficiency


def max_gain(scenario: Scenario) -> float:
    """The gain of a single beam, held to the EIRP limit."""
    if scenario.max_eirp_w is None:
        return float(scenario.sectors)
    return min(float(scenario.sectors), max(1.0, scenario.max_eirp_w / scenario.beacon_power_w))


def peak_eirp_w(scenario: Scenario, gain: float) -> float:
    """The EIRP of a beam, which rounding never lifts over the limit."""
    return min(scenario.beacon_power_w * gain, scenario.max_eirp_w or math.inf)


def require_finite_field_power(scenario: Scenario) -> None:
    if scenario.alpha < MIN_FIELD_ALPHA:
        raise BadInputError(
            f"alpha {scenario.alpha:.10g} is too low: an endless field of beacons has finite power only above 2; "
            f"give {MIN_FIELD_ALPHA} or more, or use `adwpt site` for a finite floor"
        )
