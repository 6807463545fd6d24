"""What a planner decides or is given: beacons, sensors and the radio link.

This file declares and checks the inputs. `layering` has the rules for changing them, and `derived` what follows.
"""

import dataclasses
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from adwpt_cli.core.as_built import ASSUMED_FROM, Assumed, assumed_values
from adwpt_cli.core.carrier import DEFAULT_WAVELENGTH_M, SPEED_OF_LIGHT_M_PER_S
from adwpt_cli.core.counts import DENSITY_OF_COUNT, both_given, following_from_counts, follows_from_count, nearest_count
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.harvester import rising_curve
from adwpt_cli.core.keywords import checking_keywords, require_known_keywords
from adwpt_cli.core.layering import Settings, with_changes, without
from adwpt_cli.core.limits import MAX_ROOM_NODES
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.threshold import TWO_EFFICIENCIES, TWO_THRESHOLDS, following_keys, rf_needed_w, threshold_follows

ALLOCATIONS = ("uniform", "greedy", "robust")
METHODS = ("exact", "gamma")
OBJECTIVES = ("active", "power")
HEIGHT_KEYS = ("beacon_height_m", "sensor_height_m")
ANTENNA_KEYS = ("elevation_width_deg", "downtilt_deg", "tx_gain")
"""The inputs that describe a real antenna. They need a room or positions."""
MAX_RADIUS_M = 1e9
ROUNDING = 1e-12
"""A power that differs from its limit by less than this, relatively, is at the limit."""


def _input(default: Any, *declaration: Any, **more: Any) -> Any:
    return field(default=default, metadata={"parameter": Parameter(*declaration, **more)})


