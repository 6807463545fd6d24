"""The warning for a design that a little bad luck would undo.

Its advice names every flag whose absence can raise it, so that following the advice ends it.
"""

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import PARAMETERS, assumed_terms, is_random
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import RADIUS_SLIP
from adwpt_cli.core.site.shares import active_share

_FRAGILE_LOSS, _BUILT_LOSS = 0.1, 0.02
_WEAKER_DB = 1.0
_TYPED_AS = {"angle": "{:g}deg", "length": "{:g}m", "share": "{:.0%}"}


def fragility(
    links: Links, radii_m: float | Floats, share: float, as_built: float | None, *, is_searched: bool = False
) -> list[Caution]:
    """`as_built` is None where that figure is not given. The margin is a reserve, so it is spent before each loss."""
    scenario, causes = links.scenario, []
    if as_built is not None and share - as_built > _BUILT_LOSS:
        causes.append(f"real beams and usual errors cost {100 * (share - as_built):.0f} points of the share")
    elif is_searched and not (is_random(scenario) or scenario.margin_db):
        causes.append("with no --shadowing and no --margin, the search leaves sensors right at the threshold")
    if falls := _falls(links, radii_m, share):
        causes.append(f"the share falls from {share:.1%} {', and '.join(falls)}")
    if not causes:
        return []
    flags = [
        f"--{PARAMETERS[key].name} {_TYPED_AS[PARAMETERS[key].kind].format(value)}"
        for key, value in assumed_terms(scenario).items()
        if as_built is not None or key == "range_error"
    ]
    flags += [f"--margin {_WEAKER_DB:g}dB"] if scenario.margin_db < _WEAKER_DB else []
    return [Caution("fragile_design", f"{'; '.join(causes)}; to allow for that, add {' '.join(flags)}")]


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
