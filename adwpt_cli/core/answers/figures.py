"""The figures of one design. Each command has the class that holds just those which it reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """How a design's beacons are set, and what they then radiate."""

    radius_m: float
    power_w: float
    """The power to set, which goes into the antenna."""
    peak_eirp_w: float


@dataclass(frozen=True)
class Share:
    """The share of the sensors that are active."""

    overall: float
    by_walls: float | None
    """The share among the sensors by a wall. It is None outside a room, and where no such sensor was drawn."""


@dataclass(frozen=True)
class RoomLayout:
    """Where a room's beacons hang, and how they are turned."""

    rows: tuple[int, ...]
    """The number of beacons in each row."""
    places_m: tuple[tuple[float, float], ...]
    rotation_deg: float


@dataclass(frozen=True, kw_only=True)
class DesignFigures:
    tuning: Tuning


@dataclass(frozen=True, kw_only=True)
class ShareFigures(DesignFigures):
    share: Share


@dataclass(frozen=True, kw_only=True)
class MeanFigures(DesignFigures):
    mean_power_w: float


@dataclass(frozen=True, kw_only=True)
class ActiveFigures(ShareFigures, MeanFigures):
    """The active share and the mean power."""


@dataclass(frozen=True, kw_only=True)
class SplitMeanFigures(MeanFigures):
    """The mean power, split into that from beacons within the steered design's radius, and that from the others."""

    near_mean_power_w: float
    far_mean_power_w: float


@dataclass(frozen=True, kw_only=True)
class VarianceFigures(MeanFigures):
    variance_w2: float

    @property
    def std_power_w(self) -> float:
        return float(self.variance_w2**0.5)


@dataclass(frozen=True, kw_only=True)
class FullFigures(ActiveFigures, SplitMeanFigures, VarianceFigures):
    """The active share, the mean power with its parts, and the variance."""
