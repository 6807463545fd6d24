"""The one place that chooses which engine answers: the formulas for a random field, or a room's draws.

The room loads only when it is needed, which keeps the formulas' commands quick.
"""

from collections.abc import Callable

from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.counts import is_room
from adwpt_cli.core.estimates import Simulation
from adwpt_cli.core.model import Model
from adwpt_cli.core.poisson.model import FieldModel
from adwpt_cli.core.scenario import Scenario, inputs_of

Simulator = Callable[[Scenario, float, int, int, int, Progress], Simulation]
"""It takes the radius, the samples, the seed and the jobs."""
_ROUGH_EFFORT = 1 / 40


def model_of(scenario: Scenario, is_rough: bool = False) -> Model:
    """Return the scenario's model. A rough one draws a large room only a few times, and states larger errors."""
    if is_room(inputs_of(scenario)):
        from adwpt_cli.core.room.model import RoomModel

        return RoomModel(scenario, effort=_ROUGH_EFFORT if is_rough else 1.0)
    return FieldModel(scenario)


def simulator_of(scenario: Scenario) -> Simulator:
    if is_room(inputs_of(scenario)):
        from adwpt_cli.core.room.simulation import simulate_room

        return simulate_room
    from adwpt_cli.core.simulation.fields import simulate_fields

    return simulate_fields