@checking_keywords
@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A network in SI units. The defaults are the paper's setting.

    Give `wavelength_m` or `sigma`; with neither, the wavelength is that of `carrier_hz`, or else 0.1 m. Only a sigma
    keeps a `carrier_hz`. With no `radius_m`, each question is answered at the radius that is best for it. `harvester`
    holds pairs of RF input and DC output; with `load_w` it sets `threshold_w`. So does `sensitivity_w`: alone, or
    with `load_w` and either `efficiency` or a `harvester`. That threshold is RF, and so are all powers then.

    `beacon_count` makes it a room, whose beacons hang evenly on `floor_m`. Each count sets its density.
    `elevation_width_deg`, `downtilt_deg` and `tx_gain` describe a real antenna, and need a room or positions.
    """

    beacon_power_w: float = _input(
        1.0, "beacon-power", "power", "Power into one beacon's antenna: 30dBm.", 1e-12, 1e9, is_radiated=True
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
    sectors: int = _input(
        4, "sectors", "count", "Sectors that a beacon can light; 1 for an antenna that does not steer.", 1, 1024
    )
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
    rx_gain: float = _input(
        1.0, "rx-gain", "gain", "Gain of a sensor's antenna toward all beacons at once: up to about 2dBi.", 1e-6, 1e6
    )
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
        None, "beamwidth", "angle", "Half-power width of a soft beam in azimuth: 90deg.", 0.1, 360, unset_word="none"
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
    elevation_width_deg: float | None = _input(
        None,
        "elevation-width",
        "angle",
        "Half-power width in elevation: 65deg. A dipole has 78deg. For a patch that faces down, it is the whole cone.",
        1,
        360,
        unset_word="none",
    )
    downtilt_deg: float | None = _input(
        None,
        "downtilt",
        "angle",
        "How far the antenna points below the horizon: 30deg; 90deg is straight down. With none it is level.",
        -90,
        90,
        unset_word="none",
    )
    tx_gain: float | None = _input(
        None,
        "tx-gain",
        "gain",
        "The datasheet's peak gain of one beam: 9dBi. With none, the antenna loses no power.",
        1e-3,
        1e6,
        unset_word="none",
    )
    max_power_w: float | None = _input(
        None, "max-power", "power", "Limit on the power into the antenna: 1W.", 1e-12, 1e9, unset_word="none"
    )

    # The marks say where the inputs came from. Scenarios that differ only in their marks are equal.
    assumed: Assumed | None = field(default=None, compare=False, repr=False)
    """What --as-built assumed. It is None without that switch, and empty if all were given."""
    with_walls: bool | None = field(default=None, compare=False, repr=False)
    """True if its law or plan was made with walls, and False if its law was fitted without."""
    has_default_wavelength: bool = field(default=False, compare=False, repr=False)
    """Nobody gave a carrier, so a sigma has none to keep."""
    given_sensor_density_per_m2: float | None = field(default=None, compare=False, repr=False)
    """The density that a room rounded to its `sensor_count`."""

    def __post_init__(self) -> None:
        self._check_each_input()
        self._settle_carrier()
        self._settle_counts()
        self._require_width_for_tilt()
        self._require_power_within_limits()
        self._settle_threshold()
        self._drop_outdated_marks()

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other values. A wavelength and sigma replace each other, as do a count and its density.

        So do a threshold and what sets one: a harvester, a load and a sensitivity. A sigma keeps the carrier that was
        given. What `as_built` assumed follows the sectors and the shadowing.
        """
        require_known_keywords(self, changes)
        settings = with_changes(settings_from(self), changes)
        settings = DEFAULTS | self._left_behind(settings) | settings
        return assumed_anew(dataclasses.replace(self, **settings), changes)

    def _left_behind(self, settings: Mapping[str, Any]) -> Settings:
        """Where a count or a curve is taken away, the density or the threshold that it set stays."""
        keys = [density_key for count_key, density_key in DENSITY_OF_COUNT.items() if settings.get(count_key) is None]
        if not threshold_follows(settings) and not self.sensitivity_w:
            keys.append("threshold_w")
        return {key: getattr(self, key) for key in keys}

    def _set(self, **values: Any) -> None:
        """Only while it is made, since it is frozen."""
        for key, value in values.items():
            object.__setattr__(self, key, value)

    def _check_each_input(self) -> None:
        if self.wavelength_m is not None and self.sigma is not None:
            raise BadInputError("wavelength and sigma are one setting; give only one of them")
        inputs = inputs_of(self)
        needed = [key for key, value in inputs.items() if value is not None or DEFAULTS[key] is not None]
        self._set(**{key: PARAMETERS[key].checked(inputs[key]) for key in needed})

    def _settle_carrier(self) -> None:
        if self.sigma is not None:
            return
        if self.wavelength_m is None and self.carrier_hz:
            self._set(wavelength_m=SPEED_OF_LIGHT_M_PER_S / self.carrier_hz)
        elif self.wavelength_m is None:
            self._set(wavelength_m=DEFAULT_WAVELENGTH_M, has_default_wavelength=True)
        self._set(carrier_hz=None)

    def _settle_counts(self) -> None:
        inputs = inputs_of(self)
        following = following_from_counts(inputs)
        for count_key, density_key in DENSITY_OF_COUNT.items():
            has_own_density = inputs[density_key] != DEFAULTS[density_key]
            if inputs[count_key] and has_own_density and not follows_from_count(inputs, count_key):
                raise both_given(count_key)
            if density_key in following:
                shown = f"the {PARAMETERS[density_key].name} of {following[density_key]:g} /m2 on this floor"
                PARAMETERS[density_key].number(following[density_key], shown)
        if "sensor_count" in following:
            self._set(given_sensor_density_per_m2=self.sensor_density_per_m2)
        self._set(**following)

    def _require_width_for_tilt(self) -> None:
        if self.downtilt_deg and self.elevation_width_deg is None:
            fix = "add the datasheet's, as in --elevation-width 65deg"
            if abs(self.downtilt_deg) == 90:
                fix = "give the width of its cone as --elevation-width, and not as --beamwidth"
            cause = f"downtilt {self.downtilt_deg:g}° tilts nothing, since the antenna has no width in elevation"
            raise BadInputError(f"{cause}; {fix}")

    def _require_power_within_limits(self) -> None:
        """A beacon with a real antenna is turned down to the EIRP limit, so only an ideal one is refused there."""
        least_limit_w = self.beacon_power_w * (1 - ROUNDING)
        if self.max_power_w is not None and self.max_power_w < least_limit_w:
            raise BadInputError(
                f"beacon-power {self.beacon_power_w:.7g} W is above max-power {self.max_power_w:.7g} W, the most that "
                "may go into the antenna; lower --beacon-power, and if that was an EIRP, give the rest as --tx-gain"
            )
        if self.max_eirp_w is not None and self.max_eirp_w < least_limit_w and not has_antenna(self):
            raise BadInputError(
                f"max-eirp {self.max_eirp_w:.7g} W is below beacon-power {self.beacon_power_w:.7g} W, which even an "
                "omnidirectional beacon radiates; lower the power or raise the limit"
            )

    def _settle_threshold(self) -> None:
        if not threshold_follows(inputs_of(self)):
            return
        if self.harvester:
            self._set(harvester=rising_curve(self.harvester))
            if self.efficiency != 1:
                raise BadInputError(TWO_EFFICIENCIES)
        needed_w = rf_needed_w(inputs_of(self))
        threshold_w = PARAMETERS["threshold_w"].number(needed_w, f"the {needed_w:.4g} W of RF that the load takes")
        if self.threshold_w != DEFAULTS["threshold_w"] and not math.isclose(self.threshold_w, threshold_w):
            raise BadInputError(TWO_THRESHOLDS)
        self._set(threshold_w=threshold_w)

    def _drop_outdated_marks(self) -> None:
        """`dataclasses.replace` copies the marks, also that of the input which it changes."""
        if self.assumed:
            self._set(assumed=tuple((key, value) for key, value in self.assumed if getattr(self, key) == value))
        if self.wavelength_m != DEFAULT_WAVELENGTH_M:
            self._set(has_default_wavelength=False)
        if not self._has_rounded_sensors():
            self._set(given_sensor_density_per_m2=None)

    def _has_rounded_sensors(self) -> bool:
        if not (self.given_sensor_density_per_m2 and self.beacon_count and self.floor_m):
            return False
        return nearest_count(self.given_sensor_density_per_m2, self.floor_m) == self.sensor_count


