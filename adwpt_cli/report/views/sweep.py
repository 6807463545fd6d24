"""A row for each case, with the figures that a terminal has room for."""

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import NEAR_WALLS, share_decimals
from adwpt_cli.report.sweep_curves import cell_text, headlines, names_of, naming_keys

_MAX_TABLE_ROWS = 5000


def sweep(page: Page, result: Result) -> None:
    rows, naming = result["rows"], naming_keys(result)
    figures = headlines(COMMANDS[result["swept_command"]], next((row for row in rows if not row["reason"]), rows[0]))
    keys = list(dict.fromkeys([*naming, "radius_m", *figures]))
    header = [units.label(key).replace("Omnidirectional", "Omni").replace(" ", "\n", 1) for key in keys]
    names, listed = names_of(result), rows[:_MAX_TABLE_ROWS]
    shares = [key for key in figures if units.unit_of(key) == "%"]
    decimals = [share_decimals(result, *(row[key] for key in shares)) for row in listed]
    cells = [
        [names[key][row[key]] if key in names else cell_text(key, row[key], False, n) for key in keys]
        for row, n in zip(listed, decimals, strict=True)
    ]

    answered = [row for row in rows if row["reason"] is None]
    sentences = [f"None of the {len(rows):,} rows has an answer."]
    if answered:
        low, high = (cell_text(figures[0], pick(row[figures[0]] for row in answered), False) for pick in (min, max))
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
    page.table(header, cells, left=())
    if any(row.get("floor_m", result.scenario.floor_m) and row["radius_m"] for row in answered):
        page.say(f"{NEAR_WALLS}. To see how much, give a row's inputs to `adwpt simulate`.")
