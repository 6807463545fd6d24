"""Whether a question with no positions can take the scenario's antenna."""

from adwpt_cli.core.beacon_power import require_possible_gain
from adwpt_cli.core.counts import is_room
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.errors import BadInputError, listed_with_and
from adwpt_cli.core.scenario import ANTENNA_KEYS, PARAMETERS, Scenario, has_antenna, inputs_of

_EXAMPLE_FLOOR_M = (30, 20)


def require_usable_antenna(scenario: Scenario, solved_key: str | None = None) -> None:
    """Refuse an antenna for beacons that lie at random, and one that cannot exist.

    `solved_key` names the input that `size` will replace.
    """
    if has_antenna(scenario) and not is_room(inputs_of(scenario), [solved_key]):
        flags = listed_with_and(f"--{PARAMETERS[key].name}" for key in ANTENNA_KEYS if getattr(scenario, key))
        raise BadInputError(
            f"the formulas for beacons that lie at random have no antenna, so they cannot take {flags}; "
            f"{_way_to_a_room(scenario, solved_key)}"
        )
    require_possible_gain(scenario)


def _way_to_a_room(scenario: Scenario, solved_key: str | None) -> str:
    floor = "" if scenario.floor_m else ", with the room's size, as in --floor {}x{}m".format(*_EXAMPLE_FLOOR_M)
    if solved_key == "beacon_density_per_m2":
        return f"give --solve beacon-count{floor}"
    return advice_to_count(scenario.replace(floor_m=scenario.floor_m or _EXAMPLE_FLOOR_M)) + floor
