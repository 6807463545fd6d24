"""Paragraphs and tables for a terminal. Nothing is read as markup, and no number is ever cut."""

import io
import os
import shutil
import textwrap
from collections.abc import Collection, Sequence
from enum import Enum
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from adwpt_cli.core.carrier import SPEED_OF_LIGHT_M_PER_S
from adwpt_cli.core.counts import DENSITY_KEYS, DENSITY_OF_COUNT
from adwpt_cli.core.decibels import decibels
from adwpt_cli.core.derived import assumed_keys
from adwpt_cli.core.scenario import PARAMETERS, Scenario, inputs_of, settings_from
from adwpt_cli.core.threshold import threshold_follows
from adwpt_cli.report import units
from adwpt_cli.report.table_fit import Column, fitted

_LEAST_WIDTH = 40
_PROSE_WIDTH = 80
_UNLIMITED_WIDTH = 10_000
_DECIBEL_UNITS = {"ratio": "dB", "gain": "dBi"}
_LISTED_WHEN_OFF = ("max_eirp_w", "radius_m")
"""Any other input that is unset or 0 has no row. The page names those that matter as left out."""


class Topic(Enum):
    """The labels of the facts under a table, in their order."""

    BEACONS = "Beacons"
    ANTENNA = "Antenna"
    POWER = "Power"
    SENSORS = "Sensors"
    HARVESTER = "Harvester"
    LEFT_OUT = "Left out"
    METHOD = "Method"
    ACCURACY = "Accuracy"


class Page:
    def __init__(self, is_terminal: bool, given: Collection[str] = ()) -> None:
        self.given = given
        """The keys of the inputs that the user set."""
        columns = shutil.get_terminal_size().columns
        is_told = "COLUMNS" in os.environ and columns >= _LEAST_WIDTH
        self._table_width = max(_LEAST_WIDTH, columns) if is_terminal or is_told else _UNLIMITED_WIDTH
        self.width = min(_PROSE_WIDTH, self._table_width)
        self._text = io.StringIO()
        self._console = Console(file=self._text, force_terminal=is_terminal, width=_UNLIMITED_WIDTH, height=25)
        self.covered_codes: set[str] = set()
        """Of the warnings that the page itself says."""
        self.unused_keys: set[str] = set()
        """Of the inputs that played no part in the result."""
        self.states_accuracy = True
        """False where a warning states it."""
        self._facts: dict[Topic, list[str]] = {topic: [] for topic in Topic}

    def __str__(self) -> str:
        lines = self._text.getvalue().replace(units.JOINER, " ").rstrip().split("\n")
        return "".join(line.rstrip() + "\n" for line in lines)

    def lead(self, answer: str, *details: str) -> None:
        """The answer in bold, then each further sentence that is not empty."""
        self._console.print(Text(self._wrapped(answer), "bold"))
        self._paragraph(details)

    def say(self, *sentences: str) -> None:
        if any(sentences):
            self._paragraph(sentences)

    def _paragraph(self, sentences: Sequence[str]) -> None:
        """It ends in a blank line, even with no sentence."""
        self.lines([self._wrapped(each) for each in sentences if each])

    def add_fact(self, topic: Topic, *sentences: str) -> None:
        """Keep each sentence that is not empty for `show_facts`."""
        self._facts[topic] += filter(None, sentences)

    def show_facts(self) -> None:
        """Show the facts so far, each topic as one paragraph beside its label."""
        texts = {topic.value: " ".join(sentences) for topic, sentences in self._facts.items() if sentences}
        indent = max(map(len, texts), default=0) + 2
        self.lines([self._wrapped(text, label.ljust(indent)) for label, text in texts.items()])

    def lines(self, lines: Sequence[str]) -> None:
        self._console.print(Text("".join(line + "\n" for line in lines)))

    def table(
        self, header: Sequence[str], rows: Sequence[Sequence[str]], left: Collection[int] = (0,), naming: int = 1
    ) -> None:
        """`left` has the columns of words; numbers align right. The first `naming` columns tell the rows apart."""
        titled = zip(header, zip(*rows, strict=True), strict=True)
        columns = [Column(title, list(cells), index in left) for index, (title, cells) in enumerate(titled)]
        for part in fitted(columns, self._table_width, naming):
            table = Table(box=None, pad_edge=False, header_style="bold")
            for column in part:
                table.add_column(Text(column.title), justify="left" if column.is_words else "right", no_wrap=True)
            # One tall cell for each column, which rich lays out many times faster than a row for each.
            table.add_row(*(Text("\n".join(column.cells)) for column in part))
            self._console.print(table)
            self._console.print()

    def inputs(self, scenario: Scenario, left_out: Collection[str]) -> None:
        """The scenario under its flags' names, with the values that nobody chose marked."""
        left_out = {*left_out, *self.unused_keys}
        settings = settings_from(scenario)
        for count_key, density_key in DENSITY_OF_COUNT.items():
            left_out.add(density_key if settings[count_key] else count_key)
        rows = []
        for key, parameter in PARAMETERS.items():
            # A room rounds its sensors' density to a whole count.
            value = settings.get(key) if key in DENSITY_KEYS else getattr(scenario, key)
            is_given = key in self.given or (key == "wavelength_m" and "frequency_hz" in self.given)
            has_row = value or (is_given and value == 0) or key in _LISTED_WHEN_OFF
            if has_row and key not in left_out:
                text = parameter.unset_word if value is None else _input_text(key, value)
                rows.append([parameter.name, text or "", _source(scenario, key, is_given)])
        self.table(["Inputs", "", ""], rows, left=(0, 1, 2), naming=2)

    def _wrapped(self, text: str, label: str = "") -> str:
        return textwrap.fill(
            text,
            self.width,
            initial_indent=label,
            subsequent_indent=" " * len(label),
            break_long_words=False,
            break_on_hyphens=False,
        )


def _source(scenario: Scenario, key: str, is_given: bool) -> str:
    if key in assumed_keys(scenario):
        return "assumed"
    if is_given:
        return ""
    if key == "threshold_w" and threshold_follows(inputs_of(scenario)):
        return "from the harvester"
    return "default"


def _input_text(key: str, value: Any) -> str:
    if key == "harvester":
        return f"a curve of {len(value):,} points"
    text = units.shown(key, value, 4 if units.unit_of(key) == "W" else 6, typed=True)
    if key == "wavelength_m":
        return f"{text} ({units.shown('frequency_hz', SPEED_OF_LIGHT_M_PER_S / value, typed=True)})"
    if unit := _DECIBEL_UNITS.get(PARAMETERS[key].kind):
        return f"{text} ({units.trimmed(decibels(value), 4)} {unit})" if value else text
    return f"{units.trimmed(100 * value)}%" if PARAMETERS[key].kind == "share" else text
