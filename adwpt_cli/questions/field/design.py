"""One network at one radius, and the figures that answers are made of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from adwpt_cli.core.answers.figures import ActiveFigures, DesignFigures, Share, Tuning
from adwpt_cli.core.answers.kinds import Designs, ShareMethod
from adwpt_cli.core.beacon_power import power_to_set_w
from adwpt_cli.core.design_at_limit import omni_at_limit
from adwpt_cli.core.link import peak_eirp_w
from adwpt_cli.core.model import POWER, Model, Moments, Objective, fitted_share
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.search.best_radius import optimum
from adwpt_cli.core.search.models import model_of
from adwpt_cli.questions.field.usable_antenna import require_usable_antenna

_Figures = TypeVar("_Figures", bound=DesignFigures)


@dataclass(frozen=True)
class Design:
    model: Model
    """Its scenario's radius is unset, so that designs of one network share their cached work."""
    radius_m: float
    chosen_for: Objective | None = None
    near_m: float | None = None
    """For a design that stands beside a steered one: that one's radius, which separates near beacons from far ones."""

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
    def omni(self) -> "Design":
        """The same beacons, not steering."""
        return Design(self.model, 0.0, near_m=self.radius_m)

    @cached_property
    def at_limit(self) -> "Design | None":
        """The third design: the same beacons, not steering, with the most power that the limits allow."""
        strong = omni_at_limit(self.scenario)
        return _AtLimit(model_of(strong.replace(radius_m=None)), 0.0, near_m=self.radius_m) if strong else None

    def compared(self, scenario: Scenario, measure: Callable[["Design"], _Figures]) -> Designs[_Figures]:
        """Measure this design, the omnidirectional one and the one at the limit. `scenario` has the inputs as given."""
        return Designs(
            scenario=scenario,
            steered=measure(self),
            omni=measure(self.omni),
            at_limit=measure(self.at_limit) if self.at_limit else None,
            room=self.model.room_layout(),
        )

    @cached_property
    def moments(self) -> Moments:
        return self.model.moments(self.radius_m) if self.near_m is None else self.model.omni_moments(self.near_m)

    @property
    def mean_power_w(self) -> float:
        return self.moments.mean_w

    @property
    def peak_gain(self) -> float:
        return self.model.peak_gain(self.radius_m)

    @property
    def tuning(self) -> Tuning:
        power_w = power_to_set_w(self.scenario, is_lit=self.radius_m > 0)
        return Tuning(self.radius_m, power_w, peak_eirp_w(self.scenario, self.peak_gain))

    def gain(self, objective: Objective) -> float:
        """Over omnidirectional beacons of the same power."""
        steered = objective.value(self.model, self.radius_m)
        return objective.gain(steered, over=objective.value(self.model, 0.0))

    def share(self, method: str = "exact") -> Share:
        overall = Objective("active", method).value(self.model, self.radius_m)
        return Share(overall, self.model.wall_share(self.radius_m))

    def active_figures(self, method: str = "exact") -> ActiveFigures:
        return ActiveFigures(tuning=self.tuning, share=self.share(method), mean_power_w=self.mean_power_w)

    def share_method(self, method: str = "exact") -> ShareMethod:
        """Return the share by each method. The Gamma fit's error is its distance from the exact value."""
        exact = self.model.share(self.radius_m, self.scenario.threshold_w)
        gamma = fitted_share(self.moments, self.scenario.threshold_w)
        fit_error = abs(gamma - exact.value) if method == "gamma" else 0.0
        error = min(1.0, exact.error + fit_error)
        is_rough = error > self.model.share_tolerance
        return ShareMethod(name=method, exact=exact.value, gamma=gamma, error=error, is_rough=is_rough)


class _AtLimit(Design):
    @property
    def mean_power_w(self) -> float:
        """The very figure by which this design is judged against the steered one."""
        return POWER.value(self.model, 0.0)
