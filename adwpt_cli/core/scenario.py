"""What a planner decides or is given: beacons, sensors and the radio link."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.carrier import DEFAULT_WAVELENGTH_M, LINK_KEYS, SPEED_OF_LIGHT_M_PER_S, carrier_hz
from adwpt_cli.core.counts import DENSITY_OF_COUNT, both_given, following_from_counts, follows_from_count
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.harvester import rising_curve
from adwpt_cli.core.limits import MAX_ROOM_NODES
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.threshold import (
    TWO_EFFICIENCIES,
    TWO_THRESHOLDS,
    displaced_keys,
    following_keys,
    rf_needed_w,
    threshold_follows,
)

ALLOCATIONS = ("uniform", "greedy", "robust")
METHODS, OBJECTIVES = ("exact", "gamma"), ("active", "power")
HEIGHT_KEYS = ("beacon_height_m", "sensor_height_m")
ASSUMED = ...
"""In place of one of those values: the one that `assumed_values` gives."""
MAX_RADIUS_M = 1e9


def _input(default: Any, *declaration: Any, **more: Any) -> Any:
    return field(default=default, metadata={"parameter": Parameter(*declaration, **more)})


class _History:
    """In slots, so that `vars` of a scenario has its inputs alone."""

    __slots__ = ("_filled_in", "_with_walls")
    _with_walls: bool | None
    """True if its law or plan was made with walls, and False if its law was fitted without."""
    _filled_in: Mapping[str, Any]
    """What stood in place of each value that it filled in by itself. A changed copy fills those in anew."""


@dataclass(frozen=True, kw_only=True)
class Scenario(_History):
    """A network in SI units. The defaults are the paper's setting.

    Give `wavelength_m` or `sigma`; with neither, the wavelength is that of `carrier_hz`, or else 0.1 m. Only a sigma
    keeps a `carrier_hz`. With no `radius_m`, each question is answered at the radius that is best for it. `harvester`
    holds pairs of RF input and DC output; with `load_w` it sets `threshold_w`. So does `sensitivity_w`: alone, or
    with `load_w` and either `efficiency` or a `harvester`. That threshold is RF, and so are all powers then.

    `beacon_count` makes it a room, whose beacons hang evenly on `floor_m`. Each count sets its density.
    """

    beacon_power_w: float = _input(
        1.0, "beacon-power", "power", "Power of one beacon, before its gain: 30dBm.", 1e-12, 1e9, is_radiated=True
    )
    beacon_density_per_m2: float = _input(
        0.1, "beacon-density", "density", "Or beacons per area, at random: 1000/ha.", 1e-12, 1e6
    )
    beacon_count: int | None = _input(
        None,
        "beacon-count",
        "count",
        "Beacons in the room, evenly spaced: 12. Needs --floor.",
        1,
        MAX_ROOM_NODES["beacon"],
    )
    sensor_density_per_m2: float = _input(
        0.2, "sensor-density", "density", "Or sensors per area: 300/2400m2.", 1e-12, 1e6
    )
    sensor_count: int | None = _input(
        None, "sensor-count", "count", "Sensors in the room, at unknown places: 30.", 1, MAX_ROOM_NODES["sensor"]
    )
    sectors: int = _input(4, "sectors", "count", "Sectors that a beacon can light.", 1, 1024)
    alpha: float = _input(
        3.0,
        "alpha",
        "number",
        "Path-loss exponent; above 2, except on a floor or a site.",
        1e-6,
        20,
        caveat=" (above 2, except on a floor or a site)",
    )
    wavelength_m: float | None = _input(None, "wavelength", "length", "Carrier wavelength: 10cm.", 1e-5, 1e4)
    sigma: float | None = _input(
        None, "sigma", "ratio", "Path gain at the reference distance, in place of the wavelength: -42dB.", 1e-20, 1e6
    )
    reference_distance_m: float = _input(
        1.0, "reference-distance", "length", "Distance inside which the path gain is flat: 3ft.", 1e-3, 1e3
    )
    rx_gain: float = _input(1.0, "rx-gain", "gain", "Gain of a sensor's antenna: 6dBi.", 1e-6, 1e6)
    efficiency: float = _input(
        1.0,
        "efficiency",
        "share",
        "Of the harvester: 30%. It counts for --load or --threshold, not for --sensitivity.",
        1e-6,
        1,
    )
    threshold_w: float = _input(
        1e-4, "threshold", "power", "Power that a sensor needs, counted after --efficiency: -10dBm.", 1e-24, 1e6
    )
    allocation: str = _input(
        "uniform",
        "allocation",
        "choice",
        "A beacon's power goes equally to the sectors that hold a sensor (uniform), all to the fullest one (greedy), "
        "or in proportion to their sensors (robust).",
        choices=ALLOCATIONS,
    )
    max_eirp_w: float | None = _input(
        None,
        "max-eirp",
        "power",
        "Limit on any beam's EIRP: 4W, 36dBm, 2W ERP.",
        1e-12,
        1e13,
        unset_word="none",
        is_radiated=True,
    )
    radius_m: float | None = _input(
        None,
        "radius",
        "length",
        "Charging radius: a beacon steers at the sensors within it, as in 150cm; 0 is omnidirectional.",
        0,
        MAX_RADIUS_M,
        unset_word="best",
    )
    floor_m: tuple[float, float] | None = _input(
        None, "floor", "rectangle", "The room's width and depth: 60x40m.", 0.1, 1e6, unset_word="endless"
    )
    beacon_height_m: float | None = _input(
        None, "beacon-height", "length", "Height of the beacons: 5m.", -1e4, 1e4, unset_word="level"
    )
    sensor_height_m: float | None = _input(
        None, "sensor-height", "length", "Height of the sensors: 1.5m.", -1e4, 1e4, unset_word="level"
    )
    shadowing_db: float = _input(0.0, "shadowing", "decibels", "Spread of each link's loss: 4dB.", 0, 20)
    side_lobe: float = _input(0.0, "side-lobe", "ratio", "Side lobes, relative to the beam: -13dB, 0.05.", 0, 1)
    margin_db: float = _input(0.0, "margin", "decibels", "Extra loss on every link: 3dB.", 0, 100)
    harvester: tuple[tuple[float, float], ...] | None = _input(
        None, "harvester", "curve", "A harvester's curve. With --load, it sets the threshold.", 0, 1e6
    )
    load_w: float | None = _input(
        None, "load", "power", "Mean DC power that a sensor uses: 50uW, 2mJ/10min.", 1e-24, 1e6, is_consumed=True
    )
    sensitivity_w: float | None = _input(
        None,
        "sensitivity",
        "power",
        "Least RF power at which the harvester works: -12dBm. It replaces --threshold.",
        1e-24,
        1e6,
        unset_word="none",
    )
    beamwidth_deg: float | None = _input(
        None, "beamwidth", "angle", "Half-power width of a real, soft beam: 90deg.", 0.1, 360, unset_word="none"
    )
    position_error_m: float | None = _input(
        None, "position-error", "length", "Deviation of each node's x, y and z: 10cm.", 0, 100, unset_word="none"
    )
    aim_error_deg: float | None = _input(
        None, "aim-error", "angle", "Deviation of each beacon's rotation: 3deg.", 0, 180, unset_word="none"
    )
    range_error: float | None = _input(
        None, "range-error", "share", "Deviation of the distances that beacons judge: 5%.", 0, 1, unset_word="none"
    )
    wall_loss_db: float | None = _input(
        None, "wall-loss", "decibels", "Loss of each wall that states none: 4dB.", 0, 200, unset_word="none"
    )
    sensor_spread_db: float | None = _input(
        None, "sensor-spread", "decibels", "Deviation of each sensor's own loss: 2dB.", 0, 20, unset_word="none"
    )
    carrier_hz: float | None = _input(
        None, "carrier", "frequency", "The frequency, beside a sigma: for harvesters and keep-out.", 1e4, 1e14
    )

    def __post_init__(self) -> None:
        if self.wavelength_m is not None and self.sigma is not None:
            raise BadInputError("wavelength and sigma are one setting; give only one of them")
        for declared in fields(self):
            value = getattr(self, declared.name)
            if value is not ASSUMED and (value is not None or declared.default is not None):
                object.__setattr__(self, declared.name, declared.metadata["parameter"].checked(value))
        self._fill_in()
        object.__setattr__(self, "_with_walls", None)
        if self.max_eirp_w is not None and self.max_eirp_w < self.beacon_power_w * (1 - 1e-12):
            raise BadInputError(
                f"max-eirp {self.max_eirp_w:.7g} W is below beacon-power {self.beacon_power_w:.7g} W, which even an "
                "omnidirectional beacon radiates; lower the power or raise the limit"
            )
        if threshold_follows(vars(self)):
            self._take_threshold_from_harvester()

    def _fill_in(self) -> None:
        values = {key: value for key, value in assumed_values(vars(self)).items() if getattr(self, key) is ASSUMED}
        if self.carrier_hz and self.sigma is None:
            vars(self).update(
                wavelength_m=self.wavelength_m or SPEED_OF_LIGHT_M_PER_S / self.carrier_hz, carrier_hz=None
            )
        if self.wavelength_m is None and self.sigma is None:
            values["wavelength_m"] = DEFAULT_WAVELENGTH_M
        values |= self._following_from_counts()
        object.__setattr__(self, "_filled_in", {key: getattr(self, key) for key in values})
        vars(self).update(values)

    def _following_from_counts(self) -> dict[str, float]:
        following = following_from_counts(vars(self))
        for count_key, density_key in DENSITY_OF_COUNT.items():
            has_own_density = getattr(self, density_key) != getattr(Scenario, density_key)
            if getattr(self, count_key) and has_own_density and not follows_from_count(vars(self), count_key):
                raise both_given(count_key)
            if density_key in following:
                shown = f"the {PARAMETERS[density_key].name} of {following[density_key]:g} /m2 on this floor"
                PARAMETERS[density_key].number(following[density_key], shown)
        return following

    def _take_threshold_from_harvester(self) -> None:
        if self.harvester:
            object.__setattr__(self, "harvester", rising_curve(self.harvester))
            if self.efficiency != 1:
                raise BadInputError(TWO_EFFICIENCIES)
        needed_w = rf_needed_w(vars(self))
        threshold_w = PARAMETERS["threshold_w"].number(needed_w, f"the {needed_w:.4g} W of RF that the load takes")
        if self.threshold_w != Scenario.threshold_w and not math.isclose(self.threshold_w, threshold_w):
            raise BadInputError(TWO_THRESHOLDS)
        object.__setattr__(self, "threshold_w", threshold_w)

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other values. A wavelength and sigma replace each other, as do a count and its density.

        So do a threshold and what sets one: a harvester, a load and a sensitivity. A sigma keeps the carrier that was
        given. What `as_built` assumed follows the sectors and the shadowing.
        """
        if changes.keys() & set(LINK_KEYS):
            kept_hz = carrier_hz(settings_from(self)) if changes.get("sigma") else None
            changes = dict.fromkeys(LINK_KEYS) | {"carrier_hz": kept_hz} | changes
        changes = {key: getattr(Scenario, key) for key in displaced_keys(vars(self), changes)} | changes
        if self.sensitivity_w or threshold_follows(vars(self) | changes):
            changes = {"threshold_w": Scenario.threshold_w} | changes
        for count_key, density_key in DENSITY_OF_COUNT.items():
            if changes.get(count_key) is not None:
                changes = {density_key: getattr(Scenario, density_key)} | changes
            elif changes.keys() & {count_key, density_key}:
                changes = {count_key: None, density_key: getattr(self, density_key)} | changes
        with_walls = self._with_walls or (None if "alpha" in changes else self._with_walls)
        return _restored({**vars(self), **self._filled_in, **changes}, with_walls, type(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (settings_from(self), self._with_walls)


PARAMETERS: dict[str, Parameter] = {each.name: each.metadata["parameter"] for each in fields(Scenario)}
"""By their key in the JSON `inputs`."""


def _restored(settings: Mapping[str, Any], with_walls: bool | None, kind: type[Scenario] = Scenario) -> Scenario:
    restored = kind(**settings)
    object.__setattr__(restored, "_with_walls", with_walls)
    return restored


def with_walls_mark(scenario: Scenario, with_walls: bool | None) -> Scenario:
    """A copy that remembers whether it was made with walls."""
    return _restored(settings_from(scenario), with_walls)


def made_with_walls(scenario: Scenario) -> bool | None:
    return scenario._with_walls


def settings_from(scenario: Scenario) -> dict[str, Any]:
    """The settings that give this scenario, without those that follow from others."""
    settings = {key: scenario._filled_in.get(key, getattr(scenario, key)) for key in PARAMETERS}
    following = [density_key for count_key, density_key in DENSITY_OF_COUNT.items() if settings[count_key]]
    following += following_keys(settings)
    return {key: value for key, value in settings.items() if key not in following}


def assumed_values(settings: Mapping[str, Any]) -> dict[str, float]:
    """What careful work is assumed to give, for each term of a built plan."""
    beamwidth_deg = 360 / settings.get("sectors", Scenario.sectors)
    sensor_spread_db = max(settings.get("shadowing_db", Scenario.shadowing_db) / 2, 2.0)
    return dict(zip(BUILT_KEYS, (beamwidth_deg, 0.1, 3.0, 0.05, sensor_spread_db), strict=True))
