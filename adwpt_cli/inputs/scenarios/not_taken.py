"""The warnings for what a saved result holds, and the next command does not take. Each rule is one function."""

from collections.abc import Iterator

from adwpt_cli.core.counts import DENSITY_KEYS
from adwpt_cli.core.errors import CodedWarning, quoted
from adwpt_cli.core.parameter import as_list
from adwpt_cli.core.scenario import ALLOCATIONS, PARAMETERS
from adwpt_cli.inputs.file_options import FILE_NAMES
from adwpt_cli.inputs.files import member
from adwpt_cli.inputs.scenarios.handover import Handover, takes_radius_from_file
from adwpt_cli.inputs.scenarios.saved_result import SavedResult

LAW_NEEDS_WALLS = "law is for use with its walls, whose loss this leaves out; only `site` and `place` take them"


def not_taken(handover: Handover) -> Iterator[CodedWarning]:
    saved = handover.saved
    if handover.question.has_positions:
        yield from _densities_not_used(saved)
    else:
        yield from positions_not_used(saved)
    for rule in (_varied, _winner, _radius, _sigma, _beacons, _files, _walls, _options):
        for text in rule(handover):
            yield CodedWarning("saved_figure_not_used", f"{saved.name}: {text}")


def positions_not_used(saved: SavedResult) -> Iterator[CodedWarning]:
    if saved.has_positions:
        yield CodedWarning(
            "positions_not_used",
            f"{saved.name}: its positions are not used; this is a random field with the same densities, floor and "
            "mean heights, so its share can differ from the site's",
        )


def _densities_not_used(saved: SavedResult) -> Iterator[CodedWarning]:
    used_them = saved.question is not None and "beacon_density_per_m2" not in saved.question.unused
    has_any = any(key in saved.inputs or key in saved.found for key in (*DENSITY_KEYS, "floor_m"))
    if used_them and has_any:
        yield CodedWarning(
            "density_not_used",
            f"{saved.name}: its counts, densities and floor were not used, since the positions take their place",
        )


def _varied(handover: Handover) -> Iterator[str]:
    is_replayed = handover.is_same_question and handover.command.runs_another and "vary" not in handover.settled
    varied = map(str, as_list(handover.saved.result.get("varied")))
    unset = [key for key in varied if key not in handover.settled]
    if unset and not is_replayed:
        yield f"its varied inputs ({quoted(', '.join(unset), 100)}) were not taken; give the values that you chose"


def _winner(handover: Handover) -> Iterator[str]:
    best = handover.saved.result.get("best_allocation")
    if best not in ALLOCATIONS or "allocation" in handover.settled or "allocation" in handover.question.chosen:
        return
    for row in as_list(handover.saved.result.get("rows")):
        if member(row, "allocation") == best and isinstance(row.get("radius_m"), int | float):
            radius_m = PARAMETERS["radius_m"].number(row["radius_m"])
            yield f"its best design was not taken; for that, give --allocation {best} --radius {radius_m:.6g}"


def _radius(handover: Handover) -> Iterator[str]:
    saved = handover.saved
    is_taken = takes_radius_from_file(handover.question, saved) or "radius_m" in handover.settled
    if "radius_m" in saved.inputs and not is_taken:
        yield f"its radius of {saved.inputs['radius_m']:g} m was not taken, since this command seeks one"


def _sigma(handover: Handover) -> Iterator[str]:
    has_carrier = "wavelength_m" in handover.settled or "frequency_hz" in handover.settled
    if handover.saved.result.get("sigma") and has_carrier:
        yield "its fitted sigma gave way to the carrier; to keep it, give the frequency as --carrier"


def _beacons(handover: Handover) -> Iterator[str]:
    is_other_plan = handover.saved.has_positions and handover.question.has_positions and not handover.is_same_question
    has_beacons = "beacons" in handover.settled or "beacon_grid_m" in handover.settled
    if is_other_plan and not has_beacons:
        yield "its beacons were not taken; to keep them, give that file to --beacons too"


def _files(handover: Handover) -> Iterator[str]:
    """A result keeps no files."""
    lost = {name for kind, name in FILE_NAMES.items() if handover.saved.had_file(kind)}
    if handover.question.has_positions:
        lost.discard("walls")  # a floor plan has its own rule for them, which knows of its other files too
    if not handover.is_same_question:
        lost.discard("beacons")  # `_beacons` speaks of those
    for option in handover.question.options:
        if option.key in lost and not option.is_argument and not handover.has_typed(option):
            yield f"it was made with --{option.key}, which it does not keep; give that file again"


def _walls(handover: Handover) -> Iterator[str]:
    if handover.saved.had_file("wall") and not handover.question.takes_walls:
        yield f"its {LAW_NEEDS_WALLS}"


def _options(handover: Handover) -> Iterator[str]:
    """Those that both commands have, such as the method, and that were not at their default."""
    saved = handover.saved
    in_effect = {*handover.options(), *handover.settled}
    for option in handover.question.options:
        is_shared = saved.has_option(option) and option.is_saved and not option.group
        value = saved.options.get(option.key)
        was_set = value not in (None, [], False, option.default)
        if is_shared and was_set and option.key not in in_effect:
            yield f"its --{option.name} {quoted(value)} was not taken; give it again if it should hold"