PARAMETERS: dict[str, Parameter] = {each.name: each.metadata["parameter"] for each in fields(Scenario) if each.metadata}
"""By their key in the JSON `inputs`."""
MARK_KEYS = tuple(each.name for each in fields(Scenario) if not each.metadata)
DEFAULTS: Settings = {each.name: each.default for each in fields(Scenario)}


def has_antenna(scenario: Scenario) -> bool:
    """Tell whether the beacon has a real antenna, by its width in elevation or by its gain."""
    return scenario.elevation_width_deg is not None or scenario.tx_gain is not None


def inputs_of(scenario: Scenario) -> Settings:
    """As the JSON has them: with those that follow from others, and without the marks."""
    return {key: getattr(scenario, key) for key in PARAMETERS}


DEFAULT_INPUTS = inputs_of(Scenario())
"""Unlike `DEFAULTS`, these have the wavelength filled in."""


def settings_from(scenario: Scenario) -> Settings:
    """The settings that give this scenario, without those that follow from others."""
    settings = inputs_of(scenario) | {"assumed": scenario.assumed, "with_walls": scenario.with_walls}
    if scenario.has_default_wavelength:
        settings["wavelength_m"] = None
    if scenario.given_sensor_density_per_m2:
        settings["sensor_count"] = None
        settings["sensor_density_per_m2"] = scenario.given_sensor_density_per_m2
    densities = [density_key for count_key, density_key in DENSITY_OF_COUNT.items() if settings[count_key]]
    return without(settings, [*densities, *following_keys(settings)])


def with_assumed(scenario: Scenario, keys: Collection[str]) -> Scenario:
    """A copy that is as built, with the assumed value for each of these inputs."""
    usual = assumed_values(scenario.sectors, scenario.shadowing_db)
    values: Settings = {key: usual[key] for key in keys}
    assumed = dict(scenario.assumed or ()) | values
    return dataclasses.replace(scenario, **values, assumed=tuple(assumed.items()))


def assumed_anew(scenario: Scenario, changed_keys: Collection[str]) -> Scenario:
    """With new values for those that were assumed from one of the changed inputs."""
    outdated = [key for key, _ in scenario.assumed or () if ASSUMED_FROM.get(key) in changed_keys]
    return with_assumed(scenario, outdated) if outdated else scenario


def _restored(settings: Mapping[str, Any], with_walls: bool | None) -> Scenario:
    """The pickles of release 1.3.0 call this by its name. They hold an Ellipsis for each assumed value."""
    assumed_keys = [key for key, value in settings.items() if value is Ellipsis]
    scenario = Scenario(**without(settings, assumed_keys), with_walls=with_walls)
    return with_assumed(scenario, assumed_keys) if assumed_keys else scenario
