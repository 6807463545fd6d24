"""One site at its radii, with the groups of figures that results are put together from."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.allocation import ideal_gains
from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.derived import has_errors, is_random, omni_at_limit, terms_left_out
from adwpt_cli.core.errors import CodedWarning, quoted
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.link import keep_out_m, path_gains, peak_eirp_w, unit_power_w
from adwpt_cli.core.result import Figures, on_paper
from adwpt_cli.core.site.beams import SiteState, sensor_chances, site_states
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.shares import (
    CHANCE_ERROR,
    MAX_SIDE_LINKS,
    SHARE_ERROR,
    active_share,
    kept_without_each,
    tallied,
    work_of_a_draw,
)
from adwpt_cli.questions.warnings import link_exceeds_sent, omni_at_limit_does_better, threshold_out_of_reach

_DISTANT_M = 50.0


class SiteDesign:
    """`radii_m` is common, or has one for each beacon. `other_radius_m` is tried in the same pass."""

    def __init__(
        self, links: Links, radii_m: float | Floats, other_radius_m: float = 0.0, progress: Progress = no_progress
    ) -> None:
        self._links, self._scenario = links, links.scenario
        (self.state, self._omni, self._other), self._nearest_m = site_states(links, [radii_m, 0.0, other_radius_m])
        self._has_own_radii = np.ndim(radii_m) > 0
        self._fits_side_figures = work_of_a_draw(links) <= MAX_SIDE_LINKS
        is_drawn = has_errors(self._scenario)
        self._tally = tallied(links, radii_m, for_each_sensor=True, progress=progress) if is_drawn else None
        self._chances = self._tally.chances if self._tally else sensor_chances(links, self.state)
        self._share = float(self._chances.mean())
        self._peak_gain = links.antenna.peak_gain(self.state.levels)
        self.peak_eirp_w = peak_eirp_w(self._scenario, self._peak_gain)

    def score_figures(self) -> Figures:
        links, scenario = self._links, self._scenario
        values: Figures = {"sensor_count": links.sensor_count, "beacon_count": links.beacon_count}
        values |= _scores(self.state, self._share)
        values |= {f"omni_{key}": score for key, score in self._omni_scores.items()}
        if at_limit := omni_at_limit(scenario):
            boost = at_limit.beacon_power_w / scenario.beacon_power_w
            values["omni_at_limit_active_probability"] = active_share(links, 0.0, boost=boost)
        return values | {
            "active_share_low": self._low_share(),
            "as_built_active_probability": self._as_built_share(),
            "installation_count": self._tally and len(self._tally.shares),
            "keep_out_m": keep_out_m(scenario, self.peak_eirp_w),
        }

    @cached_property
    def _omni_scores(self) -> Figures:
        return _scores(self._omni, active_share(self._links, 0.0) if self.state.radii_m.any() else self._share)

    def other_scores(self) -> Figures:
        radii_m = self._other.radii_m
        return _scores(self._other, active_share(self._links, radii_m)) if radii_m.any() else self._omni_scores

    def _low_share(self) -> float | None:
        if self._tally:
            return self._tally.low_share
        if not (is_random(self._scenario) and self._fits_side_figures):
            return None
        # The expected share settles at once under a sensor spread, long before the low one does.
        return tallied(self._links, self.state.radii_m, for_each_sensor=bool(self._scenario.sensor_spread_db)).low_share

    def _as_built_share(self) -> float | None:
        if not self._has_own_radii:
            return None
        if not (assumed := terms_left_out(self._scenario)):
            return self._share
        built = Links(self._links.layout, self._scenario.replace(**assumed))
        return active_share(built, self.state.radii_m) if self._fits_side_figures else None

    def node_figures(self, own_columns: Callable[[Floats], dict[str, Floats]] | None) -> Figures:
        state, layout = self.state, self._links.layout
        received = {"power_w": state.power_w, "active": state.active, "active_probability": self._chances}
        own = own_columns(layout.beacons.positions_m[:, :2]) if own_columns else {}
        setups = {"rotation_deg": layout.beacons.rotations_deg, "charging_radius_m": state.radii_m}
        beacons = _rows(layout.beacons, own | setups)
        lit = ideal_gains(self._scenario, state.counts) > 0
        middle_gains = self._links.antenna.middle_gains(state.levels).tolist()
        for row, is_lit, gains, counts in zip(beacons, lit, middle_gains, state.counts.tolist(), strict=True):
            row["omnidirectional"] = not any(counts)
            row["lit_sectors"] = [
                {"sector": k, "gain": gains[k], "sensor_count": counts[k]}
                | _bearings(row["rotation_deg"], k, len(gains))
                for k in np.flatnonzero(is_lit).tolist()
            ]
        for row, share in zip(beacons, self._shares_without(), strict=True):
            middle_deg = _bearing_deg(row["rotation_deg"] + 180 / self._scenario.sectors)
            row |= {"share_without": share, "beacon_power_w": self._scenario.beacon_power_w}
            row["sector_0_bearing_deg"] = middle_deg
        return {"sensors": _rows(layout.sensors, received), "beacons": beacons}

    def _shares_without(self) -> list[float | None]:
        if not self._fits_side_figures:
            return [None] * self._links.beacon_count
        return [self._share * kept for kept in kept_without_each(self._links, self.state.radii_m).tolist()]

    def warnings(self, values: Figures) -> Iterator[CodedWarning]:
        scenario, layout, tally = self._scenario, self._links.layout, self._tally
        # Beacons that lie well outside the site usually come from a typo or from another origin.
        if len(distant := np.flatnonzero(self._nearest_m > max(math.hypot(*layout.sensors.extent_m), _DISTANT_M))):
            message = (
                f"{len(distant):,} of {len(layout.beacons):,} beacons are far from every sensor: "
                f"{quoted(layout.beacons.ids[distant[0]])} is {self._nearest_m[distant[0]]:,.0f} m from the nearest; "
                "check that both files share one origin, one unit and one level for heights"
            )
            yield CodedWarning("beacons_far_from_sensors", message)
        if tally and (tally.chance_error > CHANCE_ERROR or tally.share_error > SHARE_ERROR):
            message = (
                f"a site this large is drawn only {len(tally.shares):,} times, so the share has a standard error of "
                f"{tally.share_error:.4f}, and a sensor's chance one of up to {tally.chance_error:.2f}"
            )
            yield CodedWarning("accuracy_not_reached", message)
        path_gain = float(path_gains(scenario, self._nearest_m).max())
        yield from link_exceeds_sent(scenario, self._peak_gain, path_gain)
        beam_w = unit_power_w(scenario) * path_gain * scenario.sectors
        yield from threshold_out_of_reach(scenario, max(float(self.state.power_w.max()), beam_w))
        strong = values.get("omni_at_limit_active_probability", 0)
        if strong - values["active_probability"] >= NEGLIGIBLE_GAIN:
            yield omni_at_limit_does_better(scenario, f"keep {strong:.1%} of sensors active{on_paper(values)}")


def _scores(state: SiteState, share: float) -> Figures:
    scores = (int(state.active.sum()), float(state.power_w.mean()), float(state.power_w.min()))
    return dict(zip(options.SITE_SCORE_KEYS.values(), scores, strict=True)) | {"active_probability": share}


def _rows(nodes: Nodes, columns: dict[str, Any]) -> list[Figures]:
    x_m, y_m, z_m = nodes.positions_m.T.tolist()
    lists = {"id": nodes.ids, "x_m": x_m, "y_m": y_m, "z_m": z_m if nodes.has_heights else [None] * len(nodes)}
    lists |= {key: values.tolist() for key, values in columns.items()}
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _bearing_deg(angle_deg: float) -> float:
    """A compass bearing counts clockwise from north, while rotations and sectors count anticlockwise from east."""
    return round((90 - angle_deg) % 360, 9) % 360


def _bearings(rotation_deg: float, sector: int, sectors: int) -> Figures:
    start_deg, end_deg = (_bearing_deg(rotation_deg + 360 * edge / sectors) for edge in (sector + 1, sector))
    return {"bearing_from_deg": start_deg, "bearing_to_deg": end_deg or 360.0}
