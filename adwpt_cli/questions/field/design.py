"""One network at one radius, with the groups of figures that results are put together from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from adwpt_cli.core.beacon_power import power_to_set_figures
from adwpt_cli.core.decibels import dbm
from adwpt_cli.core.design_at_limit import limit_power_figures, omni_at_limit
from adwpt_cli.core.link import peak_eirp_w
from adwpt_cli.core.model import POWER, Model, Moments, Objective, fitted_share
from adwpt_cli.core.result import LIMIT_PREFIX, Figures
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.search.best_radius import optimum
from adwpt_cli.core.search.models import model_of
from adwpt_cli.questions.field.usable_antenna import require_usable_antenna

_OF_MOMENTS: dict[str, Callable[[Moments], float]] = {
    "mean_power_w": lambda moments: moments.mean_w,
    "mean_power_dbm": lambda moments: dbm(moments.mean_w),
    "near_mean_power_w": lambda moments: moments.near_and_far_w[0],
    "far_mean_power_w": lambda moments: moments.near_and_far_w[1],
    "variance_w2": lambda moments: moments.variance_w2,
    "std_power_w": lambda moments: moments.variance_w2**0.5,
}


@dataclass(frozen=True)
class Design:
    model: Model
    """Its scenario's radius is unset, so that designs of one network share their cached work."""
    radius_m: float
    chosen_for: Objective | None = None

    @classmethod
    def of(cls, scenario: Scenario, objective: Objective) -> "Design":
        """At the scenario's radius or, where it has none, at the best one for the objective."""
        require_usable_antenna(scenario)
        model = model_of(scenario.replace(radius_m=None))
        if scenario.radius_m is not None:
            return cls(model, scenario.radius_m)
        return cls(model, optimum(model, objective).radius_m, objective)

    @property
    def scenario(self) -> Scenario:
        return self.model.scenario

    @cached_property
    def moments(self) -> Moments:
        return self.model.moments(self.radius_m)

    @cached_property
    def omni_moments(self) -> Moments:
        return self.model.omni_moments(self.radius_m)

    @property
    def peak_gain(self) -> float:
        return self.model.peak_gain(self.radius_m)

    @cached_property
    def at_limit(self) -> "Design | None":
        """The third design: the same beacons, not steering, with the most power that the limits allow."""
        strong = omni_at_limit(self.scenario)
        return Design(model_of(strong.replace(radius_m=None)), 0.0) if strong else None

    def gain(self, objective: Objective) -> float:
        """Over omnidirectional beacons of the same power."""
        steered = objective.value(self.model, self.radius_m)
        return objective.gain(steered, over=objective.value(self.model, 0.0))

    def at_limit_figures(self, *keys: str, method: str = "exact") -> Figures:
        """Those of the share and the moments, for that design. The radius still separates near from far."""
        if self.at_limit is None:
            return {}
        strong = self.at_limit.model
        objectives = {each.key: each for each in (Objective("active", method), POWER)}

        def figure(key: str) -> float:
            if key in objectives:
                return objectives[key].value(strong, 0.0)
            return _OF_MOMENTS[key](strong.omni_moments(self.radius_m))

        return {LIMIT_PREFIX + key: figure(key) for key in keys}

    def radius_figures(self) -> Figures:
        return {"radius_m": self.radius_m, "peak_eirp_w": peak_eirp_w(self.scenario, self.peak_gain)}

    def room_figures(self, shows_shares: bool) -> Figures:
        """Return the share by the walls, the layout and the power to set. A random field has none of them."""
        by_the_walls = self.model.wall_figures(self.radius_m) if shows_shares else {}
        return by_the_walls | self.model.layout_figures(self.radius_m) | self.power_figures()

    def power_figures(self) -> Figures:
        return power_to_set_figures(self.scenario, is_lit=self.radius_m > 0)

    def last_figures(self, shows_shares: bool) -> Figures:
        """Return the figures that end a result which has the third design. A CSV keeps their order."""
        return self.room_figures(shows_shares) | limit_power_figures(self.scenario)

    def mean_figures(self) -> Figures:
        return self._with_omni("mean_power_w")

    def mean_part_figures(self) -> Figures:
        return self._with_omni("mean_power_dbm", "near_mean_power_w", "far_mean_power_w")

    def variance_figures(self) -> Figures:
        return self._with_omni("variance_w2", "std_power_w")

    def _with_omni(self, *keys: str) -> Figures:
        steered = {key: _OF_MOMENTS[key](self.moments) for key in keys}
        return steered | {f"omni_{key}": _OF_MOMENTS[key](self.omni_moments) for key in keys}

    def active_figures(self, method: str) -> Figures:
        """The Gamma fit's error estimate is its distance from the exact value."""
        exact = self.model.share(self.radius_m, self.scenario.threshold_w)
        gamma = fitted_share(self.moments, self.scenario.threshold_w)
        active = exact.value if method == "exact" else gamma
        return {
            "active_probability": active,
            "omni_active_probability": Objective("active", method).value(self.model, 0.0),
            "error_estimate": min(1.0, exact.error + abs(active - exact.value)),
            "exact_active_probability": exact.value,
            "gamma_active_probability": gamma,
            "method": method,
        }
