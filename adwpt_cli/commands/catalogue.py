"""Every command, declared once, in the order of the help page."""

from dataclasses import replace

from adwpt_cli.commands import options
from adwpt_cli.commands.command import Command, Option
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import DENSITY_KEYS, HARVESTER_KEYS, HEIGHT_KEYS, PARAMETERS

_RADIUS = "Which charging radius is best?"
_WORTH = "Is steering worth it, and how much hardware does it take?"
_POWER = "What does a sensor receive?"
_TRUST = "How far can the answer be trusted?"

_METHOD = Option("method", options.METHOD, "exact")
_OBJECTIVE = Option("objective", options.OBJECTIVE, "active")
_SIZING = (
    *(Option(key, each, group="target") for key, each in options.TARGETS.items()),
    Option("solve", options.SOLVE, "beacon-power"),
)

_COLUMNS = Option("columns", options.COLUMNS, repeats=True, names_files=True, is_saved_bare=True)
_UNITS = Option("units", options.UNITS, metavar="UNIT", repeats=True, names_files=True, is_saved_bare=True)
_WHERE = Option("where", options.WHERE, metavar="COLUMN=VALUE", repeats=True, names_files=True)
_COMMON_READING = (_COLUMNS, _UNITS, _WHERE, Option("skip_unplaced", options.SKIP_UNPLACED))
_BEACON_TWINS = tuple(
    replace(
        option,
        key=f"beacon_{option.key}",
        parameter=replace(option.parameter, name=f"beacon-{option.parameter.name}"),
        is_listed=False,
    )
    for option in _COMMON_READING
)
_WALLS = (Option("walls", options.WALLS), Option("wall_kind", options.WALL_KIND, metavar="NAME=DB", repeats=True))
_WITH_POSITIONS = (
    Option("vital", options.VITAL, metavar="COLUMN=VALUE", repeats=True),
    Option("vital_chance", options.VITAL_CHANCE, shown_default="95%"),
    *_WALLS,
    Option("outline", options.OUTLINE),
    *_COMMON_READING,
    *_BEACON_TWINS,
    Option("group_by", options.GROUP_BY, metavar="COLUMN"),
)
_FROM_POSITIONS = (*DENSITY_KEYS, "floor_m")
_THRESHOLD = ("threshold_w", *HARVESTER_KEYS)
_NOT_IN_THE_MEAN = (*_THRESHOLD, "sensor_spread_db")
_SHARES = ("active_probability", "omni_active_probability")
_MEANS = ("mean_power_w", "omni_mean_power_w")

_SINGLE = (
    Command(
        "optimize-active",
        "field.radius",
        _RADIUS,
        "The radius that keeps the most sensors active.",
        "adwpt optimize-active --frequency 915MHz --beacon-density 100/ha \\\n    --sensor-density 500/ha "
        "--alpha 2.5 --threshold -12dBm",
        (_METHOD,),
        plots=True,
        seeks_radius=True,
        chosen=("radius_m",),
        headlines={None: _SHARES},
        has_one_share=True,
    ),
    Command(
        "optimize-power",
        "field.radius",
        _RADIUS,
        "The radius that gives the most mean power.",
        "adwpt optimize-power --beacon-power 10W --sectors 8",
        plots=True,
        seeks_radius=True,
        chosen=("radius_m",),
        unused=_NOT_IN_THE_MEAN,
        headlines={None: _MEANS},
    ),
    Command(
        "site",
        "site.site",
        _RADIUS,
        "The exact best radius for a real floor plan.\n\n"
        "SENSORS is a CSV, text, JSON, xlsx, GIS or DXF file of positions in metres or degrees; - is standard "
        "input. Give --beacons or --beacon-grid too.",
        "printf 'id,x,y\\nA,1,2\\nB,7,1\\nC,9,8\\n' | adwpt site - --beacon-grid 5m",
        (
            Option("sensors", options.SENSORS, is_argument=True),
            Option("beacons", options.BEACONS, group="beacons"),
            Option("beacon_grid_m", options.BEACON_GRID, group="beacons"),
            Option("objective", options.SITE_OBJECTIVE, "active"),
            *_WITH_POSITIONS,
        ),
        plots=True,
        progress_title="Searching",
        has_positions=True,
        unused=_FROM_POSITIONS,
        also_in_options=HEIGHT_KEYS,
        rows_key="sensors",
        other_rows_keys=("beacons", "groups"),
        has_long_results=True,
        has_one_share=True,
    ),
    Command(
        "compare-omni",
        "field.comparisons",
        _WORTH,
        "Steered and omnidirectional beacons, side by side.",
        "adwpt compare-omni --sectors 8 --max-eirp 4W",
        (_OBJECTIVE, _METHOD),
        plots=True,
        headlines={None: (*_SHARES, "omni_power_for_same_active_w"), "power": (*_MEANS, "omni_power_for_same_mean_w")},
        last_keys=(("omni_at_limit_active_probability", "omni_at_limit_mean_power_w"),),
        has_one_share=True,
    ),
    Command(
        "compare-allocations",
        "field.comparisons",
        _WORTH,
        "Uniform, greedy and robust, each at its best radius.",
        "adwpt compare-allocations --beacon-power 3W",
        (_OBJECTIVE,),
        plots=True,
        seeks_radius=True,
        chosen=("allocation",),
        headlines={None: ("active_probability", "mean_power_w"), "power": ("mean_power_w", "active_probability")},
        rows_key="rows",
    ),
    Command(
        "size",
        "field.size",
        _WORTH,
        "The least beacon power or density that meets a target.\n\n"
        "The radius is chosen anew at each step, unless --radius holds it. A target out of reach exits with 1.",
        "adwpt size --target-active 90% --solve beacon-density --max-eirp 4W",
        _SIZING,
        seeks_radius=True,
        headlines={solve: (key, f"omni_{key}") for solve, key in options.SOLVED_KEYS.items()},
        last_keys=(
            ("beacon_count", "omni_beacon_count", "omni_at_limit_beacon_density_per_m2", "omni_at_limit_beacon_count"),
            ("as_built_active_probability",),
        ),
        hands_on=("radius_m", *options.SOLVED_KEYS.values()),
        has_one_share=True,
    ),
    Command(
        "place",
        "site.place",
        _WORTH,
        "The fewest beacons for a floor plan, and where they go.\n\n"
        "SENSORS is a file of positions. Give --target-active or --count. Each beacon gets its own place, rotation "
        "and radius, unless --radius holds one for all. A target out of reach exits with 1.",
        "adwpt place examples/depot_sensors.csv --frequency 915MHz --margin 2dB \\\n"
        "    --beacon-height 3m --mount-spacing 3m --target-active 80% --format csv",
        (
            Option("sensors", options.SENSORS, is_argument=True),
            Option("target_active", options.TARGET_ACTIVE, group="target"),
            Option("count", options.COUNT, group="target"),
            Option("mounts", options.MOUNTS, group="mounts"),
            Option("mount_spacing_m", options.MOUNT_SPACING, group="mounts"),
            Option("min_spacing_m", options.MIN_SPACING, shown_default="0.5 m on a lattice"),
            Option("beacons", options.INSTALLED),
            Option("adjust", options.ADJUST),
            Option("seed", options.SEARCH_SEED, 0, shown_default="0"),
            *_WITH_POSITIONS,
        ),
        plots=True,
        progress_title="Placing",
        has_one_share=True,
        seeks_radius=True,
        has_positions=True,
        unused=_FROM_POSITIONS,
        rows_key="beacons",
        other_rows_keys=("sensors", "groups"),
        has_long_results=True,
    ),
    Command(
        "mean",
        "field.received",
        _POWER,
        "The mean power, from near and from far beacons.",
        "adwpt mean --beacon-power 30dBm --radius 150cm",
        unused=_NOT_IN_THE_MEAN,
        headlines={None: _MEANS},
    ),
    Command(
        "variance",
        "field.received",
        _POWER,
        "How much the power varies among sensors.",
        "adwpt variance --radius 2m",
        unused=_THRESHOLD,
        headlines={None: ("variance_w2", "omni_variance_w2")},
    ),
    Command(
        "ccdf",
        "field.received",
        _POWER,
        "The share of sensors at or above each power.",
        "adwpt ccdf --beacon-power 5W --radius 2m --at -10dBm --at 1mW",
        (
            _METHOD,
            Option("at_w", options.AT, repeats=True, group="curve"),
            Option("points", options.POINTS, shown_default=options.DEFAULT_POINTS, group="curve"),
        ),
        plots=True,
        headlines={None: _SHARES},
        rows_key="curve",
        row_extras=("radius_m", "peak_eirp_w"),
        has_one_share=True,
    ),
)

