"""One site at its radii, with the groups of figures that results are put together from."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from adwpt_cli.core import options
from adwpt_cli.core.allocation import ideal_gains
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.link import path_gains, peak_eirp_w, unit_power_w
from adwpt_cli.core.result import Caution
from adwpt_cli.core.scenario import Scenario, omni_at_limit
from adwpt_cli.core.site.beams import SiteState, sensor_chances, site_states
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import RADIUS_SLIP
from adwpt_cli.questions.common import cautions

Figures = dict[str, Any]

MAX_BEAMS = 2_000_000
_FRAGILE_LOSS = 0.1
_ONE_DB_LESS = 10**-0.1
_DISTANT_M = 50.0


def require_few_beams(scenario: Scenario, beacons: int) -> None:
    if beacons * scenario.sectors > MAX_BEAMS:
        raise BadInputError(
            f"{beacons:,} beacons of {scenario.sectors} sectors are past the limit of {MAX_BEAMS:,} "
            "sectors in all; use fewer of either"
        )


class SiteDesign:
    """`radii_m` is common, or has one for each beacon. `other_radius_m` is tried in the same pass."""

    def __init__(self, links: Links, radii_m: float | Floats, other_radius_m: float = 0.0) -> None:
        self._links, self._scenario = links, links.scenario
        slipped_m = [radii_m * (1 - RADIUS_SLIP), radii_m * (1 + RADIUS_SLIP)]
        states, self._nearest_m = site_states(links, [radii_m, 0.0, other_radius_m, *slipped_m])
        self.state, self._omni, self._other, *self._slipped = states
        self._chances = sensor_chances(links, self.state)

    @property
    def peak_eirp_w(self) -> float:
        return peak_eirp_w(self._scenario, float(self.state.gains.max()))

    def score_figures(self) -> Figures:
        links = self._links
        values: Figures = {"sensor_count": links.sensor_count, "beacon_count": links.beacon_count}
        values |= _scores(self.state, self._chances)
        values |= {f"omni_{key}": each for key, each in _scores(self._omni, sensor_chances(links, self._omni)).items()}
        if at_limit := omni_at_limit(self._scenario):
            boost = at_limit.beacon_power_w / self._scenario.beacon_power_w
            values["omni_at_limit_active_probability"] = float(sensor_chances(links, self._omni, boost).mean())
        return values

    def other_scores(self) -> Figures:
        return _scores(self._other, sensor_chances(self._links, self._other))

    def node_figures(self, own_columns: Callable[[Floats], dict[str, Floats]] | None) -> Figures:
        state, layout = self.state, self._links.layout
        received = {"power_w": state.power_w, "active": state.active, "active_probability": self._chances}
        own = own_columns(layout.beacons.positions_m[:, :2]) if own_columns else {}
        setups = {"rotation_deg": layout.beacons.rotations_deg, "charging_radius_m": state.radii_m}
        beacons = _rows(layout.beacons, own | setups)
        lit = ideal_gains(self._scenario, state.counts) > 0
        for row, is_lit, gains, counts in zip(beacons, lit, state.gains.tolist(), state.counts.tolist(), strict=True):
            row["omnidirectional"] = not any(counts)
            row["lit_sectors"] = [
                {"sector": k, "gain": gains[k], "sensor_count": counts[k]}
                | _bearings(row["rotation_deg"], k, len(gains))
                for k in np.flatnonzero(is_lit).tolist()
            ]
        return {"sensors": _rows(layout.sensors, received), "beacons": beacons}

    def warnings(self, values: Figures) -> list[Caution]:
        scenario = self._scenario
        path_gain = float(path_gains(scenario, self._nearest_m).max())
        beam_w = unit_power_w(scenario) * path_gain * scenario.sectors
        found = self._distant_beacons()
        found += cautions.link_exceeds_sent(scenario, float(self.state.gains.max()), path_gain)
        found += cautions.threshold_out_of_reach(scenario, max(float(self.state.power_w.max()), beam_w))
        strong = values.get("omni_at_limit_active_probability", 0)
        if strong - values["active_probability"] >= options.NEGLIGIBLE_GAIN:
            found += cautions.omni_at_limit_does_better(scenario, f"keep {strong:.1%} of sensors active")
        return found

    def fragility(self, advice: str) -> list[Caution]:
        share = float(self._chances.mean())
        if share <= _FRAGILE_LOSS:
            return []
        shares = {
            "1 dB less": float(sensor_chances(self._links, self.state, _ONE_DB_LESS).mean()),
            f"a radius {RADIUS_SLIP:.0%} off": min(
                float(sensor_chances(self._links, each).mean()) for each in self._slipped
            ),
        }
        falls = [
            f"to {each:.1%} with {cause}" for cause, each in shares.items() if share - each > _FRAGILE_LOSS + 1e-12
        ]
        message = f"the share falls from {share:.1%} {', and '.join(falls)}; {advice}"
        return [Caution("fragile_design", message)] if falls else []

    def _distant_beacons(self) -> list[Caution]:
        """Beacons that lie well outside the site usually come from a typo or from another origin."""
        layout = self._links.layout
        distant = np.flatnonzero(self._nearest_m > max(math.hypot(*layout.sensors.extent_m), _DISTANT_M))
        if not len(distant):
            return []
        message = (
            f"{len(distant):,} of {len(layout.beacons):,} beacons are far from every sensor: "
            f"{quoted(layout.beacons.ids[distant[0]])} is {self._nearest_m[distant[0]]:,.0f} m from the nearest; "
            "check that both files share one origin, one unit and one level for heights"
        )
        return [Caution("beacons_far_from_sensors", message)]


def _scores(state: SiteState, chances: Floats) -> Figures:
    scores = (int(state.active.sum()), float(state.power_w.mean()), float(state.power_w.min()))
    return dict(zip(options.SITE_SCORE_KEYS.values(), scores, strict=True)) | {
        "active_probability": float(chances.mean())
    }


def _rows(nodes: Nodes, columns: dict[str, Any]) -> list[Figures]:
    x_m, y_m, z_m = nodes.positions_m.T.tolist()
    lists = {"id": nodes.ids, "x_m": x_m, "y_m": y_m, "z_m": z_m if nodes.has_heights else [None] * len(nodes)}
    lists |= {key: values.tolist() for key, values in columns.items()}
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _bearings(rotation_deg: float, sector: int, sectors: int) -> Figures:
    """Compass bearings, clockwise from north, while sectors count anticlockwise from east."""
    start_deg, end_deg = (round(90 - rotation_deg - 360 * edge / sectors, 9) % 360 for edge in (sector + 1, sector))
    return {"bearing_from_deg": start_deg, "bearing_to_deg": end_deg or 360.0}
