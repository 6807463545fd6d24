"""The figures that are reported for a room at one radius. Powers are in units of P'σ, so they fit any link budget."""

import math
from functools import cached_property, lru_cache

import numpy as np

from adwpt_cli.core.antenna import antenna_of
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.beacon_power import unsteered_eirp_w
from adwpt_cli.core.carrier import CARRIER_KEYS
from adwpt_cli.core.estimates import RULE_OF_THREE
from adwpt_cli.core.layering import without
from adwpt_cli.core.limits import ROOM_LEAST_PART, ROOM_MEAN_ERROR, ROOM_SHARE_ERROR, ROOM_WALL_ERROR
from adwpt_cli.core.link import gain_limit, sensor_spread, shadow_moment
from adwpt_cli.core.model import Probability
from adwpt_cli.core.patterns import soft_beamwidth_deg
from adwpt_cli.core.room.installations import Installations, can_steer
from adwpt_cli.core.room.rounds import Columns, Rounds, half_width, ratio_of
from adwpt_cli.core.scenario import Scenario, inputs_of
from adwpt_cli.core.threshold import THRESHOLD_KEYS
from adwpt_cli.core.waking import chances_at

REPORT_STREAM, SCAN_STREAM, SIMULATION_STREAM = range(3)
"""A search learns the draws that it sees, so its choice is reported on others."""
_SHARE_AIM = 0.95 * ROOM_SHARE_ERROR
"""It is checked at a few powers, and must hold between them."""
_CHECKED_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)
_POWERS, _BY_A_WALL, _MEANS, _MEAN_SQUARES = range(4)
"""The columns of a batch."""
_SCALING_INPUTS = (
    *("beacon_power_w", "tx_gain", "max_eirp_w", "max_power_w", "rx_gain", "margin_db"),
    *CARRIER_KEYS,
    *THRESHOLD_KEYS,
)
_STEERING_INPUTS = ("allocation", "beamwidth_deg", "aim_error_deg", "range_error")


class Draws:
    def __init__(self, scenario: Scenario, radius_m: float, seed: int, effort: float = 1.0) -> None:
        self._radius_m = radius_m
        self._effort = effort
        self._spread = sensor_spread(scenario)
        self._installations = Installations(scenario, REPORT_STREAM, seed)
        self._rounds = Rounds(self._installations, self._batch, effort)
        self._near_parts: dict[float, float] = {}

    def _batch(self, batch: int) -> Columns:
        received = self._installations.received(batch, np.array([self._radius_m]))
        return received.powers[:, 0], received.by_a_wall, received.means[:, 0], received.mean_squares[:, 0]

    @cached_property
    def powers(self) -> Floats:
        """By installation and sensor. They serve every threshold, so that the share never rises with it."""

        def excess_of(drawn: Columns) -> float:
            powers = drawn[_POWERS]
            lit = powers[powers > 0]  # flat beams may leave most sensors with nothing
            thresholds = np.quantile(lit, _CHECKED_QUANTILES).tolist() if lit.size else []
            return max((self._share_of(powers, each).error for each in thresholds), default=0.0) / _SHARE_AIM

        return self._rounds.enough(excess_of)[_POWERS]

    def share(self, threshold: float) -> Probability:
        return self._share_of(self.powers, threshold)

    def _share_of(self, powers: Floats, threshold: float) -> Probability:
        shares = chances_at(powers, threshold, self._spread).mean(axis=1)
        return Probability(float(shares.mean()), max(half_width(shares), RULE_OF_THREE / powers.size))

    def wall_share(self, threshold: float) -> Probability | None:
        """None in a room so vast that no sensor was drawn by a wall."""

        def share_of(drawn: Columns) -> Probability | None:
            powers = drawn[_POWERS]
            by_a_wall = drawn[_BY_A_WALL]
            if not by_a_wall.any():
                return None
            active = (chances_at(powers, threshold, self._spread) * by_a_wall).sum(axis=1)
            share, error = ratio_of(active, by_a_wall.sum(axis=1))
            return Probability(share, max(error, RULE_OF_THREE / int(by_a_wall.sum())))

        def excess_of(drawn: Columns) -> float:
            share = share_of(drawn)
            return share.error / ROOM_WALL_ERROR if share else math.inf

        return share_of(self._rounds.enough(excess_of))

    @cached_property
    def _for_moments(self) -> Columns:
        return self._rounds.enough(lambda drawn: _relative_error(drawn[_MEANS]) / ROOM_MEAN_ERROR)

    @property
    def mean(self) -> float:
        return float(self._for_moments[_MEANS].mean())

    @property
    def mean_error(self) -> float:
        """Relative."""
        return _relative_error(self._for_moments[_MEANS])

    @property
    def mean_square(self) -> float:
        """Before the sensor's own factor."""
        return float(self._for_moments[_MEAN_SQUARES].mean())

    def near_part(self, radius_m: float) -> float:
        """Of the mean. Omnidirectional draws serve any radius here."""

        def draw(batch: int) -> Columns:
            return self._installations.near_and_all(batch, radius_m, is_steered=self._radius_m > 0)

        def excess_of(drawn: Columns) -> float:
            part, error = ratio_of(*drawn)
            return error / (ROOM_MEAN_ERROR * max(min(part, 1 - part), ROOM_LEAST_PART))

        if radius_m not in self._near_parts:
            rounds = Rounds(self._installations, draw, self._effort)
            self._near_parts[radius_m] = ratio_of(*rounds.enough(excess_of))[0]
        return self._near_parts[radius_m]


def variance_of(scenario: Scenario, mean: float, mean_square: float) -> float:
    """With the sensor's own factor Y, whose mean is 1."""
    return max(shadow_moment(sensor_spread(scenario), 2) * mean_square - mean**2, 0.0)


def _relative_error(means: Floats) -> float:
    return half_width(means / means.mean())


def draws_of(scenario: Scenario, radius_m: float, seed: int, effort: float) -> Draws:
    """Rooms that differ only in what scales the power, or in beams that never form, share their draws."""
    inputs = without(inputs_of(scenario), (*_SCALING_INPUTS, "radius_m"))
    if not can_steer(scenario, radius_m):
        if scenario.elevation_width_deg is None:  # else the side lobes are the pattern's lowest level too
            del inputs["side_lobe"]
        return _cached_draws(Scenario(**without(inputs, _STEERING_INPUTS)), 0.0, seed, effort)
    alike = Scenario(**inputs | {"beamwidth_deg": soft_beamwidth_deg(scenario)})
    if gain_limit(scenario) < antenna_of(alike).beam_gain:
        alike = alike.replace(max_eirp_w=gain_limit(scenario) * unsteered_eirp_w(alike))
    return _cached_draws(alike, radius_m, seed, effort)


_cached_draws = lru_cache(maxsize=12)(Draws)
