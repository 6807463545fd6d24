"""The sentences and the table in which a typed answer's designs stand side by side."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from adwpt_cli.core.answers.figures import DesignFigures, MeanFigures, ShareFigures
from adwpt_cli.core.answers.kinds import Designs, ShareMethod
from adwpt_cli.core.result import Explanation, shows_paper
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import against, say_power_at_limit, sentence
from adwpt_cli.report.room_words import say_at_random, say_room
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
    omni = power(designs.omni.mean_power_w)
    return f"a sensor receives {power(designs.steered.mean_power_w)} on average{against(designs.radius_m, omni)}"


def active_clause(designs: Designs[ShareFigures]) -> str:
    steered, omni = precision_of(designs).told_apart(designs.steered.share.overall, designs.omni.share.overall)
    return f"{steered} of sensors are active{against(designs.radius_m, omni)}"


def why_small(page: Page, explanation: Explanation) -> str:
    """Why steering gains little, if it does."""
    page.covered_codes.add("negligible_gain")
    small_gain = explanation.small_gain
    return f"{sentence(small_gain.cause)} {sentence(small_gain.advice)}".strip() if small_gain else ""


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


def share_row(designs: Designs[ShareFigures]) -> Row:
    shares = [each.share.overall for each in columns_of(designs).values()]
    return ["Active sensors", *precision_of(designs).told_apart(*shares)]


def mean_row(designs: Designs[MeanFigures]) -> Row:
    return row(designs, "Mean power", lambda each: power(each.mean_power_w))


def side_by_side(
    page: Page, designs: Designs[DesignFigures], rows: Sequence[Row], last_rows: Sequence[Row] = ()
) -> None:
    """Show the rows with a column for each design, and with each design's power."""
    sent = [row(designs, "Peak EIRP", lambda each: power(each.tuning.peak_eirp_w, 4, typed=True))]
    if designs.at_limit:
        sent.insert(0, row(designs, "Beacon power", lambda each: power(each.tuning.power_w, 4, typed=True)))
    page.table(["", *columns_of(designs)], [*rows, *sent, *last_rows])
    if designs.at_limit:
        say_power_at_limit(page, designs.scenario)


def say_places(
    page: Page, designs: Designs[DesignFigures], by_walls: float | None = None, *, has_error: bool = False
) -> None:
    """Say a room's layout, or else the way to one."""
    if designs.room:
        say_room(page, designs.scenario, designs.room.rows, by_walls, has_drawn_share=has_error)
    else:
        say_at_random(page, designs.scenario)


def show_curve(page: Page, explanation: Explanation) -> None:
    if explanation.chart and (lines := sketch(explanation.chart, page.width)):
        page.lines(lines)