SWEEPABLE = {each.name: each for each in _SINGLE if each.headlines}
SWEPT_COMMAND = Parameter("command", "choice", "", choices=tuple(SWEEPABLE))
SWEPT_OPTIONS = (_METHOD, _OBJECTIVE, *_SIZING)

_CHECKS = (
    Command(
        "fit",
        "survey.fit",
        _TRUST,
        "The path loss and shadowing of a surveyed room.\n\n"
        "SURVEY is a CSV, text, JSON or xlsx file of received power or path loss against distance, or at positions; "
        "- is standard input. --sensor-height is the receiver's. Its result is a scenario for any other command.",
        "adwpt fit examples/survey.csv --tx-power 10dBm --json \\\n"
        "    | adwpt optimize-active --scenario - --floor 60x40m",
        (
            Option("survey", options.SURVEY, is_argument=True),
            Option("tx_power_w", options.TX_POWER),
            Option("transmitters", options.TRANSMITTERS),
            *_WALLS,
            replace(_COLUMNS, parameter=options.SURVEY_COLUMNS),
            replace(_UNITS, parameter=options.SURVEY_UNITS),
            replace(_WHERE, parameter=options.SURVEY_WHERE),
        ),
        plots=True,
        unused=tuple(key for key in PARAMETERS if key not in ("reference_distance_m", "wall_loss_db", *HEIGHT_KEYS)),
        hands_on=(),
    ),
    Command(
        "sweep",
        "field.sweep",
        _TRUST,
        "Another command, over ranges of its inputs.\n\n"
        f"COMMAND is one of {SWEPT_COMMAND.limits}. It takes its own options here too.",
        "adwpt sweep optimize-active --vary beacon-power=1W:8W:4:log --vary sectors=4,8",
        (
            Option("swept_command", SWEPT_COMMAND, is_argument=True),
            Option("vary", options.VARY, metavar="NAME=VALUES", repeats=True),
            *SWEPT_OPTIONS,
        ),
        plots=True,
        progress_title="Sweeping",
        runs_another=True,
        rows_key="rows",
        has_long_results=True,
    ),
    Command(
        "simulate",
        "field.simulate",
        _TRUST,
        "The model, checked against random fields.",
        "adwpt optimize-active --json | adwpt simulate --scenario - --seed 1",
        (
            Option("samples", options.SAMPLES, options.DEFAULT_SAMPLES),
            Option("seed", options.SEED),
            Option("jobs", options.JOBS, is_per_run=True),
        ),
        progress_title="Simulating",
        has_one_share=True,
    ),
)

COMMANDS = {each.name: each for each in (*_SINGLE, *_CHECKS)}
