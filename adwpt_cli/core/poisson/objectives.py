"""What a radius is chosen for: the mean power, or the share of active sensors."""

from dataclasses import dataclass

from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.poisson.effort import FULL, Effort
from adwpt_cli.core.poisson.field import field_of
from adwpt_cli.core.poisson.gains import FULL_DETAIL
from adwpt_cli.core.poisson.moments import gamma_ccdf, mean_power_w
from adwpt_cli.core.scenario import METHODS, OBJECTIVES, Scenario


@dataclass(frozen=True)
class Objective:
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

    def value(self, scenario: Scenario, radius_m: float, effort: Effort = FULL) -> float:
        if self.name == "active" and self.method == "exact":
            return exact_ccdf(scenario, radius_m, scenario.threshold_w, effort).value
        field = field_of(scenario, radius_m, FULL_DETAIL if effort is FULL else effort.max_detail)
        return mean_power_w(field) if self.name == "power" else gamma_ccdf(field, scenario.threshold_w)

    def is_rough(self, scenario: Scenario) -> bool:
        """Whether its values are good to the floor's tolerance only."""
        return self.name == "active" and self.method == "exact" and scenario.floor_m is not None

    def gain_unit(self, omni_value: float) -> float:
        """Gains in power count relative to omnidirectional; gains in probability count as they are."""
        return omni_value if self.name == "power" else 1.0


POWER = Objective("power")
ACTIVE = Objective("active")
GAMMA_ACTIVE = Objective("active", "gamma")
