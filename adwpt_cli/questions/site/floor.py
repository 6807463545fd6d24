"""What `site` and `place` do alike: they read the floor first, and add its figures and warnings last."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import with_walls_mark
from adwpt_cli.core.site.layout import Layout
from adwpt_cli.inputs.plans.floor_plan import read_plan
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.questions.site.sensor_sets import sensor_cells, set_figures, vital_of
from adwpt_cli.questions.site.warnings import forgotten_walls, wall_warnings


class GivenFloor:
    def __init__(self, arguments: Mapping[str, Any], origin: Origin, grid_m: float | None = None) -> None:
        """`arguments` are the question's own, by name."""
        scenario, column, self._origin = arguments["scenario"], arguments["group_by"], origin
        self.plan = plan = read_plan(arguments, scenario, origin, grid_m)
        self.sensors, self.building = plan.nodes["sensor"], plan.building
        self._says_walls = arguments["walls"] is not None
        self._groups = None if column in (None, "none") else sensor_cells(plan, str(column), "--group-by")
        self.vital = vital_of(plan, arguments["vital"], arguments["vital_chance"], origin)
        self._forgotten = [] if self._says_walls else forgotten_walls(scenario, plan, self.vital, origin)

    def completed(self, result: Result, layout: Layout) -> Result:
        scenario, plan = result.scenario, self.plan
        values = {**plan.readings, **result.values, **set_figures(self._groups, self.vital, result["sensors"])}
        of_walls = wall_warnings(scenario, self.building, layout, self._origin)
        warnings = (*self._forgotten, *plan.warnings, *of_walls, *result.warnings)
        if self._says_walls:  # the result's scenario may be used again
            scenario = with_walls_mark(scenario, True if self.building.walls else None)
        return replace(result, scenario=scenario, values=values, warnings=warnings, _building=self.building)
