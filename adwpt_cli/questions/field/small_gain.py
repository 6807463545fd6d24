"""Why steering gains little here, and what would change that. Each advice is tried before it is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from adwpt_cli.core.errors import BadInputError, CodedWarning, listed_with_and
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN, SMALL_GAIN
from adwpt_cli.core.model import Objective
from adwpt_cli.core.patterns import is_fixed_antenna
from adwpt_cli.core.result import SmallGain
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario
from adwpt_cli.core.search.best_radius import Optimum, optimum
from adwpt_cli.core.search.models import model_of
from adwpt_cli.questions import gain_causes
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.gain_causes import Cause
from adwpt_cli.questions.typed_inputs import Typed, as_flags, with_typed

_TRIED_ALONE = 3
"""Each trial takes a whole search."""


@dataclass(frozen=True)
class _Trial:
    causes: Sequence[Cause]
    typed: Typed
    best: Optimum


@dataclass(frozen=True)
class GainCheck:
    """What a design gains over omnidirectional beacons, and why if that is little."""

    design: Design
    objective: Objective
    is_sized: bool = False
    """Other flags would change the hardware of such a design too, so it gets only the cause."""
    chooses_allocation: bool = False
    """True if the command takes the best allocation. A trial then does so too."""

    def if_small(self) -> SmallGain | None:
        return self._diagnosis if self._gain < SMALL_GAIN else None

    def if_negligible(self) -> SmallGain | None:
        return self._diagnosis if self._gain < NEGLIGIBLE_GAIN else None

    def warnings(self) -> Iterator[CodedWarning]:
        if small_gain := self.if_negligible():
            yield CodedWarning("negligible_gain", small_gain.cause, small_gain.advice)

    @cached_property
    def _gain(self) -> float:
        return self.design.gain(self.objective)

    @property
    def _has_held_radius(self) -> bool:
        return self.design.chosen_for is None

    @cached_property
    def _diagnosis(self) -> SmallGain:
        scenario = self.design.scenario
        extent = _extent(self._gain, self.objective)
        if is_fixed_antenna(scenario):  # any trial would be another product, with figures that nobody gave
            return SmallGain(extent, "this antenna has one sector", "to compare a steered one, give its datasheet")
        if self._has_held_radius and (best := self._best(scenario)).gain >= SMALL_GAIN:
            size = "small" if self.design.radius_m < best.radius_m else "large"
            advice = "give --radius best" if self.is_sized else f"--radius best {_outcome(best)}"
            return SmallGain(extent, f"a radius of {self.design.radius_m:g} m is too {size}", advice)

        sure = list(self._sure_causes())
        possible = [*sure, *self._mild_causes()]
        alone = [[cause] for cause in possible[:_TRIED_ALONE]]
        clear_gain = max(SMALL_GAIN, 2 * self._gain)  # a slight rise would blame the wrong cause
        for trial in self._trials(groups=[*alone, sure, possible]):
            if trial.best.gain >= clear_gain:
                return SmallGain(extent, trial.causes[0].said, "" if self.is_sized else self._advice(trial))
        return SmallGain(extent, possible[0].said if possible else "", is_sure=False)

    def _advice(self, trial: _Trial) -> str:
        remedies = listed_with_and(cause.remedy for cause in trial.causes)
        flags = as_flags(trial.typed) + (" --radius best" if self._has_held_radius else "")
        return f"it would pay with {remedies}: {flags} {_outcome(trial.best)}"

    def _sure_causes(self) -> Iterator[Cause]:
        """Yield those that may apply, the surest first. The mean's gain is the same at any level of power."""
        scenario = self.design.scenario
        yield from gain_causes.antenna_causes(scenario)
        if self.objective.name == "active":
            yield from gain_causes.sure_level_causes(self.objective.value(self.design.model, 0.0))
        yield from gain_causes.crowd_causes(scenario, gain_causes.sensors_around_a_beacon(scenario))

    def _mild_causes(self) -> Iterator[Cause]:
        scenario = self.design.scenario
        if self.objective.name == "active":
            yield from gain_causes.mild_level_causes(self.objective.value(self.design.model, 0.0))
        if not self.chooses_allocation:
            yield from gain_causes.allocation_causes(scenario)
        yield from gain_causes.mild_antenna_causes(scenario)
        yield from gain_causes.distance_causes(scenario)

    def _trials(self, groups: Sequence[Sequence[Cause]]) -> Iterator[_Trial]:
        """Yield the best design without each group of causes in turn."""
        for group in groups:
            changed = self.design.scenario
            typed: Typed = {}
            removed = []
            for cause in group:
                try:
                    change = cause.change(changed)
                    changed = with_typed(changed, change)
                except BadInputError:  # it would take a value past the limits
                    continue
                if change:
                    typed |= change
                    removed.append(cause)
            if removed:
                yield _Trial(removed, typed, self._best(changed))

    def _best(self, scenario: Scenario) -> Optimum:
        """Return the design that the same command would choose for this scenario."""
        allocations = ALLOCATIONS if self.chooses_allocation else [scenario.allocation]
        optima = [optimum(model_of(scenario.replace(allocation=each)), self.objective) for each in allocations]
        return max(optima, key=lambda each: each.value)


def _extent(gain: float, objective: Objective) -> str:
    if gain <= 0:
        return "steering gains nothing here"
    unit = "% of mean power" if objective.name == "power" else " points of active sensors"
    return f"steering gains only {100 * gain:.2g}{unit} here"


def _outcome(best: Optimum) -> str:
    if best.objective.name == "power":
        return f"gives {best.gain:.0%} more mean power than omnidirectional beacons"
    return f"keeps {best.value:.1%} active, against {best.omni_value:.1%} omnidirectional"
