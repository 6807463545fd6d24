"""How many beacons deliver each amount of power: the jump measure of the compound Poisson sum."""

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.field import Field

_GAUSS_OFFSET = 0.5 / 3**0.5


class Contributions:
    """Expected numbers of beacons by the size y of their contribution, in units of `unit_w`.

    Beacons inside the reference distance make atoms. The rest have the density δ c y^(-δ-1), with
    δ = 2/α and a level c that is constant between `edges`.
    """

    def __init__(self, field: Field, unit_w: float) -> None:
        near, far = field.gains.near, field.gains.far
        near_peaks, far_peaks = (gains.values * (field.unit_power_w / unit_w) for gains in (near, far))
        near_rates, far_rates = (gains.weights * field.beacons_per_area for gains in (near, far))
        self.delta = 2 / field.alpha
        self.blur = field.gains.blur

        far_levels = far_rates * far_peaks**self.delta
        if field.near_area <= 1:
            sizes = np.concatenate([near_peaks, far_peaks])
            rates = np.concatenate([near_rates * field.near_area, far_rates * (1 - field.near_area)])
            edges, drops = far_peaks, far_levels
        else:
            sizes, rates = near_peaks, near_rates
            falloff = field.near_area ** (-field.alpha / 2)
            near_levels = near_rates * near_peaks**self.delta
            edges = np.concatenate([near_peaks, near_peaks * falloff, far_peaks * falloff])
            drops = np.concatenate([near_levels, -near_levels, far_levels])

        self.atom_sizes, self.atom_rates = _pooled(sizes, rates)
        edges, drops = _pooled(edges, drops)
        self.edges = np.append(0.0, edges)
        # Summed from the top, so that the rare strong gains keep their digits.
        self.levels = np.append(np.maximum(np.cumsum(drops[::-1])[::-1], 0.0), 0.0)

    def cumulant_below(self, order: int, cuts: Floats) -> Floats:
        """Σ y^order over the contributions y ≤ cut, for each cut."""
        power = order - self.delta
        at_edges = self.edges**power
        to_edge = np.append(0.0, np.cumsum(self.levels[:-1] * (at_edges[1:] - at_edges[:-1])))
        piece = np.searchsorted(self.edges, cuts, "right") - 1
        spread = to_edge[piece] + self.levels[piece] * (cuts**power - at_edges[piece])
        atoms = np.append(0.0, np.cumsum(self.atom_rates * self.atom_sizes**order))
        total: Floats = spread * (self.delta / power) + atoms[np.searchsorted(self.atom_sizes, cuts, "right")]
        return total

    def rate_above(self, cut: float) -> float:
        """The expected number of contributions y > cut."""
        tails = np.maximum(self.edges, cut) ** -self.delta
        spread = np.sum(self.levels[:-1] * (tails[:-1] - tails[1:]))
        return float(spread + self.atom_rates[self.atom_sizes > cut].sum())

    def as_points(self, mesh: Floats) -> tuple[Floats, Floats]:
        """Sizes and rates of points that stand for the contributions in (mesh[0], mesh[-1]].

        Atoms stay as they are; each smooth piece of the density becomes two Gauss-Legendre points.
        """
        low, high = mesh[0], mesh[-1]
        ends = np.sort(np.concatenate([mesh, self.edges[(self.edges > low) & (self.edges < high)]]))
        widths = ends[1:] - ends[:-1]
        middles = ends[:-1] + widths / 2
        scales = self.levels[np.searchsorted(self.edges, middles) - 1] * widths * (self.delta / 2)
        sizes = np.array([middles - _GAUSS_OFFSET * widths, middles + _GAUSS_OFFSET * widths])
        rates = scales * sizes ** (-1 - self.delta)
        atoms = (self.atom_sizes > low) & (self.atom_sizes <= high)
        return np.append(sizes, self.atom_sizes[atoms]), np.append(rates, self.atom_rates[atoms])


def _pooled(sizes: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    """Distinct sizes in order, each with the sum of its amounts."""
    order = np.argsort(sizes)
    sizes = sizes[order]
    starts = np.flatnonzero(np.append(True, sizes[1:] > sizes[:-1]))
    return sizes[starts], np.add.reduceat(amounts[order], starts)
