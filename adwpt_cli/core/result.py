"""The one object that every question returns, and that tables, JSON, CSV and pictures are made from."""

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from adwpt_cli.core.errors import CodedWarning, listed
from adwpt_cli.core.scenario import DEFAULT_INPUTS, Scenario, inputs_of

SCHEMA_VERSION = 1
Figures = dict[str, Any]
LAYOUT_KEYS = ("beacon_rows", "beacons")
"""A room's lists, for which a row of a CSV or of a sweep has no place."""
AT_LIMIT = "Omnidirectional at"
"""How the label of the design at the limit starts."""
LIMIT_PREFIX = "omni_at_limit_"
"""How the keys of that design start."""
LIMIT_POWER_KEY = "omni_at_limit_beacon_power_w"
_MOST_IN_A_REPR = 8
_LONGEST_SHOWN = 40


@dataclass(frozen=True)
class Series:
    label: str
    x: Sequence[Any]
    y: Sequence[float | None]
    mark: tuple[float, float] | None = None
    """The answer, where it lies on this curve."""
    is_reference: bool = False
    """True of the omnidirectional curves."""
    is_scattered: bool = False
    group: int | None = None
    """Points and a curve of one group share a colour."""
    spread: tuple[str, float] | None = None
    """A band around the curve: its label, and how far it reaches to each side."""

    @property
    def is_at_limit(self) -> bool:
        return self.label.startswith(AT_LIMIT)


def level_line(label: str, end: float, level: float) -> Series:
    """An omnidirectional design, whose figure is the same from 0 to the `end`."""
    return Series(label, [0.0, end], [level, level], is_reference=True)


@dataclass(frozen=True)
class Chart:
    """Curves over one input. The keys are those of the JSON, so they name their units."""

    x_key: str
    y_key: str
    series: Sequence[Series]
    log_x: bool = False
    band: tuple[float, float] | None = None
    stepped: bool = False


@dataclass(frozen=True)
class SmallGain:
    """How little steering gains, why, and what would change that."""

    extent: str
    reason: str
    """It follows "since". It is empty where none is known."""
    advice: str = ""
    is_sure: bool = True
    """False for a reason that no trial has confirmed."""

    @property
    def cause(self) -> str:
        since = "since" if self.is_sure else "probably since"
        return f"{self.extent}, {since} {self.reason}" if self.reason else self.extent


@dataclass(frozen=True)
class Explanation:
    """What a table shows beside an answer's figures. It takes further searches, which JSON and CSV are spared."""

    small_gain: SmallGain | None
    chart: Chart | None


@dataclass(frozen=True, repr=False)
class Result:
    """An answer. It reads like the dictionary `values`: `result["radius_m"]`, `"radius_m" in result`, `dict(result)`.

    `command`, `scenario`, `values` and `warnings` are the JSON's command, inputs, result and warnings.
    """

    command: str
    scenario: Scenario
    values: dict[str, Any]
    warnings: tuple[CodedWarning, ...] = ()
    _chart: Callable[[], Chart] | None = field(default=None, compare=False)
    """Computed on demand, since JSON and CSV have no use for it."""
    _building: Any = field(default=None, compare=False)
    """A site's walls and outline, which its map shows and its JSON does not keep."""
    _why_small: Callable[[], SmallGain | None] | None = field(default=None, compare=False)
    """Why steering gains little, if it does. A warning says the same where it gains next to nothing."""
    _notes: tuple[str, ...] = field(default=(), compare=False)
    """Doubts about valid inputs that only the question can see. The command line prints them as notes."""
    _answer: object = field(default=None, compare=False)
    """The typed answer that `values` was made from, if the command has one."""
    _is_room: bool = field(default=False, compare=False)
    """True if the figures are those of a room with counted beacons."""

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def __contains__(self, key: object) -> bool:
        return key in self.values

    # There is no __len__, since numpy would then turn an array of results into an array of their keys.
    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def keys(self) -> KeysView[str]:
        return self.values.keys()

    def items(self) -> ItemsView[str, Any]:
        return self.values.items()

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(key, default)

    def __repr__(self) -> str:
        """Show the first figures, the warnings' codes, and the inputs that are not at their default."""
        inputs = {key: value for key, value in inputs_of(self.scenario).items() if value != DEFAULT_INPUTS[key]}
        codes = ", ".join(dict.fromkeys(each.code for each in self.warnings))
        return (
            f"<Result of {self.command}: {_briefly(self.values)}\n"
            f" warnings: {codes or 'none'}\n"
            f" scenario: {_briefly(inputs) or 'the defaults'}>"
        )


def _briefly(values: Mapping[str, Any]) -> str:
    return listed([f"{key}={_brief(value)}" for key, value in values.items()], _MOST_IN_A_REPR)


def _brief(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    text = repr(value)
    return f"<{len(value):,} items>" if isinstance(value, list | tuple | dict) and len(text) > _LONGEST_SHOWN else text


def on_paper(values: Mapping[str, Any]) -> str:
    """The words that follow each of a result's shares, where its share as built reads differently."""
    as_built = values.get("as_built_active_probability")
    return "" if as_built is None or f"{as_built:.1%}" == f"{values['active_probability']:.1%}" else " on paper"


def shows_paper(scenario: Scenario, method: str | None) -> bool:
    """The paper's regime and Gamma fit are for its endless field. On a floor they mislead, unless asked for."""
    return scenario.floor_m is None or method == "gamma"


def chart_of(result: Result) -> Chart | None:
    return result._chart() if result._chart else None


def explain(result: Result) -> Explanation | None:
    """Run the searches that the table of a typed answer needs. Any other result's table needs none."""
    if result._answer is None:
        return None
    return Explanation(result._why_small() if result._why_small else None, chart_of(result))
