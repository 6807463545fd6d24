"""Which radius is best for these very positions?"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from adwpt_cli.commands import options
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.arrays import Progress, no_progress
from adwpt_cli.core.derived import MIN_FIELD_ALPHA, has_errors, has_random_losses
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN, require_few_beams
from adwpt_cli.core.model import ACTIVE, POWER
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import PARAMETERS, Scenario, has_antenna
from adwpt_cli.core.site.beams import middle_m, state_at, steady_radii_m
from adwpt_cli.core.site.layout import Layout, rounded_radius_m
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import MAX_EXACT_WORK, Steps, is_drawn, search_work, site_steps
from adwpt_cli.inputs.file_options import FileOptions, Texts
from adwpt_cli.inputs.plans.floor_plan import FloorPlan, PlanFiles
from adwpt_cli.inputs.position_table import Places
from adwpt_cli.inputs.scenarios.saved_result import Origin, SavedResult
from adwpt_cli.questions.gain_causes import antenna_causes, crowd_causes, sure_level_causes
from adwpt_cli.questions.site.beacons import grid_beacons, panel_notes, with_radii_settled
from adwpt_cli.questions.site.chart import radius_chart
from adwpt_cli.questions.site.figures import SiteDesign
from adwpt_cli.questions.site.floor import GivenFloor
from adwpt_cli.questions.site.sensor_sets import SensorChoices
from adwpt_cli.questions.site.warnings import site_fragility

MAX_SIDE_WORK = 1e8
"""With a given radius, the steps are searched for a sturdy one only if that takes a second or two."""
_CHANCES_COST = 10


def site(
    scenario: Scenario,
    sensors: Places,
    beacons: Places | None = None,
    *,
    beacon_grid_m: float | None = None,
    objective: str = "active",
    columns: Texts = None,
    units: Texts = None,
    where: Texts = (),
    skip_unplaced: bool = False,
    beacon_columns: Texts = None,
    beacon_units: Texts = None,
    beacon_where: Texts = (),
    beacon_skip_unplaced: bool = False,
    group_by: str | None = None,
    walls: Places | None = None,
    wall_kind: Texts = (),
    outline: Places | None = None,
    vital: Texts = (),
    vital_chance: float | None = None,
    progress: Progress = no_progress,
    _origin: Origin | None = None,
) -> Result:
    """The best radius for known positions, or how the scenario's radius does, or else the beacons' own radii.

    `sensors` and `beacons` are paths, or arrays with a row of x, y and perhaps z for each node, in metres.
    `beacon_grid_m` lays the beacons on a grid instead. `walls` and `outline` are paths too, or arrays with a row of
    x1, y1, x2, y2 (and perhaps a loss and a height) for each segment, or of x, y for each corner.
    """
    if (beacons is None) == (beacon_grid_m is None):
        raise BadInputError("site needs one source of beacons; give either --beacons FILE or --beacon-grid SPACING")
    origin = _origin or Origin.in_python(scenario)
    spacing_m = None if beacon_grid_m is None else options.BEACON_GRID.number(beacon_grid_m)
    files = PlanFiles(
        sensors=sensors,
        beacons=beacons,
        walls=walls,
        wall_kind=wall_kind,
        outline=outline,
        options=FileOptions(columns, units, where, skip_unplaced),
        beacon_options=FileOptions(beacon_columns, beacon_units, beacon_where, beacon_skip_unplaced),
        grid_m=spacing_m,
    )
    floor = GivenFloor(files, SensorChoices(group_by, vital, vital_chance), scenario, origin)
    saved = _saved_site(origin)
    warnings: list[CodedWarning] = []
    if spacing_m:
        nodes, warnings = grid_beacons(floor, spacing_m, saved)
    else:
        nodes = floor.plan.nodes["beacon"]
    scenario, nodes = with_radii_settled(scenario, nodes, floor.plan.files.get("beacon"), origin, saved)

    layout = floor.building.layout(floor.sensors, nodes, progress)
    result = evaluated(scenario, layout, objective, progress, floor.plan)
    warnings += result.warnings
    was_scanned = saved is not None and saved.result.get("exact") is False
    if was_scanned and origin.is_inherited("radius_m") and result["radius_m"] is not None:
        result.values["exact"] = False  # which the saved radius alone does not say
        warnings += _scanned_not_exact(scenario, objective)
    notes = panel_notes(scenario, floor.plan.files.get("beacon"))
    return floor.completed(replace(result, warnings=tuple(warnings), _notes=notes), layout)


def _saved_site(origin: Origin) -> SavedResult | None:
    return origin.saved if origin.saved and origin.saved.question == COMMANDS["site"] else None


def evaluated(
    scenario: Scenario, layout: Layout, objective: str, progress: Progress = no_progress, plan: FloorPlan | None = None
) -> Result:
    """`site`, once the positions are known."""
    options.SITE_OBJECTIVE.checked(objective)
    require_few_beams(len(layout.beacons), scenario.sectors)
    links = Links(layout, scenario, progress)
    own_radii_m = layout.beacons.radii_m
    has_common_radius = own_radii_m is None
    is_sought = has_common_radius and scenario.radius_m is None
    steps = None
    if is_sought or (has_common_radius and _is_quick_to_search(links, objective)):
        steps = site_steps(links, objective, progress)
    searched = steps if is_sought else None

    values: Figures = dict.fromkeys(("radius_m", "radius_low_m", "radius_high_m"))
    if has_common_radius:
        values = _radius_figures(links, searched, objective)
    radii_m = values["radius_m"] if own_radii_m is None else own_radii_m
    poisson = _poisson_choice(links, objective)
    design = SiteDesign(links, radii_m, poisson["radius_m"] or 0.0, progress)
    values |= {
        "peak_eirp_w": design.peak_eirp_w,
        "objective": objective,
        "exact": searched.exact if searched else True,
        "sturdy_radius_m": steps.sturdy_radius_m(objective) if steps else None,
    }
    values |= design.score_figures()
    for key, figure in (poisson | design.other_scores()).items():
        values[f"poisson_{key}"] = None if poisson["radius_m"] is None else figure
    values |= design.node_figures(plan.own_columns if plan else None)

    warnings = [*design.warnings(values), *site_fragility(links, radii_m, values)]
    if is_sought:
        warnings += _search_warnings(links, values)
    chart = partial(radius_chart, links, steps, values, progress) if has_common_radius else None
    return Result("site", scenario, values, tuple(warnings), chart)


def _is_quick_to_search(links: Links, objective: str) -> bool:
    work = search_work(links)
    if has_random_losses(links.scenario):
        work *= _CHANCES_COST
    return work <= MAX_SIDE_WORK and not is_drawn(links.scenario, objective)


def _radius_figures(links: Links, steps: Steps | None, objective: str) -> Figures:
    """The scenario's radius, or else the middle of the best step, with the interval of the same beams on paper."""
    radius_m = links.scenario.radius_m or 0.0
    if steps:
        radius_m = steps.radius_inside_m(steps.best(objective), links.tolerance_m)
    low_m, high_m = steady_radii_m(links, state_at(links, radius_m))
    if steps and radius_m and not is_drawn(links.scenario, objective):
        radius_m = middle_m(links, low_m, high_m)
    if steps and has_errors(links.scenario):  # every digit then moves the figures
        radius_m = rounded_radius_m(radius_m, low_m, high_m)
    return {"radius_m": radius_m, "radius_low_m": low_m, "radius_high_m": high_m}


