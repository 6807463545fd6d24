"""A saved result's inputs under other flags: which of them must change, and which may no longer fit."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from adwpt_cli.core.as_built import ASSUMED_FROM, assumed_values
from adwpt_cli.core.carrier import LINK_KEYS, carrier_hz, tuned_hz
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.layering import Settings, without
from adwpt_cli.core.scenario import DEFAULTS, PARAMETERS
from adwpt_cli.core.threshold import displaced_threshold_keys
from adwpt_cli.inputs.scenarios.harvester import FREQUENCY_GAP
from adwpt_cli.inputs.scenarios.saved_result import SavedResult


class CarriedOver:
    """The `settings` of a saved result, as they hold under the `typed` ones and the inputs that a sweep varies."""

    def __init__(
        self, saved: SavedResult, settings: Mapping[str, Any], typed: Mapping[str, Any], varied: Collection[str] = ()
    ) -> None:
        self._name = saved.name
        self._assumed = saved.assumed
        self._saved = settings
        self._typed = typed
        self._varied = varied
        self._settled = {*typed, *varied}
        self._now = {**DEFAULTS, **settings, **typed}
        self._old_reference_m = settings.get("reference_distance_m", DEFAULTS["reference_distance_m"])

    def settings(self) -> Settings:
        settings = {**self._saved, "assumed": self._assumed}
        if moved_sigma := self._moved_sigma():
            settings["sigma"] = moved_sigma
        if self._typed.get("as_built"):  # which assumes them anew
            return without(settings, dict(self._assumed or ()))
        return settings

    def warnings(self, ignored: Collection[str] = ()) -> list[CodedWarning]:
        """`ignored` has the inputs that the question does not use."""
        return [*self._sigma_warnings(), *self._harvester_warnings(), *self._assumed_warnings(ignored)]

    @property
    def _keeps_sigma(self) -> bool:
        return "sigma" in self._saved and not self._settled & set(LINK_KEYS)

    def _moved_sigma(self) -> float | None:
        """A sigma is the path gain at the reference distance. At another one, the same law has another sigma."""
        new_reference_m = self._now["reference_distance_m"]
        if not self._keeps_sigma or new_reference_m == self._old_reference_m:
            return None
        sigma = self._saved["sigma"] * (self._old_reference_m / new_reference_m) ** self._now["alpha"]
        return PARAMETERS["sigma"].number(sigma)

    def _sigma_warnings(self) -> Iterator[CodedWarning]:
        if moved_sigma := self._moved_sigma():
            outcome = (
                f"became {moved_sigma:.4g} at {self._now['reference_distance_m']:g} m, which keeps the same law; "
                "give --sigma to set another"
            )
        elif self._keeps_sigma and "reference_distance_m" in self._varied:
            outcome = "stays the same for every varied one"
        else:
            return
        yield CodedWarning(
            "saved_figure_not_used",
            f"{self._name}: its sigma is the path gain at a reference distance of {self._old_reference_m:g} m, "
            f"and {outcome}",
        )

    def _harvester_warnings(self) -> Iterator[CodedWarning]:
        replaced = {*self._typed, *displaced_threshold_keys(self._saved, self._typed)}
        keeps_curve = "harvester" in self._saved and "harvester" not in replaced
        new_hz = carrier_hz(self._typed)
        if not keeps_curve or new_hz is None:
            return
        old_hz = tuned_hz(self._saved)
        if old_hz is None:
            made_for = "may be for another band"
        elif abs(old_hz / new_hz - 1) > FREQUENCY_GAP:
            made_for = f"was chosen at {old_hz / 1e6:.4g} MHz"
        else:
            return
        yield CodedWarning(
            "harvester_frequency_differs",
            f"{self._name}: its harvester's curve {made_for}, and a harvester is tuned to its band",
            f"for {new_hz / 1e6:.4g} MHz, give --harvester FILE again",
        )

    def _assumed_warnings(self, ignored: Collection[str]) -> Iterator[CodedWarning]:
        """An assumed value stays marked, so each later command that uses it says this again."""
        if self._typed.get("as_built"):
            return
        usual = assumed_values(self._now["sectors"], self._now["shadowing_db"])
        for key, value in self._assumed or ():
            is_replaced = key in self._settled or ASSUMED_FROM.get(key) in self._varied
            if value != usual[key] and not is_replaced and key not in ignored:
                yield CodedWarning(
                    "assumed_value_kept",
                    f"{self._name}: its --{PARAMETERS[key].name} of {value:.4g} was assumed for other inputs, and "
                    "was kept",
                    f"to assume {usual[key]:.4g} for these, add --as-built",
                )
