"""The sentences and the table in which a typed answer's designs stand side by side."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from adwpt_cli.core.answers.figures import DesignFigures, MeanFigures, Share, ShareFigures
from adwpt_cli.core.answers.kinds import Designs, ShareMethod
from adwpt_cli.core.result import Explanation, shows_paper
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.phrases import against, sentence, unsaid_power_at_limit
from adwpt_cli.report.room_words import BY_A_WALL, say_accuracy, say_at_random, say_room
from adwpt_cli.report.text_chart import sketch
from adwpt_cli.report.units import power

_Figures = TypeVar("_Figures", bound=DesignFigures)
GOALS = {"active": "active sensors", "power": "mean power"}
STEERED, OMNI, AT_THE_LIMIT = "Steered", "Omnidirectional", "Omnidirectional\nat the limit"
Row = list[str]
"""A label, and then a cell for each design."""


def precision_of(designs: Designs[DesignFigures]) -> Precision:
    return Precision(designs.scenario, designs.is_room)


def radius(designs: Designs[DesignFigures]) -> str:
    return precision_of(designs).radius(designs.radius_m)


def at_radius(designs: Designs[DesignFigures]) -> str:
    """How a headline starts."""
    return f"At a radius of {radius(designs)}" if designs.radius_m else "With omnidirectional beacons (radius 0)"


def mean_clause(designs: Designs[MeanFigures]) -> str:
    steered = power(designs.steered.mean_power_w)
    omni = power(designs.omni.mean_power_w)
    return f"a sensor receives {steered} on average{against(designs.radius_m, steered, omni)}"


def active_clause(designs: Designs[ShareFigures]) -> str:
    steered, omni = precision_of(designs).told_apart(designs.steered.share.overall, designs.omni.share.overall)
    return f"{steered} of sensors are active{against(designs.radius_m, steered, omni)}"


def why_small(page: Page, explanation: Explanation, follows_verdict: bool = False) -> str:
    """Say why steering gains little, if it does, and in a second sentence which flags would change that.

    `follows_verdict` is True right after a sentence which says that it gains nothing.
    """
    page.covered_codes.add("negligible_gain")
    small_gain = explanation.small_gain
    if small_gain is None:
        return ""
    cause = small_gain.cause
    if follows_verdict:
        because = "because" if small_gain.is_sure else "probably because"
        cause = f"that is {because} {small_gain.reason}" if small_gain.reason else ""
    return f"{sentence(cause)} {sentence(small_gain.advice)}".strip()


def radius_origin(scenario: Scenario, objective: str) -> str:
    is_best = scenario.radius_m is None
    return f"No --radius was given, so this is the best one for {GOALS[objective]}." if is_best else ""


def method_line(designs: Designs[DesignFigures], method: ShareMethod) -> str:
    """A room says how good its figures are beside its layout."""
    exact, gamma = precision_of(designs).told_apart(method.exact, method.gamma)
    if method.name == "gamma":
        return f"These shares are the paper's Gamma fit. The exact share at this radius is {exact}."
    if designs.is_room:
        return ""
    rough = f"The share is good to {method.error:.0e} only." if method.is_rough else ""
    fit = f"The paper's Gamma fit gives {gamma}." if shows_paper(designs.scenario, method.name) else ""
    return f"{rough} {fit}".strip()


def columns_of(designs: Designs[_Figures]) -> dict[str, _Figures]:
    """Return each design that differs from the others, by its heading."""
    columns = {STEERED: designs.steered} if designs.radius_m else {}
    columns[OMNI] = designs.omni
    if designs.at_limit:
        columns[AT_THE_LIMIT] = designs.at_limit
    return columns


def row(designs: Designs[_Figures], label: str, cell_of: Callable[[_Figures], str]) -> Row:
    return [label, *map(cell_of, columns_of(designs).values())]


def share_rows(precision: Precision, shares: Sequence[Share]) -> list[Row]:
    """Return the rows of the active sensors, and of those by a wall where each design has that figure."""
    rows = [["Active sensors", *precision.told_apart(*(each.overall for each in shares))]]
    if by_walls := wall_cells(precision, shares):
        rows.append([f"  {BY_A_WALL}", *by_walls])
    return rows


def wall_cells(precision: Precision, shares: Sequence[Share]) -> list[str]:
    cells = [precision.wall_share(each.by_walls) for each in shares if each.by_walls is not None]
    return cells if len(cells) == len(shares) else []


def active_rows(designs: Designs[ShareFigures]) -> list[Row]:
    return share_rows(precision_of(designs), [each.share for each in columns_of(designs).values()])


def mean_row(designs: Designs[MeanFigures]) -> Row:
    return row(designs, "Mean power", lambda each: power(each.mean_power_w))


def side_by_side(page: Page, designs: Designs[DesignFigures], rows: Sequence[Row]) -> None:
    """Show the rows with a column for each design, and with each design's peak EIRP."""
    peaks = row(designs, "Peak EIRP", lambda each: power(each.tuning.peak_eirp_w, 4, typed=True))
    page.table(["", *columns_of(designs)], [*rows, peaks])


def say_network(page: Page, designs: Designs[DesignFigures], *, has_drawn_shares: bool, has_means: bool) -> None:
    """Add the facts about the beacons' places, the third design's power, and a room's accuracy."""
    if designs.at_limit:
        page.add_fact(Topic.POWER, unsaid_power_at_limit(page, designs.scenario))
    if designs.room:
        say_room(page, designs.scenario, designs.room.rows, designs.radius_m)
        say_accuracy(page, has_shares=has_drawn_shares, has_means=has_means)
    else:
        say_at_random(page, designs.scenario)


def show_curve(page: Page, explanation: Explanation) -> None:
    if explanation.chart and (lines := sketch(explanation.chart, page.width)):
        page.lines(lines)
