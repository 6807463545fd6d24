"""What `site` and `place` do alike: they read the floor plan first, and add its figures and warnings last."""

from dataclasses import replace

from adwpt_cli.core.beacon_power import require_possible_gain
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Layout
from adwpt_cli.inputs.plans.floor_plan import PlanFiles, read_plan
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.questions.site.sensor_sets import SensorChoices, groups_of, set_figures, vital_of
from adwpt_cli.questions.site.warnings import forgotten_walls, wall_warnings


class GivenFloor:
    def __init__(self, files: PlanFiles, choices: SensorChoices, scenario: Scenario, origin: Origin) -> None:
        require_possible_gain(scenario)
        self.plan = read_plan(files, scenario, origin)
        self.sensors = self.plan.nodes["sensor"]
        self.building = self.plan.building
        self._groups = groups_of(self.plan, choices)
        self.vital = vital_of(self.plan, choices, origin)
        self._origin = origin
        self._says_walls = files.walls is not None
        """True of --walls none too."""
        self._forgotten = [] if self._says_walls else forgotten_walls(scenario, self.plan, self.vital, origin)

    def completed(self, result: Result, layout: Layout) -> Result:
        scenario = result.scenario
        values = {**self.plan.readings, **result.values, **set_figures(self._groups, self.vital, result["sensors"])}
        of_walls = wall_warnings(scenario, self.building, layout, self._origin)
        warnings = (*self._forgotten, *self.plan.warnings, *of_walls, *result.warnings)
        if self._says_walls:  # the result's scenario may be used again
            scenario = scenario.replace(with_walls=True if self.building.walls else None)
        return replace(result, scenario=scenario, values=values, warnings=warnings, _building=self.building)
