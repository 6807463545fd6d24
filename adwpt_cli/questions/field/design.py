"""One network at one radius, with the groups of figures that results are put together from."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from adwpt_cli.core.errors import Caution
from adwpt_cli.core.link import max_gain, peak_eirp_w
from adwpt_cli.core.poisson.best_radius import optimum
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.poisson.field import Field, field_of
from adwpt_cli.core.poisson.moments import cumulant_parts, gamma_ccdf, mean_power_w, variance_w2
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.scenario import Scenario, height_gap_m
from adwpt_cli.questions.field.warnings import (
    accuracy_not_reached,
    endless_field,
    field_exceeds_sent,
    field_threshold_out_of_reach,
    gamma_far_from_exact,
    height_assumed,
    negligible_gain,
    walls_not_used,
)
from adwpt_cli.questions.warnings import link_exceeds_sent

Figures = dict[str, Any]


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
        return self._with_omni({"mean_power_w": mean_power_w})

    def mean_part_figures(self) -> Figures:
        return self._with_omni(
            {
                "mean_power_dbm": lambda field: 10 * math.log10(mean_power_w(field)) + 30,
                "near_mean_power_w": lambda field: cumulant_parts(field, 1)[0],
                "far_mean_power_w": lambda field: cumulant_parts(field, 1)[1],
            }
        )

    def variance_figures(self) -> Figures:
        return self._with_omni({"variance_w2": variance_w2, "std_power_w": lambda field: variance_w2(field) ** 0.5})

    def _with_omni(self, formulas: dict[str, Any]) -> Figures:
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

    def warnings(self, method: str | None = None, judged_by: Objective | None = None) -> list[Caution]:
        """Pass the method where the result shows an active share."""
        found = link_exceeds_sent(self.scenario, self.peak_gain)
        found += field_exceeds_sent(self.scenario, mean_power_w(self.field))
        found += endless_field(self.field, self.scenario.reference_distance_m)
        found += height_assumed(self.scenario) + walls_not_used(self.scenario)
        if method:
            found += self._active_warnings(method)
        if objective := judged_by or self.chosen_for:
            values = (objective.value(self.scenario, each_m) for each_m in (self.radius_m, 0.0))
            found += negligible_gain(objective, *values)
        return found

    def _active_warnings(self, method: str) -> list[Caution]:
        threshold_w = self.scenario.threshold_w
        steered, omni = (exact_ccdf(self.scenario, each_m, threshold_w) for each_m in (self.radius_m, 0.0))
        found = field_threshold_out_of_reach(self.scenario)
        if method == "exact":
            return found + accuracy_not_reached(self.scenario, max(steered.error, omni.error))
        return found + (
            gamma_far_from_exact(gamma_ccdf(self.field, threshold_w), steered.value, "this radius")
            or gamma_far_from_exact(gamma_ccdf(self.omni_field, threshold_w), omni.value, "omnidirectional")
        )
