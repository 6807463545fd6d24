"""Why `size` has no answer, and what would give one. Each way to the target is tried before it is named."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from adwpt_cli.commands import options
from adwpt_cli.core.beacon_power import highest_power_w, is_power_limit_lower, power_at_eirp_limit_w, typed_limit
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.model import ACTIVE, Model
from adwpt_cli.core.scenario import PARAMETERS, Scenario, has_antenna
from adwpt_cli.core.search.best_radius import optimum
from adwpt_cli.core.search.count_sizing import CountSizing
from adwpt_cli.core.search.models import model_of
from adwpt_cli.core.search.reach import lowest_likely
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.typed_inputs import as_flags, scaled_need, with_typed
from adwpt_cli.questions.warnings import one_of

_RESERVE_DB, _ROUGH_RESERVE_DB = 0.5, 3.0
"""An advice must reach the target with this much to spare, since the run that follows it makes other draws."""
_LEAST_USEFUL_SHARE = 0.01


def why_unreachable(sizing: Sizing, held_radius_m: float | None) -> str:
    strongest = sizing.model_with(sizing.highest)
    highest_share = sizing.resolution.target_shares[1]
    opening = f"{_target_text(sizing)} is out of reach"
    too_high = f"the highest possible target is {100 * highest_share:.7g}%"
    if strongest.is_room and not sizing.is_resolvable:
        return f"{opening}: a room's draws cannot show so few sensors short; {too_high}"
    is_rough = isinstance(sizing, CountSizing) and sizing.is_hopeless(held_radius_m)
    shortfall = _Shortfall(replace(sizing, is_rough=is_rough), held_radius_m)
    if not sizing.is_resolvable and shortfall.best >= highest_share:
        return f"{opening}: a random field always leaves some sensors short; {too_high}"

    how = f"with a radius of {shortfall.radius_m:.3g} m" if shortfall.radius_m else "with no steering"
    parts = [f"{opening}: the best is {shortfall.best_text()}, {how} at {_limit(sizing)}"]
    if ways := shortfall.ways_to_the_target():
        parts.append(f"to reach it, give {one_of(ways)}")
    if lower_target := shortfall.lower_target():
        parts.append(f"{lower_target} can be reached as it is")
    message = "; ".join(parts)
    if strongest.scenario.floor_m and not strongest.is_room:
        advice = advice_to_count(sizing.scenario) if sizing.key == "beacon_power_w" else "give --solve beacon-count"
        message += f". The beacons' places and their number are random here; for evenly spaced ones, {advice}"
    return message


@dataclass(frozen=True)
class _Shortfall:
    """The most hardware that a sizing may take, which still misses the target."""

    sizing: Sizing
    held_radius_m: float | None

    @cached_property
    def model(self) -> Model:
        return self.sizing.model_with(self.sizing.highest)

    @cached_property
    def radius_m(self) -> float:
        if self.held_radius_m is None:
            return optimum(self.model, self.sizing.objective).radius_m
        return self.held_radius_m

    @property
    def best(self) -> float:
        return self.sizing.objective.value(self.model, self.radius_m)

    def best_text(self) -> str:
        """A room's draws give fewer digits than the formulas, and a rough model fewer still."""
        best = self.best
        if self.sizing.objective != ACTIVE:
            return f"about {best:.2g} W" if self.sizing.is_rough else f"{best:.{3 if self.model.is_room else 4}g} W"
        if self.sizing.is_rough:
            return f"about {best:.0%}"
        return f"{best:.1%}" if self.model.is_room else f"{100 * best:.4g}% ({best:.6f})"

    def ways_to_the_target(self) -> list[str]:
        if not self.sizing.is_resolvable:
            return []
        ways = []
        more_hardware = self._more_beacons if self.sizing.key == "beacon_power_w" else self._more_power
        for way in (self._free_radius, more_hardware, self._less_need):
            with suppress(BadInputError):  # it would take a value past the limits
                ways.append(way())
        return list(filter(None, ways))

    def lower_target(self) -> str:
        """Return the flag for a target that is within reach, unless that is next to nothing."""
        objective = self.sizing.objective
        sure = lowest_likely(self.model, objective, self.radius_m) if self.sizing.is_rough else self.best
        if objective == ACTIVE:
            return f"--target-active {math.floor(100 * sure)}%" if sure >= _LEAST_USEFUL_SHARE else ""
        return f"--target-mean {_two_digits_down(sure):g}W" if sure >= options.TARGET_MEAN.low else ""

    def _free_radius(self) -> str:
        if self.held_radius_m is None:
            return ""
        model = model_of(_with_reserve(self.model.scenario, self.sizing.is_rough), self.sizing.is_rough)
        return "--radius best" if optimum(model, self.sizing.objective).value >= self.sizing.target else ""

    def _more_power(self) -> str:
        power_w = self._least_of("beacon_power_w")
        if power_w is None:
            return ""
        rounded_w = _two_digits_down(1.1 * power_w)
        return f"--beacon-power {typed_limit(min(rounded_w, highest_power_w(self.sizing.scenario)))}"

    def _less_need(self) -> str:
        rx_gain = self._least_of("rx_gain") if self.sizing.objective == ACTIVE else None
        scenario = self.sizing.scenario
        typed = scaled_need(scenario, scenario.rx_gain / rx_gain) if rx_gain else {}
        with_typed(scenario, typed)
        return f"{as_flags(typed)} for sensors that need less" if typed else ""

    def _more_beacons(self) -> str:
        """A count is sought at the scenario's own power. Under a limit, the advice names the most that is allowed."""
        scenario = self.sizing.scenario
        is_limited = scenario.max_eirp_w or scenario.max_power_w
        typed = {"beacon_power_w": typed_limit(self.sizing.highest)} if is_limited else {}
        solve, kind = ("beacon-count", CountSizing) if scenario.floor_m else ("beacon-density", Sizing)
        careful = _with_reserve(with_typed(scenario, typed), is_rough=True)
        sizing = kind(careful, options.SOLVED_KEYS[solve], self.sizing.objective, self.sizing.target, is_rough=True)
        most = sizing.objective.value(sizing.model_with(sizing.highest), self.held_radius_m or 0.0)
        if not sizing.is_resolvable or most < sizing.target:
            return ""
        return f"--solve {solve} {as_flags(typed)}".strip() + " for more beacons"

    def _least_of(self, key: str) -> float | None:
        """Return the least value of another input with which the most hardware meets the target."""
        careful = _with_reserve(self.model.scenario, self.sizing.is_rough)
        sizing = Sizing(careful, key, self.sizing.objective, self.sizing.target, self.sizing.is_rough)
        return sizing.least_at_radius(self.radius_m, getattr(careful, key))


