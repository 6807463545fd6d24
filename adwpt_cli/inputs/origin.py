"""Where a question's inputs came from, for the few rules that depend on it."""

from dataclasses import dataclass

from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.saved_result import SavedResult


@dataclass(frozen=True)
class Origin:
    typed: frozenset[str] = frozenset()
    """The keys that came from flags."""
    saved: SavedResult | None = None
    """The result that was given as the scenario."""

    @classmethod
    def in_python(cls, scenario: Scenario) -> "Origin":
        """A radius in the scenario counts as typed, and its heights as a scenario file's."""
        return cls(frozenset() if scenario.radius_m is None else frozenset({"radius_m"}))

    def is_inherited(self, key: str) -> bool:
        return self.saved is not None and key not in self.typed
