"""One network at one radius, with the groups of figures that results are put together from."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from adwpt_cli.core.link import max_gain, peak_eirp_w
from adwpt_cli.core.poisson.best_radius import optimum
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.poisson.field import Field, field_of
from adwpt_cli.core.poisson.moments import cumulant_parts, gamma_ccdf, mean_power_w, variance_w2
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.result import Figures
from adwpt_cli.core.scenario import Scenario, height_gap_m


@dataclass(frozen=True)
class Design:
    scenario: Scenario
    """Its own radius is unset, so that designs of one network share their cached work."""
    radius_m: float
    chosen_for: Objective | None = None

    @classmethod
    def of(cls, scenario: Scenario, objective: Objective) -> "Design":
        """At the scenario's radius or, where it has none, at the best one for the objective."""
        if scenario.radius_m is not None:
            return cls(scenario.replace(radius_m=None), scenario.radius_m)
        return cls(scenario, optimum(scenario, objective).radius_m, objective)

    @cached_property
    def field(self) -> Field:
        return field_of(self.scenario, self.radius_m)

    @cached_property
    def omni_field(self) -> Field:
        """Even beams, but the same radius, which still separates near beacons from far ones."""
        return field_of(self.scenario.replace(sectors=1), self.radius_m)

    @property
    def peak_gain(self) -> float:
        return max_gain(self.scenario) if self.radius_m > height_gap_m(self.scenario) else 1.0

    def radius_figures(self) -> Figures:
        return {"radius_m": self.radius_m, "peak_eirp_w": peak_eirp_w(self.scenario, self.peak_gain)}

    def mean_figures(self) -> Figures:
        return self._with_omni(mean_power_w=mean_power_w)

    def mean_part_figures(self) -> Figures:
        return self._with_omni(
            mean_power_dbm=lambda field: 10 * math.log10(mean_power_w(field)) + 30,
            near_mean_power_w=lambda field: cumulant_parts(field, 1)[0],
            far_mean_power_w=lambda field: cumulant_parts(field, 1)[1],
        )

    def variance_figures(self) -> Figures:
        return self._with_omni(variance_w2=variance_w2, std_power_w=lambda field: variance_w2(field) ** 0.5)

    def _with_omni(self, **formulas: Callable[[Field], float]) -> Figures:
        steered = {key: formula(self.field) for key, formula in formulas.items()}
        return steered | {f"omni_{key}": formula(self.omni_field) for key, formula in formulas.items()}

    def active_figures(self, method: str) -> Figures:
        """The Gamma fit's error estimate is its distance from the exact value."""
        exact = exact_ccdf(self.scenario, self.radius_m, self.scenario.threshold_w)
        gamma = gamma_ccdf(self.field, self.scenario.threshold_w)
        active = exact.value if method == "exact" else gamma
        return {
            "active_probability": active,
            "omni_active_probability": Objective("active", method).value(self.scenario, 0.0),
            "error_estimate": min(1.0, exact.error + abs(active - exact.value)),
            "exact_active_probability": exact.value,
            "gamma_active_probability": gamma,
            "method": method,
        }
