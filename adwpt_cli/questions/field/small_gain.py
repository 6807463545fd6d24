"""Why steering gains little here, and what would change that. Each advice is tried before it is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from adwpt_cli.core.errors import BadInputError, listed_with_and
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN, SMALL_GAIN
from adwpt_cli.core.model import Objective
from adwpt_cli.core.patterns import is_fixed_antenna
from adwpt_cli.core.result import SmallGain
from adwpt_cli.core.scenario import PARAMETERS, Scenario
from adwpt_cli.core.search.best_radius import Optimum, optimum
from adwpt_cli.core.search.models import model_of
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.questions import gain_causes
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.gain_causes import Cause, Typed

_TRIED_ALONE = 3
"""Each trial takes a whole search."""


@dataclass(frozen=True)
class _Trial:
    causes: Sequence[Cause]
    typed: Typed
    best: Optimum


@lru_cache(maxsize=4)
def why_small(design: Design, objective: Objective, is_sized: bool) -> SmallGain | None:
    """Say why steering gains little, unless it pays. A design that was sized for a target could not take the flags."""
    gain = design.gain(objective)
    if gain >= SMALL_GAIN:
        return None
    opening = _opening(gain, objective)
    if is_fixed_antenna(design.scenario):  # any trial would be another product, with figures that nobody gave
        return SmallGain(opening, "this antenna has one sector", "to compare a steered one, give its datasheet")
    has_held_radius = design.chosen_for is None
    if has_held_radius:
        best = optimum(design.model, objective)
        if best.gain >= SMALL_GAIN:
            return SmallGain(opening, *_blame_radius(design.radius_m, best, is_sized))

    sure = list(_causes_of(design, objective))
    possible = [*sure, *_mild_causes_of(design, objective)]
    alone = [[cause] for cause in possible[:_TRIED_ALONE]]
    clear_gain = max(SMALL_GAIN, 2 * gain)  # a slight rise would blame the wrong cause
    for trial in _trials(design.scenario, objective, groups=[*alone, sure, possible]):
        if trial.best.gain >= clear_gain:
            return SmallGain(opening, *_blame_causes(trial, has_held_radius, is_sized))
    return SmallGain(opening, possible[0].said if possible else "", "omnidirectional beacons do as well", is_sure=False)


def why_negligible(design: Design, objective: Objective, is_sized: bool = False) -> SmallGain | None:
    """Say why steering gains next to nothing, if that is so."""
    return why_small(design, objective, is_sized) if design.gain(objective) < NEGLIGIBLE_GAIN else None


def _opening(gain: float, objective: Objective) -> str:
    if gain <= 0:
        return "steering gains nothing here"
    unit = "% of mean power" if objective.name == "power" else " points of active sensors"
    return f"steering gains only {100 * gain:.2g}{unit} here"


def _blame_radius(held_m: float, best: Optimum, is_sized: bool) -> tuple[str, str]:
    size = "small" if held_m < best.radius_m else "large"
    advice = "give --radius best" if is_sized else f"--radius best {_outcome(best)}"
    return f"a radius of {held_m:g} m is too {size}", advice


def _blame_causes(trial: _Trial, has_held_radius: bool, is_sized: bool) -> tuple[str, str]:
    said = ", and since ".join(cause.said for cause in trial.causes)
    if is_sized:
        remedies = listed_with_and(cause.target or cause.remedy for cause in trial.causes)
        return said, f"it would pay with {remedies}"
    remedies = listed_with_and(cause.remedy for cause in trial.causes)
    flags = [f"--{PARAMETERS[key].name} {text}" for key, text in trial.typed.items()]
    if has_held_radius:
        flags.append("--radius best")
    return said, f"it would pay with {remedies}: {' '.join(flags)} {_outcome(trial.best)}"


def _causes_of(design: Design, objective: Objective) -> Iterator[Cause]:
    """Those that may apply, the surest first. The mean's gain is the same at any level of power."""
    scenario = design.scenario
    yield from gain_causes.antenna_causes(scenario)
    if objective.name == "active":
        yield from gain_causes.sure_level_causes(objective.value(design.model, 0.0))
    yield from gain_causes.crowd_causes(scenario, gain_causes.sensors_around_a_beacon(scenario))


def _mild_causes_of(design: Design, objective: Objective) -> Iterator[Cause]:
    if objective.name == "active":
        yield from gain_causes.mild_level_causes(objective.value(design.model, 0.0))
    yield from gain_causes.mild_antenna_causes(design.scenario)
    yield from gain_causes.distance_causes(design.scenario)


def _trials(scenario: Scenario, objective: Objective, groups: Sequence[Sequence[Cause]]) -> Iterator[_Trial]:
    """The best radius without each group of causes in turn."""
    for group in groups:
        changed = scenario
        typed: Typed = {}
        removed = []
        for cause in group:
            try:
                change = cause.change(changed)
                values = {key: parse_quantity(PARAMETERS[key], text, key) for key, text in change.items()}
                changed = changed.replace(**values)
            except BadInputError:  # it would take a value past the limits
                continue
            if change:
                typed |= change
                removed.append(cause)
        if removed:
            yield _Trial(removed, typed, optimum(model_of(changed), objective))


def _outcome(best: Optimum) -> str:
    if best.objective.name == "power":
        return f"gives {best.gain:.0%} more mean power than omnidirectional beacons"
    return f"keeps {best.value:.1%} active, against {best.omni_value:.1%} omnidirectional"
