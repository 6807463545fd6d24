"""One site at its radii, with the groups of figures that results are put together from."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from adwpt_cli.core.allocation import ideal_gains
from adwpt_cli.core.arrays import Flags, Floats, Progress, no_progress
from adwpt_cli.core.beacon_power import power_to_set_figures, power_to_set_w, unsteered_eirp_w
from adwpt_cli.core.derived import has_errors, is_random, terms_left_out
from adwpt_cli.core.design_at_limit import limit_power_figures, omni_at_limit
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
        self._links = links
        self._scenario = links.scenario
        states, self._best = site_states(links, [radii_m, 0.0, other_radius_m])
        self.state, self._omni, self._other = states
        self._has_own_radii = np.ndim(radii_m) > 0
        self._fits_side_figures = work_of_a_draw(links) <= MAX_SIDE_LINKS
        is_drawn = has_errors(self._scenario)
        self._tally = tallied(links, radii_m, for_each_sensor=True, progress=progress) if is_drawn else None
        self._chances = self._tally.chances if self._tally else sensor_chances(links, self.state)
        self._share = float(self._chances.mean())
        self._peak_gain = links.antenna.peak_gain(self.state.levels)
        self.peak_eirp_w = peak_eirp_w(self._scenario, self._peak_gain)

    def score_figures(self) -> Figures:
        links = self._links
        scenario = self._scenario
        values: Figures = {"sensor_count": links.sensor_count, "beacon_count": links.beacon_count}
        values |= _scores(self.state, self._share)
        values |= {f"omni_{key}": score for key, score in self._omni_scores.items()}
        values |= self._at_limit_figures() | power_to_set_figures(scenario, is_lit=bool(self.state.counts.any()))
        return values | {
            "active_share_low": self._low_share(),
            "as_built_active_probability": self._as_built_share(),
            "installation_count": len(self._tally.shares) if self._tally else None,
            "keep_out_m": keep_out_m(scenario, self.peak_eirp_w),
        }

    def _at_limit_figures(self) -> Figures:
        scenario = self._scenario
        at_limit = omni_at_limit(scenario)
        if at_limit is None:
            return {}
        eirp_w = unsteered_eirp_w(at_limit)
        share = active_share(self._links, 0.0, boost=eirp_w / unsteered_eirp_w(scenario))
        figures = {"omni_at_limit_active_probability": share, "omni_at_limit_keep_out_m": keep_out_m(scenario, eirp_w)}
        return figures | limit_power_figures(scenario)

    @cached_property
    def _omni_scores(self) -> Figures:
        is_steered = self.state.radii_m.any()
        return _scores(self._omni, active_share(self._links, 0.0) if is_steered else self._share)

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
        assumed = terms_left_out(self._scenario)
        if not assumed:
            return self._share
        built = Links(self._links.layout, self._scenario.replace(**assumed))
        return active_share(built, self.state.radii_m) if self._fits_side_figures else None

    def node_figures(self, own_columns: Callable[[Floats], dict[str, Floats]] | None) -> Figures:
        received = {"power_w": self.state.power_w, "active": self.state.active, "active_probability": self._chances}
        return {"sensors": _rows(self._links.layout.sensors, received), "beacons": self._beacon_rows(own_columns)}

    def _beacon_rows(self, own_columns: Callable[[Floats], dict[str, Floats]] | None) -> list[Figures]:
        beacons = self._links.layout.beacons
        own = own_columns(beacons.positions_m[:, :2]) if own_columns else {}
        rows = _rows(beacons, own | {"rotation_deg": beacons.rotations_deg, "charging_radius_m": self.state.radii_m})
        are_lit = ideal_gains(self._scenario, self.state.counts) > 0
        gains = self._links.antenna.middle_gains(self.state.levels).tolist()
        counts = self.state.counts.tolist()
        shares_without = self._shares_without()
        for index, row in enumerate(rows):
            rotation_deg = row["rotation_deg"]
            row["omnidirectional"] = not any(counts[index])
            row["lit_sectors"] = _lit_sectors(rotation_deg, are_lit[index], gains[index], counts[index])
            row["share_without"] = shares_without[index]
            row["beacon_power_w"] = power_to_set_w(self._scenario, is_lit=not row["omnidirectional"])
            row["sector_0_bearing_deg"] = _bearing_deg(rotation_deg + 180 / self._scenario.sectors)
            if self._scenario.elevation_width_deg:
                row["downtilt_deg"] = self._scenario.downtilt_deg or 0.0
        return rows

    def _shares_without(self) -> list[float | None]:
        if not self._fits_side_figures:
            return [None] * self._links.beacon_count
        return [self._share * kept for kept in kept_without_each(self._links, self.state.radii_m).tolist()]

    def warnings(self, values: Figures) -> Iterator[CodedWarning]:
        scenario = self._scenario
        yield from self._distant_beacons()
        yield from self._too_few_draws()
        path_gain = self._best_path_gain()
        yield from link_exceeds_sent(scenario, self._peak_gain, path_gain)
        beam_w = unit_power_w(scenario) * path_gain * scenario.sectors
        yield from threshold_out_of_reach(scenario, max(float(self.state.power_w.max()), beam_w))
        strong = values.get("omni_at_limit_active_probability", 0)
        if strong - values["active_probability"] >= NEGLIGIBLE_GAIN:
            yield omni_at_limit_does_better(scenario, f"keep {strong:.1%} of sensors active{on_paper(values)}")

    def _best_path_gain(self) -> float:
        """Return the gain of the shortest link, or with a pattern, of the strongest one."""
        if self._scenario.elevation_width_deg:
            return float(self._best.strongest_w.max()) / unit_power_w(self._scenario)
        return float(path_gains(self._scenario, self._best.nearest_m).max())

    def _distant_beacons(self) -> Iterator[CodedWarning]:
        """Beacons that lie well outside the site usually come from a typo or from another origin."""
        layout = self._links.layout
        nearest_m = self._best.nearest_m
        diagonal_m = math.hypot(*layout.sensors.extent_m)
        distant = np.flatnonzero(nearest_m > max(diagonal_m, _DISTANT_M))
        if len(distant):
            yield CodedWarning(
                "beacons_far_from_sensors",
                f"{len(distant):,} of {len(layout.beacons):,} beacons are far from every sensor: "
                f"{quoted(layout.beacons.ids[distant[0]])} is {nearest_m[distant[0]]:,.0f} m from the nearest",
                "check that both files share one origin, one unit and one level for heights",
            )

    def _too_few_draws(self) -> Iterator[CodedWarning]:
        tally = self._tally
        if tally and (tally.chance_error > CHANCE_ERROR or tally.share_error > SHARE_ERROR):
            yield CodedWarning(
                "accuracy_not_reached",
                f"a site this large is drawn only {len(tally.shares):,} times, so the share has a standard error of "
                f"{tally.share_error:.4f}, and a sensor's chance one of up to {tally.chance_error:.2f}",
            )


def _scores(state: SiteState, share: float) -> Figures:
    return {
        "active_count": int(state.active.sum()),
        "mean_power_w": float(state.power_w.mean()),
        "min_power_w": float(state.power_w.min()),
        "active_probability": share,
    }


def _rows(nodes: Nodes, columns: dict[str, Any]) -> list[Figures]:
    x_m, y_m, z_m = nodes.positions_m.T.tolist()
    lists = {"id": nodes.ids, "x_m": x_m, "y_m": y_m, "z_m": z_m if nodes.has_heights else [None] * len(nodes)}
    lists |= {key: values.tolist() for key, values in columns.items()}
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _bearing_deg(angle_deg: float) -> float:
    """A compass bearing counts clockwise from north, while rotations and sectors count anticlockwise from east."""
    return round((90 - angle_deg) % 360, 9) % 360


def _lit_sectors(rotation_deg: float, is_lit: Flags, gains: list[float], counts: list[int]) -> list[Figures]:
    """Of one beacon. The arguments have an entry for each of its sectors."""
    rows = []
    for sector in np.flatnonzero(is_lit).tolist():
        first_edge_deg = rotation_deg + 360 * sector / len(gains)
        last_edge_deg = rotation_deg + 360 * (sector + 1) / len(gains)
        rows.append(
            {
                "sector": sector,
                "gain": gains[sector],
                "sensor_count": counts[sector],
                "bearing_from_deg": _bearing_deg(last_edge_deg),
                "bearing_to_deg": _bearing_deg(first_edge_deg) or 360.0,
            }
        )
    return rows