def _poisson_choice(links: Links, objective: str) -> dict[str, Any]:
    """The site's densities, and the radius that the Poisson model chooses for them, if it applies."""
    scenario = links.scenario
    area_m2 = links.layout.area_m2
    counts = {"beacon_density_per_m2": links.beacon_count, "sensor_density_per_m2": links.sensor_count}
    densities = {key: count / area_m2 if area_m2 else math.inf for key, count in counts.items()}
    has_valid_densities = all(PARAMETERS[key].admits(each) for key, each in densities.items())
    if has_antenna(scenario) or scenario.alpha < MIN_FIELD_ALPHA or not has_valid_densities:
        return {"radius_m": None} | densities
    # scipy.optimize takes half a second to load, which a refusal or a low α need not wait for.
    from adwpt_cli.core.search.best_radius import optimum
    from adwpt_cli.core.search.models import model_of

    field = scenario.replace(radius_m=None, floor_m=None, beacon_height_m=None, **densities)
    best = optimum(model_of(field), POWER if objective == "power" else ACTIVE)
    return {"radius_m": best.radius_m} | densities


def _search_warnings(links: Links, values: Figures) -> Iterator[CodedWarning]:
    if _gains_nothing(values):
        yield CodedWarning("negligible_gain", _why_no_gain(links, values))
    if not values["exact"]:
        yield from _scanned_not_exact(links.scenario, values["objective"])


def _gains_nothing(values: Figures) -> bool:
    """A gain in power counts relative to the omnidirectional one."""
    if values["objective"] == "active":
        return bool(values["active_probability"] - values["omni_active_probability"] <= NEGLIGIBLE_GAIN)
    key = options.SITE_SCORE_KEYS[values["objective"]]
    omni_w = values[f"omni_{key}"]
    return bool(values[key] - omni_w <= NEGLIGIBLE_GAIN * omni_w)


def _why_no_gain(links: Links, values: Figures) -> str:
    """Name only the cause. Other inputs are not tried, since a search of a site can take long."""
    causes = list(antenna_causes(links.scenario))
    if values["objective"] == "active":
        causes += sure_level_causes(values["omni_active_probability"])
    causes += crowd_causes(links.scenario, links.sensor_count / links.beacon_count)
    if not causes:
        return "steering gains almost nothing for this objective; omnidirectional beacons do as well"
    return f"steering gains almost nothing here, since {causes[0].said}"


def _scanned_not_exact(scenario: Scenario, objective: str) -> Iterator[CodedWarning]:
    """With errors the share is smooth, so a scan loses nothing."""
    if not is_drawn(scenario, objective):
        yield CodedWarning(
            "scanned_not_exact",
            f"the radius is the best of a scan and may not be the very best: {scenario.allocation} allocation is "
            f"searched exactly while beacons × sensors × (sensors + sectors) is at most {MAX_EXACT_WORK:g}",
        )
