"""Which radius is best for this very floor?"""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from adwpt_cli.core import options
from adwpt_cli.core.allocation import ideal_gains
from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.link import peak_eirp_w, unit_power_w
from adwpt_cli.core.poisson.best_radius import optimum
from adwpt_cli.core.poisson.objectives import ACTIVE, POWER
from adwpt_cli.core.result import Caution, Chart, Result, Series
from adwpt_cli.core.scenario import DENSITY_KEYS, MIN_FIELD_ALPHA, PARAMETERS, Scenario, omni_at_limit
from adwpt_cli.core.site.beams import SiteState, sensor_chances, site_states, steady_radii_m
from adwpt_cli.core.site.layout import Layout, Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import MAX_EXACT_WORK, Steps, site_steps
from adwpt_cli.inputs.positions.columns import parse_choice
from adwpt_cli.inputs.positions.floor_plan import Source, plan_with_beacons, plan_with_grid
from adwpt_cli.inputs.positions.formats import Places
from adwpt_cli.questions.common import cautions
from adwpt_cli.questions.common.request import Request

MAX_BEAMS = 2_000_000
_OPEN_END_MARGIN = 1.05
"""An interval with no upper end has no middle; the radius lies this far past its start."""


def site(
    scenario: Scenario,
    sensors: Places,
    beacons: Places | None = None,
    *,
    beacon_grid_m: float | None = None,
    objective: str = "active",
    columns: str | None = None,
    beacon_columns: str | None = None,
    progress: Progress = no_progress,
) -> Result:
    """The best radius for known positions or, if the scenario has a radius, how that one does.

    `sensors` and `beacons` are paths, or arrays with a row of x, y and perhaps z for each node, in metres.
    `beacon_grid_m` lays the beacons on a grid instead.
    """
    given = {"sensors": sensors, "beacons": beacons, "beacon_grid_m": beacon_grid_m, "objective": objective}
    return _answer(scenario, given | {"columns": columns, "beacon_columns": beacon_columns}, (), progress)


def from_request(request: Request) -> Result:
    return _answer(request.scenario, request.options, request.typed, request.progress)


def _answer(scenario: Scenario, given: dict[str, Any], typed: Collection[str], progress: Progress) -> Result:
    if (given["beacons"] is None) == (given["beacon_grid_m"] is None):
        raise BadInputError("site needs one source of beacons; give either --beacons FILE or --beacon-grid SPACING")
    sensors = Source(
        given["sensors"],
        parse_choice(given["columns"], "--columns"),
        scenario.sensor_height_m,
        "sensor_height_m" in typed,
    )
    if given["beacons"] is None:
        plan = plan_with_grid(sensors, options.BEACON_GRID.number(given["beacon_grid_m"]), scenario.beacon_height_m)
    else:
        choice = parse_choice(given["beacon_columns"], "--beacon-columns")
        plan = plan_with_beacons(
            sensors, Source(given["beacons"], choice, scenario.beacon_height_m, "beacon_height_m" in typed)
        )
    warnings = list(plan.warnings)
    if set(typed) & set(DENSITY_KEYS):
        warnings.append(
            Caution("density_not_used", "a site's densities follow from its positions; those given were not used")
        )
    if "floor_m" in typed:
        warnings.append(Caution("input_not_used", "a site's floor follows from its positions; --floor was not used"))
    result = evaluated(scenario, plan.layout, given["objective"], progress)
    return replace(result, values=plan.readings | result.values, warnings=(*warnings, *result.warnings))


