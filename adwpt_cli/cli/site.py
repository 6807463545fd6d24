"""The body of `adwpt site`."""

from dataclasses import replace

from adwpt_cli.cli.progress import progress_bar
from adwpt_cli.cli.run import Run
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import DENSITY_KEYS
from adwpt_cli.inputs.positions.columns import parse_choice
from adwpt_cli.inputs.positions.floor_plan import Source, survey_with_beacons, survey_with_grid
from adwpt_cli.questions.site import site
from adwpt_cli.report.site_words import readings
from adwpt_cli.report.units import JOINER


def run_site(run: Run) -> None:
    scenario, options = run.scenario, run.options
    beacons_path, spacing_m, height_m = (
        run.flags["beacons_path"],
        options["beacon_grid_m"],
        options["beacon_height_m"],
    )
    if (beacons_path is None) == (spacing_m is None):
        raise BadInputError("site needs one source of beacons; give either --beacons FILE or --beacon-grid SPACING")
    sensors = Source(
        run.flags["sensors_path"], parse_choice(options["columns"], "--columns"), options["sensor_height_m"]
    )
    if beacons_path is None:
        survey = survey_with_grid(sensors, spacing_m, height_m)
    else:
        beacons = Source(beacons_path, parse_choice(options["beacon_columns"], "--beacon-columns"), height_m)
        survey = survey_with_beacons(sensors, beacons)
    warnings = list(survey.warnings)
    if run.typed & set(DENSITY_KEYS):
        warnings.append(
            Caution("density_not_used", "a site's densities follow from its positions; those given were not used")
        )

    with progress_bar("Searching") as progress:
        result = site(scenario, survey.layout, options["objective"], progress)
    result = replace(result, values=survey.readings | result.values, warnings=(*warnings, *result.warnings))
    run.finish(result, csv_remarks=[line.replace(JOINER, " ") for line in readings(result)])
