"""The warning for a design that a little bad luck would undo.

Its advice names every flag whose absence can raise it, so that following the advice ends it.
"""

from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.result import Caution, on_paper
from adwpt_cli.core.scenario import BUILT_KEYS, PARAMETERS, Scenario, assumed_keys, is_random, terms_left_out
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import RADIUS_SLIP
from adwpt_cli.core.site.shares import active_share

_FRAGILE_LOSS, _BUILT_LOSS = 0.1, 0.02
_WEAKER_DB = 1.0


def field_fragility(scenario: Scenario, values: Mapping[str, Any]) -> list[Caution]:
    return _warning(_lost_as_built(values), _flags_to_build(scenario, ["sensor_spread_db"]))


def site_fragility(
    links: Links, radii_m: float | Floats, values: Mapping[str, Any], *, is_searched: bool = False
) -> list[Caution]:
    """The margin is a reserve, so it is spent before each loss."""
    scenario, share, causes = links.scenario, values["active_probability"], _lost_as_built(values)
    if is_searched and not (causes or is_random(scenario) or scenario.margin_db):
        causes.append("with no --shadowing and no --margin, the search leaves sensors right at the threshold")
    if falls := _falls(links, radii_m, share):
        causes.append(f"the share{on_paper(values)} falls from {share:.1%} {', and '.join(falls)}")
    tried = ["range_error"] if values["as_built_active_probability"] is None else BUILT_KEYS
    margin = [f"--margin {_WEAKER_DB:g}dB"] if scenario.margin_db < _WEAKER_DB else []
    return _warning(causes, _flags_to_build(scenario, tried) + margin)


def _warning(causes: list[str], flags: list[str]) -> list[Caution]:
    message = f"{'; '.join(causes)}; to allow for that, add {' '.join(flags)}"
    return [Caution("fragile_design", message)] if causes else []


def _lost_as_built(values: Mapping[str, Any]) -> list[str]:
    share, as_built = values["active_probability"], values["as_built_active_probability"]
    if as_built is None or share - as_built <= _BUILT_LOSS:
        return []
    return [f"the share is {share:.1%} on paper, but {as_built:.1%} as built"]


def _flags_to_build(scenario: Scenario, keys: Collection[str]) -> list[str]:
    """Beside assumed terms, an unset one was typed as `none`, which wins over the switch."""
    flags = [f"--{PARAMETERS[key].name} {value:g}" for key, value in terms_left_out(scenario).items() if key in keys]
    return ["--as-built"] if flags and not assumed_keys(scenario) else flags


def _falls(links: Links, radii_m: float | Floats, share: float) -> list[str]:
    scenario, least = links.scenario, share - _FRAGILE_LOSS - 1e-12
    reserve, shares = 10 ** (scenario.margin_db / 10), {}
    if least > 0 and scenario.margin_db < _WEAKER_DB:
        shares[f"{_WEAKER_DB:g} dB less"] = active_share(links, radii_m, boost=reserve / 10 ** (_WEAKER_DB / 10))
    if least > 0 and scenario.range_error is None:
        shares[f"a radius {RADIUS_SLIP:.0%} off"] = min(
            active_share(links, radii_m * (1 + slip), boost=reserve, against=least)
            for slip in (-RADIUS_SLIP, RADIUS_SLIP)
        )
    return [f"to {fallen:.0%} with {cause}" for cause, fallen in shares.items() if fallen < least]
