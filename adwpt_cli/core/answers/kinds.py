"""Each command's answer. A question fills it in, its view reads it, and `keys` turns it into the JSON's result."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from adwpt_cli.core.answers.figures import (
    ActiveFigures,
    DesignFigures,
    FullFigures,
    MeanFigures,
    RoomLayout,
    ShareFigures,
)
from adwpt_cli.core.model import Objective
from adwpt_cli.core.scenario import Scenario

Figures_co = TypeVar("Figures_co", bound=DesignFigures, covariant=True)


@dataclass(frozen=True, kw_only=True)
class Designs(Generic[Figures_co]):
    """The same figures for each design of one network. It is the whole answer of `mean` and of `variance`."""

    scenario: Scenario
    """The inputs as given, so its radius is None if that was chosen."""
    steered: Figures_co
    omni: Figures_co
    at_limit: Figures_co | None
    """The third design: the same beacons, not steering, with the most power that the limits allow."""
    room: RoomLayout | None
    """None if the beacons lie at random."""

    @property
    def radius_m(self) -> float:
        return self.steered.tuning.radius_m

    @property
    def is_room(self) -> bool:
        return self.room is not None


@dataclass(frozen=True, kw_only=True)
class ShareMethod:
    """The steered design's share by each method, and the error of the one that is reported."""

    name: str
    """`exact` or `gamma`."""
    exact: float
    gamma: float
    error: float
    is_rough: bool
    """True if that error is over what the model aims at."""


@dataclass(frozen=True, kw_only=True)
class Peak:
    """The shape of an objective's curve around the best radius."""

    low_m: float
    high_m: float | None
    """The radii from `low_m` to here keep 95% of the gain. None if they have no upper end."""
    regime: str


@dataclass(frozen=True, kw_only=True)
class PowerRadiusAnswer:
    designs: Designs[MeanFigures]
    peak: Peak


@dataclass(frozen=True, kw_only=True)
class ActiveRadiusAnswer:
    designs: Designs[ActiveFigures]
    method: ShareMethod
    peak: Peak
    gamma_radius_m: float


@dataclass(frozen=True, kw_only=True)
class OmniAnswer:
    designs: Designs[FullFigures]
    method: ShareMethod
    goal: Objective
    omni_power_for_same_mean_w: float
    omni_power_for_same_active_w: float | None
    """None for a share that is too close to 0 or 1 to aim at."""


@dataclass(frozen=True, kw_only=True)
class Allocation:
    name: str
    figures: ActiveFigures
    share_error: float


@dataclass(frozen=True, kw_only=True)
class AllocationsAnswer:
    allocations: tuple[Allocation, ...]
    best_name: str
    designs: Designs[ActiveFigures]
    """The steered one has the best allocation."""
    goal: Objective


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    """The share of the sensors that receive this power or more, in each design."""

    power_w: float
    steered: float
    gamma: float
    """The steered design's share by the Gamma fit."""
    omni: float
    at_limit: float | None


@dataclass(frozen=True, kw_only=True)
class CcdfAnswer:
    designs: Designs[ShareFigures]
    method: ShareMethod
    curve: tuple[CurvePoint, ...] = ()
    """It is empty in a sweep, whose rows have no room for it."""


@dataclass(frozen=True, kw_only=True)
class SizedDesign:
    """The least hardware with which one design meets a target, and its figures with that hardware."""

    least: float
    """The power, the count or the density that was sought."""
    beacon_count: int | None
    """None with no floor."""
    figures: ActiveFigures
    as_built_share: float | None
    """None for a target of mean power."""
    room: RoomLayout | None


@dataclass(frozen=True, kw_only=True)
class SizeAnswer:
    scenario: Scenario
    solved_key: str
    """The input that was sought."""
    target_active: float | None
    target_mean_w: float | None
    steered: SizedDesign
    share_error: float
    """That of the steered design."""
    omni: SizedDesign | None
    """None if the target is out of this design's reach."""
    at_limit: SizedDesign | None
    """None in that case too, and where there is no third design."""
    has_third_design: bool


def figure_for(goal: Objective, figures: ActiveFigures) -> float:
    """Return the design's figure that the objective raises."""
    return figures.mean_power_w if goal.name == "power" else figures.share.overall
