"""A row for each case, with the figures that a terminal has room for."""

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.design_at_limit import power_verdict
from adwpt_cli.core.result import LIMIT_POWER_KEY, LIMIT_PREFIX, Result
from adwpt_cli.report import units
from adwpt_cli.report.antenna_words import is_turned_down
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.phrases import sentence
from adwpt_cli.report.room_words import ANYWHERE, AT_RANDOM, ENDLESS
from adwpt_cli.report.sweep_curves import headlines, lowest_power_limit_w, names_of, naming_keys, without_hectares
from adwpt_cli.report.threshold_words import rf_level_cells

_MAX_TABLE_ROWS = 5000


def sweep(page: Page, result: Result) -> None:
    rows = result["rows"]
    precision = Precision(result.scenario, result._is_room)
    naming = naming_keys(result)
    figures = headlines(COMMANDS[result["swept_command"]], next((row for row in rows if not row["reason"]), rows[0]))
    where_known = [key for key in (LIMIT_PREFIX + figures[0], "wall_active_probability") if key in rows[0]]
    turned_down = _turned_down_line(result)
    if turned_down:
        where_known.append("power_to_set_w")
    keys = list(dict.fromkeys([*naming, "radius_m", *figures, *where_known]))
    header = [_heading(key) for key in keys]
    names = names_of(result)
    listed = rows[:_MAX_TABLE_ROWS]
    shares = [key for key in figures if units.unit_of(key) == "%"]
    decimals = [precision.share_decimals(*(row[key] for key in shares)) for row in listed]
    cells = [
        [names[key][row[key]] if key in names else _cell(precision, key, row[key], n) for key in keys]
        for row, n in zip(listed, decimals, strict=True)
    ]
    if levels := rf_level_cells(result):
        header.append("RF needed,\nset by")
        for line, level in zip(cells, levels, strict=False):
            line.append(level)

    answered = [row for row in rows if row["reason"] is None]
    sentences = [f"None of the {len(rows):,} rows has an answer."]
    if answered:
        low, high = (_cell(precision, figures[0], pick(row[figures[0]] for row in answered)) for pick in (min, max))
        sentences = [
            f"{units.label(figures[0])}: from {low} to {high} over {len(rows):,} rows.",
            f"The highest peak EIRP is {units.power(result['peak_eirp_w'], 4, typed=True)}. "
            "CSV and JSON have every figure"
            + (f" and row; here are {len(cells):,}." if len(cells) < len(rows) else "."),
        ]
    if len(answered) < len(rows):
        for line, row in zip(cells, rows, strict=False):
            line.append("" if row["reason"] is None else "out of reach")
        header.append("")
    page.lead(*sentences)
    page.table(header, cells, left=(), naming=len(naming))
    page.add_fact(Topic.POWER, turned_down, _power_at_limit_line(result) if LIMIT_PREFIX + figures[0] in keys else "")
    if result._is_room:
        page.add_fact(Topic.BEACONS, "Evenly spaced, in rows along the longer side.")
        page.add_fact(Topic.SENSORS, sentence(ANYWHERE))
    elif any(row.get("floor_m", result.scenario.floor_m) for row in rows):
        page.add_fact(Topic.BEACONS, AT_RANDOM, f"For evenly spaced ones, {_advice_to_count(result)}.")
    else:
        page.add_fact(Topic.BEACONS, ENDLESS)


def _turned_down_line(result: Result) -> str:
    given_w = result.scenario.beacon_power_w
    count = sum(is_turned_down(row.get("beacon_power_w", given_w), row.get("power_to_set_w")) for row in result["rows"])
    return (
        f"In {units.counted(count, 'row')}, the beacon is turned down to keep within the EIRP limit." if count else ""
    )


def _power_at_limit_line(result: Result) -> str:
    powers_w = [row[LIMIT_POWER_KEY] for row in result["rows"] if row[LIMIT_POWER_KEY]]
    ends = dict.fromkeys(units.watts(pick(powers_w), 4, typed=True) for pick in (min, max))
    puts = f"An omnidirectional beacon at the limit puts {' to '.join(ends)} into its antenna"
    limit_w = lowest_power_limit_w(result)
    return f"{puts}{power_verdict(limit_w, is_held_by_it=limit_w in powers_w)}."


def _heading(key: str) -> str:
    if key.startswith(LIMIT_PREFIX):
        return "Omni at\nthe limit"
    return units.label(key).replace("Omnidirectional", "Omni").replace(" ", "\n", 1)


def _cell(precision: Precision, key: str, value: float | None, decimals: int = 1) -> str:
    return "-" if value is None else without_hectares(key, precision.of_key(key, value, 4, decimals))


def _advice_to_count(result: Result) -> str:
    if "omni_beacon_density_per_m2" in result["rows"][0]:
        return "give --solve beacon-count"
    if set(result["varied"]) & {"beacon_density_per_m2", "floor_m"}:
        return "give or vary --beacon-count in place of the beacon density"
    return advice_to_count(result.scenario)
