"""The commands. Each imports its mathematics when it runs."""

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

import click

import adwpt_cli as api
from adwpt_cli.cli.flags import Command, Flag, file_flag, flag, output_flags, scenario_flags
from adwpt_cli.core import options
from adwpt_cli.core.scenario import DENSITY_KEYS, scenario_of

if TYPE_CHECKING:
    from adwpt_cli.cli.run import Run

COMMANDS: dict[str, Command] = {}

_RADIUS = "Which charging radius is best?"
_WORTH = "Is steering worth it, and how much hardware does it take?"
_POWER = "What does a sensor receive?"
_TRUST = "How far can the answer be trusted?"

_METHOD = flag(options.METHOD, "method", default="exact")
_OBJECTIVE = flag(options.OBJECTIVE, "objective", default="active")
_SIZING = [
    *(flag(each, key) for key, each in options.TARGETS.items()),
    flag(options.SOLVE, "solve", default="beacon-power"),
]
SWEPT_FLAGS = {
    "mean": [],
    "variance": [],
    "ccdf": [_METHOD],
    "optimize-power": [],
    "optimize-active": [_METHOD],
    "compare-omni": [_OBJECTIVE, _METHOD],
    "compare-allocations": [_OBJECTIVE],
    "size": _SIZING,
}

Body = Callable[["Run"], None]


def _command(
    topic: str, example: str, *own: click.Parameter, plots: bool = False, hidden: Collection[str] = ()
) -> Callable[[Body], Body]:
    def register(body: Body) -> Body:
        def callback(**_: object) -> None:
            from adwpt_cli.cli.run import Run

            body(Run(click.get_current_context()))

        name = body.__name__.replace("_", "-")
        params = [*SWEPT_FLAGS.get(name, ()), *own, *scenario_flags(hidden), *output_flags(plots)]
        COMMANDS[name] = Command(name, callback, topic, example, params=params, help=body.__doc__)
        return body

    return register


@_command(
    _RADIUS,
    "adwpt optimize-active --frequency 915MHz --beacon-density 100/ha \\\n    --sensor-density 500/ha "
    "--alpha 2.5 --threshold -12dBm",
    plots=True,
    hidden=["radius_m"],
)
def optimize_active(run: "Run") -> None:
    """The radius that keeps the most sensors active."""
    run.finish(api.optimize_active(run.scenario, **run.options))


@_command(_RADIUS, "adwpt optimize-power --beacon-power 10W --sectors 8", plots=True, hidden=["radius_m"])
def optimize_power(run: "Run") -> None:
    """The radius that gives the most mean power."""
    run.finish(api.optimize_power(run.scenario))


@_command(
    _RADIUS,
    "printf 'id,x,y\\nA,1,2\\nB,7,1\\nC,9,8\\n' | adwpt site - --beacon-grid 5m",
    click.Argument(["sensors_path"], metavar="SENSORS", type=click.Path(readable=False)),
    file_flag("--beacons", "beacons_path", "The beacons' positions."),
    flag(options.BEACON_GRID, "beacon_grid_m"),
    flag(options.BEACON_HEIGHT, "beacon_height_m"),
    flag(options.SENSOR_HEIGHT, "sensor_height_m"),
    flag(options.SITE_OBJECTIVE, "objective", default="active"),
    Flag(
        "--columns",
        metavar="ROLE=NAME,...",
        help="Columns by name or number, for id, x, y, z, lat, lon and rotation; z=none ignores heights.",
    ),
    Flag("--beacon-columns", metavar="ROLE=NAME,...", help="The same, where the beacons' file differs."),
    plots=True,
    hidden=DENSITY_KEYS,
)
def site(run: "Run") -> None:
    """The exact best radius for a real floor plan.

    SENSORS is a CSV, text, JSON, GeoJSON or xlsx file of positions in metres or degrees; - is standard
    input. Give --beacons or --beacon-grid too.
    """
    from adwpt_cli.cli.site import run_site

    run_site(run)


@_command(_WORTH, "adwpt compare-omni --sectors 8 --max-eirp 4W", plots=True)
def compare_omni(run: "Run") -> None:
    """Steered and omnidirectional beacons, side by side."""
    run.finish(api.compare_omni(run.scenario, **run.options))


@_command(_WORTH, "adwpt compare-allocations --beacon-power 3W", plots=True, hidden=["allocation"])
def compare_allocations(run: "Run") -> None:
    """Uniform, greedy and robust, each at its best radius."""
    run.finish(api.compare_allocations(run.scenario, **run.options))


@_command(_WORTH, "adwpt size --target-active 90% --solve beacon-density --max-eirp 4W")
def size(run: "Run") -> None:
    """The least beacon power or density that meets a target.

    The radius is chosen anew at each step, unless --radius holds it. A target out of reach exits with 1.
    """
    run.finish(api.size(scenario_of(run.settings, solved=options.SOLVED_KEYS[run.options["solve"]]), **run.options))


@_command(_POWER, "adwpt mean --beacon-power 30dBm --radius 150cm")
def mean(run: "Run") -> None:
    """The mean power, from near and from far beacons."""
    run.finish(api.mean(run.scenario))


@_command(_POWER, "adwpt variance --radius 2m")
def variance(run: "Run") -> None:
    """How much the power varies among sensors."""
    run.finish(api.variance(run.scenario))


@_command(
    _POWER,
    "adwpt ccdf --beacon-power 5W --radius 2m --at -10dBm --at 1mW",
    flag(options.AT, "at_w", multiple=True),
    flag(options.POINTS, "points", options.DEFAULT_POINTS),
    plots=True,
)
def ccdf(run: "Run") -> None:
    """The share of sensors at or above each power."""
    run.finish(api.ccdf(run.scenario, **run.options))


@_command(
    _TRUST,
    "adwpt sweep optimize-active --vary beacon-power=1W:8W:4:log --vary sectors=4,8",
    click.Argument(["swept_command"], metavar="COMMAND", type=click.Choice(list(SWEPT_FLAGS))),
    Flag(
        "--vary",
        multiple=True,
        metavar="NAME=VALUES",
        help="START:STOP:COUNT[:log] or A,B,C, with units. Repeat it for a product.",
    ),
    _METHOD,
    _OBJECTIVE,
    *_SIZING,
    Flag("--plot-y", section="Output", metavar="KEY", help="The figure to draw, by its JSON key, such as radius_m."),
    plots=True,
)
def sweep(run: "Run") -> None:
    """Another command, over ranges of its inputs.

    COMMAND is any command but site, simulate and sweep. It takes its own options here too.
    """
    from adwpt_cli.cli.sweep import run_sweep

    run_sweep(run)


@_command(
    _TRUST,
    "adwpt optimize-active --json | adwpt simulate --scenario - --seed 1",
    flag(options.SAMPLES, "samples", default=options.DEFAULT_SAMPLES),
    flag(options.SEED, "seed"),
    flag(options.JOBS, "jobs"),
)
def simulate(run: "Run") -> None:
    """The model, checked against random fields."""
    from adwpt_cli.cli.progress import progress_bar

    with progress_bar("Simulating") as progress:
        result = api.simulate(run.scenario, **run.options, jobs=run.flags["jobs"], progress=progress)
    run.options["seed"] = result["seed"]
    run.finish(result)
