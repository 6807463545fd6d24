"""Every command, declared once, in the order of the help page."""

from adwpt_cli.commands import options
from adwpt_cli.commands.command import Command, Option
from adwpt_cli.core.counts import COUNT_KEYS, DENSITY_KEYS
from adwpt_cli.core.result import LIMIT_POWER_KEY, LIMIT_PREFIX
from adwpt_cli.core.scenario import HEIGHT_KEYS, PARAMETERS
from adwpt_cli.core.threshold import HARVESTER_KEYS

_RADIUS = "Which charging radius is best?"
_WORTH = "Is steering worth it, and how much hardware does it take?"
_POWER = "What does a sensor receive?"
_TRUST = "How far can the answer be trusted?"

_FROM_POSITIONS = (*COUNT_KEYS, *DENSITY_KEYS, "floor_m")
_THRESHOLD = ("threshold_w", *HARVESTER_KEYS)
_NOT_IN_THE_MEAN = (*_THRESHOLD, "sensor_spread_db")
_IN_A_FIT = ("reference_distance_m", "wall_loss_db", *HEIGHT_KEYS, "elevation_width_deg", "downtilt_deg", "side_lobe")
_SHARES = ("active_probability", "omni_active_probability")
_BY_THE_WALLS = ("wall_active_probability",)
_POWERS = ("power_to_set_w", LIMIT_POWER_KEY)
_ROOM = "--floor 30x20m --beacon-count 12 --sensor-count 30 \\\n    --frequency 915MHz --as-built"
_MEANS = ("mean_power_w", "omni_mean_power_w")
_SPREADS = ("variance_w2", "std_power_w")


def _at_limit(*keys: str) -> tuple[str, ...]:
    return tuple(LIMIT_PREFIX + key for key in keys)


def _of_both_omni(*keys: str) -> tuple[str, ...]:
    return (*(f"omni_{key}" for key in keys), *_at_limit(*keys))


_OTHER_WALLS = _of_both_omni(*_BY_THE_WALLS)