def _with_reserve(scenario: Scenario, is_rough: bool) -> Scenario:
    margin_db = scenario.margin_db + (_ROUGH_RESERVE_DB if is_rough else _RESERVE_DB)
    return scenario.replace(margin_db=PARAMETERS["margin_db"].number(margin_db))


def _two_digits_down(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.floor(value / step) * step


def _target_text(sizing: Sizing) -> str:
    if sizing.objective == ACTIVE:
        return f"{100 * sizing.target:.7g}% active"
    return f"a mean power of {sizing.target:.4g} W"


def _limit(sizing: Sizing) -> str:
    if sizing.key == "beacon_count":
        return f"{sizing.highest:,} beacons, the most that this room may have"
    if sizing.key == "beacon_density_per_m2":
        return f"{sizing.highest:.4g} /m2, the highest density accepted"
    return f"{sizing.highest:.4g} W, {_power_bound(sizing)}"


def _power_bound(sizing: Sizing) -> str:
    if is_power_limit_lower(sizing.scenario):
        return "the most that --max-power allows"
    if not math.isclose(sizing.highest, power_at_eirp_limit_w(sizing.scenario)):
        return "the highest power accepted"
    return "the EIRP limit for this antenna" if has_antenna(sizing.scenario) else "the EIRP limit"
