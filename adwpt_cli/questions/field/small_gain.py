"""Why steering gains little here, and what would change that. Each advice is tried before it is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from adwpt_cli.core.errors import BadInputError, listed_with_and
from adwpt_cli.core.limits import SMALL_GAIN
from adwpt_cli.core.model import Objective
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


def why_small(design: Design, objective: Objective, is_sized: bool = False) -> str:
    """One sentence, or none where steering pays. A design that was sized for a target could not take the flags."""
    gain = design.gain(objective)
    if gain >= SMALL_GAIN:
        return ""
    unit = "% of mean power" if objective.name == "power" else " points of active sensors"
    opening = "steering gains nothing here" if gain <= 0 else f"steering gains only {100 * gain:.2g}{unit} here"
    has_held_radius = design.chosen_for is None
    if has_held_radius and (best := optimum(design.model, objective)).gain >= SMALL_GAIN:
        size = "small" if design.radius_m < best.radius_m else "large"
        advice = "give --radius best" if is_sized else f"--radius best {_outcome(best)}"
        return f"{opening}, since a radius of {design.radius_m:g} m is too {size}; {advice}"
    causes, mild = list(_causes_of(design, objective)), list(_mild_causes_of(design, objective))
    groups = [*([each] for each in (causes + mild)[:_TRIED_ALONE]), causes, causes + mild]
    trials = _trials(design.scenario, objective, groups)
    clear_gain = max(SMALL_GAIN, 2 * gain)  # a slight rise would blame the wrong cause
    trial = next((each for each in trials if each.best.gain >= clear_gain), None)
    if trial is None:
        likely = next((f", probably since {each.said}" for each in causes + mild), "")
        return f"{opening}{likely}; omnidirectional beacons do as well"
    said = ", and since ".join(each.said for each in trial.causes)
    remedies = listed_with_and((is_sized and each.target) or each.remedy for each in trial.causes)
    sentence = f"{opening}, since {said}; it would pay with {remedies}"
    if is_sized:
        return sentence
    typed = trial.typed | ({"radius_m": "best"} if has_held_radius else {})
    flags = " ".join(f"--{PARAMETERS[key].name} {text}" for key, text in typed.items())
    return f"{sentence}: {flags} {_outcome(trial.best)}"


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
        changed, typed, removed = scenario, Typed(), []
        for cause in group:
            try:
                change = cause.change(changed)
                changed = changed.replace(**{key: parse_quantity(PARAMETERS[key], change[key], key) for key in change})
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
