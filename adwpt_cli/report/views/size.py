"""What to buy and how to set it, and then each design's figures with its own hardware."""

import math
from collections.abc import Mapping

from adwpt_cli.core.answers.kinds import SizeAnswer, SizedDesign
from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.beacon_power import highest_power_w, is_power_limit_lower, typed_limit
from adwpt_cli.core.counts import same_setting
from adwpt_cli.core.patterns import is_panel
from adwpt_cli.core.result import Explanation
from adwpt_cli.core.scenario import ROUNDING, Scenario
from adwpt_cli.report import units
from adwpt_cli.report.antenna_words import is_turned_down, setting
from adwpt_cli.report.designs import AT_THE_LIMIT, OMNI, STEERED, Row, share_rows, why_small
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import at_limit, sentence, what_building_adds
from adwpt_cli.report.room_words import say_accuracy, say_at_random, say_room
from adwpt_cli.report.units import power

_MOST_DIGITS = 12
_POWER, _COUNT, _DENSITY = "beacon_power_w", "beacon_count", "beacon_density_per_m2"
_PAPERS_DENSITY = sentence(
    "this uses the paper's density of beacons, since no count was given; to find how many the room needs, give "
    "--solve beacon-count"
)


def size(page: Page, answer: SizeAnswer, explanation: Explanation) -> None:
    scenario = answer.scenario
    designs = _designs_by_heading(answer)
    heading = _heading_of_best(answer, designs)
    best = designs[heading]
    if answer.solved_key == _POWER and scenario.floor_m and same_setting([_COUNT]).isdisjoint(page.given):
        page.say(_PAPERS_DENSITY)
    built_keys = BUILT_KEYS if best.room else ["sensor_spread_db"]
    at_own_power = f" at {setting(answer.steered.figures.tuning.power_w)}" if heading == AT_THE_LIMIT else ""
    others = designs.keys() - {heading}
    names_omni = heading != OMNI and not _is_lit_panel(answer)
    page.lead(
        _purchase(answer, best),
        what_building_adds(scenario, built_keys) if _differs_as_built(best) else "",
        _needed_with_steering(answer, at_own_power) if STEERED in others else "",
        _needed_without_steering(answer, designs.get(OMNI), at_own_power) if names_omni else "",
        why_small(page, explanation),
        _needed_at_limit(page, answer, designs[AT_THE_LIMIT]) if AT_THE_LIMIT in others else "",
        _more_power_to_try(page, scenario) if heading == AT_THE_LIMIT else "",
    )
    page.table(["", *designs], _rows(answer, list(designs.values())))
    if best.room:
        is_shared = all(each.beacon_count == best.beacon_count for each in designs.values())
        whose = "" if is_shared else heading.replace("\n", " ")
        say_room(page, scenario, best.room.rows, best.figures.tuning.radius_m, whose)
        say_accuracy(page, has_shares=True, has_means=True)
    else:
        say_at_random(page, scenario, best.least if answer.solved_key == _DENSITY else None)


def _designs_by_heading(answer: SizeAnswer) -> dict[str, SizedDesign]:
    """Return each design that meets the target and differs from the others."""
    if _is_lit_panel(answer):  # it cannot radiate all around
        return {STEERED: answer.steered}
    steers = answer.steered.figures.tuning.radius_m > 0
    own = {STEERED: answer.steered, OMNI: answer.omni} if steers else {OMNI: answer.steered}
    return {heading: design for heading, design in (own | {AT_THE_LIMIT: answer.at_limit}).items() if design}


def _is_lit_panel(answer: SizeAnswer) -> bool:
    return is_panel(answer.scenario) and answer.steered.figures.tuning.radius_m > 0


def _heading_of_best(answer: SizeAnswer, designs: Mapping[str, SizedDesign]) -> str:
    """Name the design that takes the least hardware, and the first one in a tie.

    The third design is known to be legal only under a power limit.
    """
    headings = [each for each in designs if each != AT_THE_LIMIT or answer.scenario.max_power_w]
    return min(headings, key=lambda each: _to_buy(answer, designs[each]))


def _purchase(answer: SizeAnswer, design: SizedDesign) -> str:
    radius_m = design.figures.tuning.radius_m
    precision = _precision(answer)
    how = f"with a radius of {precision.radius(radius_m)}" if radius_m else "with no steering (radius 0)"
    if design.as_built_share is not None and _differs_as_built(design):
        as_built = precision.share(design.as_built_share)
        return f"For {_goal(answer)} on paper, {_hardware(answer, design)}, {how}; as built, they keep {as_built}."
    return f"For {_goal(answer)}, {_hardware(answer, design)}, {how}."


def _hardware(answer: SizeAnswer, design: SizedDesign) -> str:
    """Say how many beacons it takes, and with what power. They are called steered only where that saves hardware."""
    is_steered = design.figures.tuning.radius_m and not is_panel(answer.scenario) and not _is_tied(answer)
    noun = "steered beacon" if is_steered else "beacon"
    count = design.beacon_count
    to_set = _power_to_set(answer, design)
    if answer.solved_key == _POWER:
        which = {None: f"each {noun}", 1: f"the {noun}"}.get(count) or f"each of the {count:,} {noun}s"
        return f"set {which} to {to_set}"
    each_set = f"{'set' if count == 1 else 'each set'} to {to_set}"
    if answer.solved_key == _COUNT:
        return f"the room needs {units.counted(int(design.least), noun)}, {each_set}"
    on_this_floor = f", or {count:,} on this floor" if count else ""
    return f"{noun}s need a density of {_least_text(answer, design)}{on_this_floor}, {each_set}"


