"""Changes laid over settings, where two ways to state one setting replace each other.

Settings are dictionaries with the keys of a `Scenario`. Flags over a file, a sweep's values over both, and
`Scenario.replace` all go through `with_changes`.
"""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.carrier import CARRIER_KEYS, LINK_KEYS, carrier_hz
from adwpt_cli.core.counts import same_setting
from adwpt_cli.core.threshold import displaced_threshold_keys

Settings = dict[str, Any]


def with_changes(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> Settings:
    kept = without(settings, _displaced_keys(settings, changes))
    if changes.get("sigma") is not None and carrier_hz(settings):  # a sigma does not tell the frequency
        kept["carrier_hz"] = carrier_hz(settings)
    if kept.get("assumed"):  # a value that is given is not assumed, even if it is the same
        kept["assumed"] = tuple((key, value) for key, value in kept["assumed"] if key not in changes)
    if kept.get("with_walls") is False and "alpha" in changes:  # it is no longer the law that was fitted
        del kept["with_walls"]
    return {**kept, **changes}


def without(settings: Mapping[str, Any], keys: Collection[str]) -> Settings:
    return {key: value for key, value in settings.items() if key not in keys}


def _displaced_keys(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> set[str]:
    given = {key for key, value in changes.items() if value is not None}
    displaced = same_setting(given) - given
    displaced.update(displaced_threshold_keys(settings, changes))
    if changes.keys() & set(LINK_KEYS):
        displaced.update(CARRIER_KEYS)
    if "elevation_width_deg" in changes.keys() - given:  # with no pattern, there is nothing to tilt
        displaced.add("downtilt_deg")
    return displaced