def evaluated(
    scenario: Scenario, layout: Layout, objective: str = "active", progress: Progress = no_progress
) -> Result:
    """The best radius for the layout or, if the scenario has a radius, how that one does."""
    options.SITE_OBJECTIVE.checked(objective)
    if len(layout.beacons) * scenario.sectors > MAX_BEAMS:
        raise BadInputError(
            f"{len(layout.beacons):,} beacons of {scenario.sectors} sectors are past the limit of {MAX_BEAMS:,} "
            "sectors in all; use fewer of either"
        )
    links = Links(layout, scenario, progress)
    steps, radius_m = None, scenario.radius_m
    if radius_m is None:
        steps = site_steps(links, objective, progress)
        radius_m = steps.radius_inside_m(steps.best(objective), links.tolerance_m)
    poisson = _poisson_choice(links, objective)
    (state, omni, at_poisson), nearest_m = site_states(links, [radius_m, 0.0, poisson["radius_m"] or 0.0])
    low_m, high_m = steady_radii_m(links, state)
    if steps and radius_m:
        radius_m = (low_m + high_m) / 2 if high_m else _OPEN_END_MARGIN * low_m or scenario.reference_distance_m

    values: dict[str, Any] = {
        "radius_m": radius_m,
        "radius_low_m": low_m,
        "radius_high_m": high_m,
        "peak_eirp_w": peak_eirp_w(scenario, float(state.gains.max())),
        "objective": objective,
        "exact": steps is None or steps.exact,
        "sensor_count": links.sensor_count,
        "beacon_count": links.beacon_count,
    }
    chances = sensor_chances(links, state)
    for prefix, scores in (("", _scores(state, chances)), ("omni_", _scores(omni, sensor_chances(links, omni)))):
        values |= {prefix + key: score for key, score in scores.items()}
    for key, figure in (poisson | _scores(at_poisson, sensor_chances(links, at_poisson))).items():
        values[f"poisson_{key}"] = None if poisson["radius_m"] is None else figure
    values |= {"sensors": _sensor_rows(layout.sensors, state, chances), "beacons": _beacon_rows(links, state)}
    if at_limit := omni_at_limit(scenario):
        boost = at_limit.beacon_power_w / scenario.beacon_power_w
        values["omni_at_limit_active_probability"] = float(sensor_chances(links, omni, boost).mean())
    warnings = _distant_beacons(links, nearest_m) + _result_warnings(links, state, values, float(nearest_m.min()))
    return Result("site", scenario, values, tuple(warnings), partial(_chart, links, steps, values, progress))


def _scores(state: SiteState, chances: Floats) -> dict[str, Any]:
    scores = (int(state.active.sum()), float(state.power_w.mean()), float(state.power_w.min()))
    return dict(zip(options.SITE_SCORE_KEYS.values(), scores, strict=True)) | {
        "active_probability": float(chances.mean())
    }


def _poisson_choice(links: Links, objective: str) -> dict[str, Any]:
    """The site's densities, and the radius that the Poisson model chooses for them, if it applies."""
    area_m2, scenario = links.layout.area_m2, links.scenario
    counts = {"beacon_density_per_m2": links.beacon_count, "sensor_density_per_m2": links.sensor_count}
    densities = {key: count / area_m2 if area_m2 else math.inf for key, count in counts.items()}
    if scenario.alpha < MIN_FIELD_ALPHA or not all(PARAMETERS[key].admits(each) for key, each in densities.items()):
        return {"radius_m": None} | densities
    field = scenario.replace(radius_m=None, floor_m=None, beacon_height_m=None, **densities)
    return {"radius_m": optimum(field, POWER if objective == "power" else ACTIVE).radius_m} | densities


def _places(nodes: Nodes) -> list[dict[str, Any]]:
    return [
        {"id": name, "x_m": x_m, "y_m": y_m, "z_m": z_m if nodes.has_heights else None}
        for name, (x_m, y_m, z_m) in zip(nodes.ids, nodes.positions_m.tolist(), strict=True)
    ]


def _sensor_rows(sensors: Nodes, state: SiteState, chances: Floats) -> list[dict[str, Any]]:
    received = zip(_places(sensors), state.power_w.tolist(), state.active.tolist(), chances.tolist(), strict=True)
    return [
        place | {"power_w": power_w, "active": active, "active_probability": chance}
        for place, power_w, active, chance in received
    ]


