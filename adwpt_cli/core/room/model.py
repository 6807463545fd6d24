"""A room's answers, from its draws."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.core.answers.figures import RoomLayout
from adwpt_cli.core.antenna import antenna_of
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.limits import (
    MAX_EXPECTED_SHARE,
    NEGLIGIBLE_GAIN,
    ROOM_MEAN_ERROR,
    ROOM_SHARE_ERROR,
    ROOM_WALL_ERROR,
)
from adwpt_cli.core.link import laplace_with_sensor_factor, sensor_spread, unit_power_w
from adwpt_cli.core.model import Curve, Moments, Objective, Probability, Purpose, Resolution, inexact
from adwpt_cli.core.room.draws import Draws, draws_of, variance_of
from adwpt_cli.core.room.installations import can_steer, layout_of
from adwpt_cli.core.room.scan import Scan, curve_of, radii_that_may_keep_m
from adwpt_cli.core.scenario import Scenario

_OF_A_SHARE = Resolution(
    tie=1e-6,
    least_gain=NEGLIGIBLE_GAIN,
    radius_precision=1e-3,
    rounding_loss=3e-4,
    target_shares=(1e-6, MAX_EXPECTED_SHARE),
    sizing_purpose=Purpose.REPORT,
    sizing_precision=1e-4,
    sizing_settled=5e-3,
)
_OF_THE_MEAN = replace(_OF_A_SHARE, least_gain=2e-3, rounding_loss=1e-3)


@dataclass(frozen=True)
class _RoomMoments:
    scenario: Scenario
    draws: Draws
    radius_m: float

    @property
    def mean_w(self) -> float:
        return self.draws.mean * unit_power_w(self.scenario)

    @property
    def mean_error(self) -> float:
        return self.draws.mean_error

    @property
    def variance_w2(self) -> float:
        return variance_of(self.scenario, self.draws.mean, self.draws.mean_square) * unit_power_w(self.scenario) ** 2

    @property
    def near_and_far_w(self) -> tuple[float, float]:
        near_w = self.mean_w * self.draws.near_part(self.radius_m) if self.radius_m else 0.0
        return near_w, self.mean_w - near_w


@dataclass(frozen=True)
class RoomModel:
    """Its draws are as good for one purpose as for another."""

    scenario: Scenario
    seed: int = 0
    """Only a check of the stated errors needs another."""
    effort: float = 1.0
    """The part of the usual most work that its draws may take. With less, a large room gets larger errors."""

    is_room = True
    share_tolerance = ROOM_SHARE_ERROR
    why_inexact = (
        "this room takes more draws than a command makes",
        "for more, run `adwpt simulate` with many --samples",
    )

    @property
    def _scan(self) -> Scan:
        return Scan(self.scenario, self.seed, self.effort)

    def _draws(self, radius_m: float) -> Draws:
        return draws_of(self.scenario, radius_m, self.seed, self.effort)

    def _wall_share(self, radius_m: float) -> Probability | None:
        return self._draws(radius_m).wall_share(self.scenario.threshold_w / unit_power_w(self.scenario))

    def share(self, radius_m: float, power_w: float, purpose: Purpose = Purpose.REPORT) -> Probability:
        return self._draws(radius_m).share(power_w / unit_power_w(self.scenario))

    def moments(self, radius_m: float, purpose: Purpose = Purpose.REPORT) -> Moments:
        return _RoomMoments(self.scenario, self._draws(radius_m), radius_m)

    def omni_moments(self, radius_m: float) -> Moments:
        return _RoomMoments(self.scenario, self._draws(0.0), radius_m)

    def laplace(self, radius_m: float, s_per_w: float) -> float:
        powers_w = unit_power_w(self.scenario) * self._draws(radius_m).powers.astype(float)

        def links_laplace(s_per_w: float) -> float:
            return float(np.exp(-s_per_w * powers_w).mean())

        return laplace_with_sensor_factor(links_laplace, sensor_spread(self.scenario), s_per_w)

    def curve(self, objective: Objective) -> Curve:
        return curve_of(self._scan, objective, objective.value(self, 0.0))

    def radii_that_may_keep_m(self, share: float) -> list[float]:
        return radii_that_may_keep_m(self._scan, share)

    def resolution(self, objective: Objective) -> Resolution:
        return _OF_THE_MEAN if objective.name == "power" else _OF_A_SHARE

    def peak_gain(self, radius_m: float) -> float:
        return antenna_of(self.scenario).beam_gain if can_steer(self.scenario, radius_m) else 1.0

    def wall_share(self, radius_m: float) -> float | None:
        share = self._wall_share(radius_m)
        return share.value if share else None

    def room_layout(self) -> RoomLayout:
        layout = layout_of(self.scenario)
        places_m = tuple((x_m, y_m) for x_m, y_m in layout.x_and_y_m.T.tolist())
        return RoomLayout(tuple(layout.rows.tolist()), places_m, layout.rotation_deg(self.scenario.sectors))

    def warnings(self, radius_m: float, shows_shares: bool) -> Iterator[CodedWarning]:
        mean_error = max(self._draws(each_m).mean_error for each_m in (radius_m, 0.0))
        if mean_error > ROOM_MEAN_ERROR:
            yield inexact(self, f"the mean power is good to {mean_error:.1%} only, not {ROOM_MEAN_ERROR:.0%}")
        if shows_shares:
            share = self._wall_share(radius_m)
            if share is None or share.error > ROOM_WALL_ERROR:
                yield inexact(self, f"the share by the walls is not good to {ROOM_WALL_ERROR:g}")