def _goal(answer: SizeAnswer) -> str:
    if answer.target_mean_w is not None:
        return f"a mean power of {power(answer.target_mean_w, typed=True)}"
    return f"{units.shown('target_active', answer.target_active, typed=True)} of sensors active"


def _power_to_set(answer: SizeAnswer, design: SizedDesign) -> str:
    power_w = design.figures.tuning.power_w
    is_as_found = answer.solved_key == _POWER and not is_turned_down(design.least, power_w)
    return _least_text(answer, design) if is_as_found else setting(power_w)


def _needed_with_steering(answer: SizeAnswer, at_power: str) -> str:
    radius = _precision(answer).radius(answer.steered.figures.tuning.radius_m)
    return f"With steering{at_power} and a radius of {radius}, it takes {_least_text(answer, answer.steered)}."


def _needed_without_steering(answer: SizeAnswer, omni: SizedDesign | None, at_power: str) -> str:
    if omni is None:
        return f"Without steering{at_power}, the target is out of reach."
    amount = "much" if answer.solved_key == _POWER else "many"
    need = _least_text(answer, omni)
    if at_power:  # another design leads, so a comparison would be unclear
        return f"Without steering{at_power}, it takes {need}."
    if _is_tied(answer):
        how_nearly = "just" if need == _least_text(answer, answer.steered) else "about"
        return f"Without steering, it takes {how_nearly} as {amount}."
    if answer.solved_key == _COUNT:
        return f"Without steering, it takes {need}."
    return f"Without steering, it takes {need}, {units.times(omni.least / answer.steered.least)} as {amount}."


def _needed_at_limit(page: Page, answer: SizeAnswer, third: SizedDesign) -> str:
    in_all = f", or {third.beacon_count:,} in all" if third.beacon_count and answer.solved_key != _COUNT else ""
    return at_limit(page, answer.scenario, f"need {_least_text(answer, third)}{in_all}")


def _more_power_to_try(page: Page, scenario: Scenario) -> str:
    """Say that steering may save even more than the design at the limit, if it can use that design's power."""
    page.covered_codes.add("omni_at_limit_does_better")
    if not is_power_limit_lower(scenario):
        return ""
    power_flag = f"--beacon-power {typed_limit(highest_power_w(scenario))}"
    return sentence(f"steered beacons may take the higher power too, so try {power_flag}")


def _rows(answer: SizeAnswer, designs: list[SizedDesign]) -> list[Row]:
    precision = _precision(answer)
    rows = []
    if answer.solved_key != _COUNT:
        rows.append([units.label(answer.solved_key), *(_least_text(answer, each) for each in designs)])
    if answer.solved_key != _POWER and answer.scenario.floor_m:
        rows.append(["Beacons", *(f"{each.beacon_count:,}" for each in designs)])
    rows += share_rows(precision, [each.figures.share for each in designs])
    if any(map(_differs_as_built, designs)):
        rows.append(["Active as built", *(precision.share(each.as_built_share or 0.0) for each in designs)])
    rows.append(["Mean power", *(power(each.figures.mean_power_w) for each in designs)])
    rows.append(["Peak EIRP", *(power(_peak_eirp_w(answer, each), 4, typed=True) for each in designs)])
    return rows


def _precision(answer: SizeAnswer) -> Precision:
    return Precision(answer.scenario, answer.steered.room is not None)


def _differs_as_built(design: SizedDesign) -> bool:
    as_built = design.as_built_share
    return as_built is not None and f"{as_built:.1%}" != f"{design.figures.share.overall:.1%}"


def _is_tied(answer: SizeAnswer) -> bool:
    """Tell whether omnidirectional beacons need the same hardware, as far as a ratio would show."""
    if answer.omni is None:
        return False
    if answer.solved_key == _COUNT:
        return answer.omni.least == answer.steered.least
    return units.times(answer.omni.least / answer.steered.least) is None


def _peak_eirp_w(answer: SizeAnswer, design: SizedDesign) -> float:
    """Return the peak EIRP at the power that the table shows, which may be rounded up."""
    rounding = _to_buy(answer, design) / design.least if answer.solved_key == _POWER else 1.0
    return min(design.figures.tuning.peak_eirp_w * rounding, answer.scenario.max_eirp_w or math.inf)


def _least_text(answer: SizeAnswer, design: SizedDesign) -> str:
    if answer.solved_key == _COUNT:
        return f"{design.beacon_count:,}"
    return units.shown(answer.solved_key, _to_buy(answer, design), _MOST_DIGITS, typed=True)


def _to_buy(answer: SizeAnswer, design: SizedDesign) -> float:
    """Return the least hardware rounded up, so that it is not short, with more digits where that would pass a limit."""
    if answer.solved_key == _COUNT:
        return design.least
    most = highest_power_w(answer.scenario) if answer.solved_key == _POWER else math.inf
    for digits in range(3 if design.room else 4, _MOST_DIGITS):
        step = 10.0 ** (math.floor(math.log10(design.least)) + 1 - digits)
        rounded = math.ceil(design.least / step - 1e-4) * step
        if rounded <= most * (1 + ROUNDING):
            return rounded
    return design.least