def _beacon_rows(links: Links, state: SiteState) -> list[dict[str, Any]]:
    beacons, lit_gains = links.layout.beacons, np.where(ideal_gains(links.scenario, state.counts) > 0, state.gains, 0)
    rows = _places(beacons)
    steering = zip(rows, beacons.rotations_deg.tolist(), lit_gains.tolist(), state.counts.tolist(), strict=True)
    for row, rotation_deg, gains, counts in steering:
        lit = [{"sector": k, "gain": gain, "sensor_count": counts[k]} for k, gain in enumerate(gains) if gain > 0]
        row |= {"rotation_deg": rotation_deg, "omnidirectional": not any(counts), "lit_sectors": lit}
    return rows


def _distant_beacons(links: Links, nearest_m: Floats) -> list[Caution]:
    """Beacons that lie well outside the site usually come from a typo or from another origin."""
    distant = np.flatnonzero(nearest_m > max(math.hypot(*links.layout.sensors.extent_m), 50.0))
    if not len(distant):
        return []
    message = (
        f"{len(distant):,} of {links.beacon_count:,} beacons are far from every sensor: "
        f"{quoted(links.layout.beacons.ids[distant[0]])} is {nearest_m[distant[0]]:,.0f} m from the nearest; check "
        "that both files share one origin, one unit and one level for heights"
    )
    return [Caution("beacons_far_from_sensors", message)]


def _result_warnings(links: Links, state: SiteState, values: dict[str, Any], shortest_m: float) -> list[Caution]:
    scenario, key = links.scenario, options.SITE_SCORE_KEYS[values["objective"]]
    path_gain = max(shortest_m / scenario.reference_distance_m, 1.0) ** -scenario.alpha
    beam_w = unit_power_w(scenario) * path_gain * scenario.sectors
    found = cautions.link_exceeds_sent(scenario, float(state.gains.max()), path_gain)
    found += cautions.threshold_out_of_reach(scenario, max(float(state.power_w.max()), beam_w))
    key = "active_probability" if key == "active_count" else key
    scale = 1 if key == "active_probability" else values[f"omni_{key}"]
    if values.get("omni_at_limit_active_probability", 0) - values["active_probability"] >= options.NEGLIGIBLE_GAIN:
        outcome = f"keep {values['omni_at_limit_active_probability']:.1%} of sensors active"
        found += cautions.omni_at_limit_does_better(scenario, outcome)
    if scenario.radius_m is None and values[key] - values[f"omni_{key}"] <= options.NEGLIGIBLE_GAIN * scale:
        message = "steering gains almost nothing for this objective; omnidirectional beacons do as well"
        found.append(Caution("negligible_gain", message))
    if not values["exact"]:
        message = (
            f"the radius is the best of a scan and may not be the very best: {scenario.allocation} allocation is "
            f"searched exactly while beacons × sensors × (sensors + sectors) is at most {MAX_EXACT_WORK:g}"
        )
        found.append(Caution("scanned_not_exact", message))
    return found


def _chart(links: Links, steps: Steps | None, values: dict[str, Any], progress: Progress) -> Chart:
    objective, radius_m = values["objective"], values["radius_m"]
    steps = steps or site_steps(links, objective, progress)
    key = options.SITE_SCORE_KEYS[objective]
    best_m = steps.radii_m[steps.best(objective)]
    end_m = 3 * max(radius_m, best_m) or float(np.median(steps.radii_m)) or links.scenario.reference_distance_m
    shown = steps.radii_m <= end_m
    is_share = objective == "active" and bool(links.scenario.shadowing_db)
    key = "active_probability" if is_share else key
    scores = (steps.of(objective)[shown] / (links.sensor_count if is_share else 1)).tolist()
    series = [
        Series("Steered", [*steps.radii_m[shown].tolist(), end_m], [*scores, scores[-1]], (radius_m, values[key])),
        Series("Omnidirectional", [0.0, end_m], [values[f"omni_{key}"]] * 2, is_reference=True),
    ]
    return Chart("radius_m", key, series, stepped=steps.exact)
