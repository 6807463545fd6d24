"""The warning for a site's design that a little bad luck would undo."""

from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.result import on_paper
from adwpt_cli.core.scenario import BUILT_KEYS, is_random
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import RADIUS_SLIP
from adwpt_cli.core.site.shares import active_share
from adwpt_cli.questions.warnings import fragile_design, lost_as_built

_FRAGILE_LOSS, _WEAKER_DB = 0.1, 1.0


def site_fragility(
    links: Links, radii_m: float | Floats, values: Mapping[str, Any], *, is_searched: bool = False
) -> list[CodedWarning]:
    """The margin is a reserve, so it is spent before each loss."""
    scenario, share, causes = links.scenario, values["active_probability"], lost_as_built(values)
    if is_searched and not (causes or is_random(scenario) or scenario.margin_db):
        causes.append("with no --shadowing and no --margin, the search leaves sensors right at the threshold")
    if falls := _falls(links, radii_m, share):
        causes.append(f"the share{on_paper(values)} falls from {share:.1%} {', and '.join(falls)}")
    tried = ["range_error"] if values["as_built_active_probability"] is None else BUILT_KEYS
    margin = [f"--margin {_WEAKER_DB:g}dB"] if scenario.margin_db < _WEAKER_DB else []
    return fragile_design(scenario, causes, tried, *margin)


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
