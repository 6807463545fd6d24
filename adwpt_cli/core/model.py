"""What the questions may ask of a network: the share at a power, the moments, and the curve against the radius.

`core/search/models.py` chooses the engine that answers.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from scipy.special import gammaincc

from adwpt_cli.core.answers.figures import RoomLayout
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import METHODS, OBJECTIVES, Scenario


class Purpose(Enum):
    """Searches and charts ask for many figures, so they settle for less."""

    SCAN = auto()
    REFINE = auto()
    REPORT = auto()


@dataclass(frozen=True)
class Probability:
    value: float
    error: float


class Moments(Protocol):
    """Of the power at a sensor. A beacon is near where it lies within the radius."""

    @property
    def mean_w(self) -> float: ...

    @property
    def mean_error(self) -> float:
        """The half-width of the mean's 95% interval, relatively."""

    @property
    def variance_w2(self) -> float: ...

    @property
    def near_and_far_w(self) -> tuple[float, float]: ...


def gamma_share(mean: float, variance: float, power: float) -> float:
    """Proposition 4: the share at or above that power, under the Gamma law with this mean and variance."""
    if not variance:  # too small for a double
        return float(mean >= power)
    scale = variance / mean
    return float(gammaincc(mean / scale, power / scale))


def fitted_share(moments: Moments, power_w: float) -> float:
    return gamma_share(moments.mean_w, moments.variance_w2, power_w)


@dataclass(frozen=True)
class Objective:
    """What a radius is chosen for."""

    name: str
    """`power` or `active`."""
    method: str = "exact"
    """`exact` or `gamma`, for the active share."""

    def __post_init__(self) -> None:
        Parameter("objective", "choice", "", choices=OBJECTIVES).checked(self.name)
        Parameter("method", "choice", "", choices=METHODS).checked(self.method)

    @property
    def key(self) -> str:
        return "mean_power_w" if self.name == "power" else "active_probability"

    @property
    def is_exact_share(self) -> bool:
        return self.name == "active" and self.method == "exact"

    def value(self, model: "Model", radius_m: float, purpose: Purpose = Purpose.REPORT) -> float:
        threshold_w = model.scenario.threshold_w
        if self.is_exact_share:
            return model.share(radius_m, threshold_w, purpose).value
        moments = model.moments(radius_m, purpose)
        return moments.mean_w if self.name == "power" else fitted_share(moments, threshold_w)

    def gain_unit(self, omni_value: float) -> float:
        """Gains in power count relative to omnidirectional; gains in probability count as they are."""
        return omni_value if self.name == "power" else 1.0

    def gain(self, value: float, over: float) -> float:
        return (value - over) / self.gain_unit(over)


POWER = Objective("power")
ACTIVE = Objective("active")
GAMMA_ACTIVE = Objective("active", "gamma")


@dataclass(frozen=True)
class Curve:
    """An objective against the radius ρ. Searches run over the reach √(ρ² - start²).

    In that, a peak just above the ceiling's height is as wide as any other.
    """

    at: Callable[[float, Purpose], float]
    start_m: float
    """Up to this radius, no beacon steers."""
    reaches_m: Floats
    """Rising, from well below to well above every length at which the curve can turn."""


@dataclass(frozen=True, kw_only=True)
class Resolution:
    """How finely a model knows an objective. Differences count in the objective's `gain_unit`."""

    tie: float
    """Values of the curve that are this close are equal."""
    least_gain: float
    """A radius that gains less than this over omnidirectional beacons is not chosen."""
    radius_precision: float
    """Relative."""
    rounding_loss: float = 0.0
    """The best radius drops the digits that gain less than this."""
    target_shares: tuple[float, float]
    """The lowest and the highest share that can be aimed at."""
    sizing_purpose: Purpose
    sizing_precision: float
    """Of the least power or density, relatively."""
    sizing_settled: float
    """After a relative change under this, a new radius would move the answer by far less than its error."""


class Model(Protocol):
    """One network at any radius. Models of equal scenarios are equal, so that they share their cached work."""

    @property
    def scenario(self) -> Scenario: ...

    @property
    def is_room(self) -> bool:
        """Whether the beacons are counted."""

    @property
    def share_tolerance(self) -> float:
        """A share is this good, or comes with a warning."""

    @property
    def why_inexact(self) -> tuple[str, str]:
        """The cause and the advice, for that warning."""

    def __hash__(self) -> int: ...

    def share(self, radius_m: float, power_w: float, purpose: Purpose = Purpose.REPORT) -> Probability:
        """Of the sensors that receive this power or more."""

    def moments(self, radius_m: float, purpose: Purpose = Purpose.REPORT) -> Moments: ...

    def omni_moments(self, radius_m: float) -> Moments:
        """With even beams. The radius still separates near beacons from far ones."""

    def laplace(self, radius_m: float, s_per_w: float) -> float:
        """E[exp(-s × power)]."""

    def curve(self, objective: Objective) -> Curve: ...

    def radii_that_may_keep_m(self, share: float) -> list[float]:
        """Return a few radii at which this share may be active, however little they gain. The likeliest come first."""

    def resolution(self, objective: Objective) -> Resolution: ...

    def peak_gain(self, radius_m: float) -> float:
        """Of the strongest beam that can form."""

    def wall_share(self, radius_m: float) -> float | None:
        """The share by the walls, if the model knows it."""

    def room_layout(self) -> RoomLayout | None:
        """Where the beacons hang, if the model knows it."""

    def warnings(self, radius_m: float, shows_shares: bool) -> Iterator[CodedWarning]:
        """Where this kind of model may mislead."""


def inexact(model: Model, shortfall: str) -> CodedWarning:
    """Return the warning for a figure that misses its accuracy by this `shortfall`."""
    cause, advice = model.why_inexact
    return CodedWarning("accuracy_not_reached", f"{shortfall}: {cause}", advice)