_SINGLE = (
    Command(
        "optimize-active",
        "field.radius",
        _RADIUS,
        "The radius that keeps the most sensors active.",
        f"adwpt optimize-active {_ROOM} --beacon-height 2m --alpha 2 \\\n    --shadowing 4dB --threshold -12dBm",
        (options.METHOD,),
        seeks_radius=True,
        chosen=("radius_m",),
        headlines={None: _SHARES},
        last_keys=(_at_limit("active_probability"), _at_limit("mean_power_w"), _BY_THE_WALLS, _POWERS, _OTHER_WALLS),
        has_one_share=True,
    ),
    Command(
        "optimize-power",
        "field.radius",
        _RADIUS,
        "The radius that gives the most mean power.",
        f"adwpt optimize-power {_ROOM} --sectors 8",
        seeks_radius=True,
        chosen=("radius_m",),
        unused=_NOT_IN_THE_MEAN,
        headlines={None: _MEANS},
        last_keys=(_at_limit("mean_power_w"), _POWERS),
    ),
    Command(
        "site",
        "site.site",
        _RADIUS,
        "The exact best radius for a real floor plan.\n\n"
        "SENSORS is a CSV, text, JSON, xlsx, GIS or DXF file of positions in metres or degrees; - is standard "
        "input. Give --beacons or --beacon-grid too.",
        "printf 'id,x,y\\nA,1,2\\nB,7,1\\nC,9,8\\n' | adwpt site - --beacon-grid 5m",
        (options.SENSORS, options.BEACONS, options.BEACON_GRID, options.SITE_OBJECTIVE, *options.WITH_POSITIONS),
        progress_title="Searching",
        has_positions=True,
        unused=_FROM_POSITIONS,
        also_in_options=HEIGHT_KEYS,
        rows_keys=("sensors", "beacons", "groups"),
        has_one_share=True,
    ),
    Command(
        "compare-omni",
        "field.radius",
        _WORTH,
        "Steered and omnidirectional beacons, side by side.",
        f"adwpt compare-omni {_ROOM} --max-power 1W --max-eirp 36dBm",
        (options.OBJECTIVE, options.METHOD),
        headlines={None: (*_SHARES, "omni_power_for_same_active_w"), "power": (*_MEANS, "omni_power_for_same_mean_w")},
        last_keys=(
            _at_limit("active_probability", "mean_power_w"),
            _at_limit(*_SPREADS),
            _BY_THE_WALLS,
            _POWERS,
            _OTHER_WALLS,
        ),
        has_one_share=True,
    ),
    Command(
        "compare-allocations",
        "field.radius",
        _WORTH,
        "Uniform, greedy and robust, each at its best radius.",
        "adwpt compare-allocations --beacon-power 3W",
        (options.OBJECTIVE,),
        seeks_radius=True,
        chosen=("allocation",),
        headlines={None: ("active_probability", "mean_power_w"), "power": ("mean_power_w", "active_probability")},
        swept_rows_key="rows",
        rows_keys=("rows",),
        last_keys=(_at_limit("active_probability", "mean_power_w"), _BY_THE_WALLS, _POWERS, _OTHER_WALLS),
    ),
    Command(
        "size",
        "field.size",
        _WORTH,
        "The least power or fewest beacons that meet a target.\n\n"
        "The radius is chosen anew at each step, unless --radius holds it. A target out of reach exits with 1.",
        "adwpt size --target-active 90% --solve beacon-count --floor 8x6m \\\n"
        "    --sensor-count 10 --frequency 915MHz --as-built",
        (options.TARGET_ACTIVE, options.TARGET_MEAN, options.SOLVE),
        plots=False,
        seeks_radius=True,
        headlines={solve: (key, f"omni_{key}") for solve, key in options.SOLVED_KEYS.items()},
        last_keys=(
            ("beacon_count", "omni_beacon_count", "omni_at_limit_beacon_density_per_m2", "omni_at_limit_beacon_count"),
            ("as_built_active_probability",),
            _BY_THE_WALLS,
            _POWERS,
            _of_both_omni("active_probability", "mean_power_w", "peak_eirp_w", "as_built_active_probability"),
            _OTHER_WALLS,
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
        "adwpt place examples/depot_sensors.csv --scenario examples/depot.toml \\\n"
        "    --mount-spacing 3m --target-active 80% --format csv",
        (options.SENSORS, *options.PLACING, *options.WITH_POSITIONS),
        progress_title="Placing",
        has_one_share=True,
        seeks_radius=True,
        has_positions=True,
        unused=_FROM_POSITIONS,
        rows_keys=("beacons", "sensors", "groups"),
    ),
    Command(
        "mean",
        "field.received",
        _POWER,
        "The mean power, from near and from far beacons.",
        f"adwpt mean {_ROOM} --radius 350cm",
        plots=False,
        unused=_NOT_IN_THE_MEAN,
        headlines={None: _MEANS},
        last_keys=(_at_limit("mean_power_w", "near_mean_power_w", "far_mean_power_w"), _POWERS),
    ),
    Command(
        "variance",
        "field.received",
        _POWER,
        "How much the power varies among sensors.",
        f"adwpt variance {_ROOM} --radius 4m",
        plots=False,
        unused=_THRESHOLD,
        headlines={None: ("variance_w2", "omni_variance_w2")},
        last_keys=(_at_limit("mean_power_w", *_SPREADS), _POWERS),
    ),
    Command(
        "ccdf",
        "field.received",
        _POWER,
        "The share of sensors at or above each power.",
        f"adwpt ccdf {_ROOM} --radius 4m --at -20dBm --at 1mW",
        (options.METHOD, options.AT, options.POINTS),
        headlines={None: _SHARES},
        swept_function="at_threshold",
        rows_keys=("curve",),
        last_keys=(_at_limit("active_probability", "probability"), _BY_THE_WALLS, _POWERS, _OTHER_WALLS),
        row_extras=("radius_m", "peak_eirp_w"),
        has_one_share=True,
    ),
)

SWEEPABLE = {each.name: each for each in _SINGLE if each.headlines}
SWEPT_COMMAND = Option("swept-command", "choice", "", choices=tuple(SWEEPABLE), metavar="COMMAND", is_argument=True)

_CHECKS = (
    Command(
        "fit",
        "survey.fit",
        _TRUST,
        "The path loss and shadowing of a surveyed room.\n\n"
        "SURVEY is a CSV, text, JSON or xlsx file of received power or path loss against distance, or at positions; "
        "- is standard input. The beacon's antenna and height are the transmitter's, and --sensor-height is the "
        "receiver's. Its result is a scenario for any other command.",
        "adwpt fit examples/survey.csv --scenario examples/warehouse.toml \\\n"
        "    --tx-power 10dBm --json | adwpt optimize-active --scenario -",
        options.FITTING,
        unused=tuple(key for key in PARAMETERS if key not in _IN_A_FIT),
        hands_on=(),
    ),
    Command(
        "sweep",
        "field.sweep",
        _TRUST,
        "Another command, over ranges of its inputs.\n\n"
        f"COMMAND is one of {SWEPT_COMMAND.limits}. It takes its own options here too.",
        "adwpt sweep optimize-active --vary beacon-power=1W:8W:4:log --vary sectors=4,8",
        (SWEPT_COMMAND, options.VARY, *options.SWEPT),
        progress_title="Sweeping",
        runs_another=True,
        rows_keys=("rows",),
    ),
    Command(
        "simulate",
        "field.simulate",
        _TRUST,
        "The model, checked against fresh random draws.",
        "adwpt optimize-active --json | adwpt simulate --scenario - --seed 1",
        (options.SAMPLES, options.SEED, options.JOBS),
        plots=False,
        progress_title="Simulating",
        has_one_share=True,
    ),
)

COMMANDS = {each.name: each for each in (*_SINGLE, *_CHECKS)}
