"""How many beacons deliver each amount of power: the jump measure of the compound Poisson sum."""

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.poisson.field import Field

ORDERS = np.arange(1, 7)[:, None]
"""In a dense field every pass sums all beacons by these cumulants, so four would leave an unseen error."""
MAX_CUT = 2.0
"""In thresholds. No cumulant is asked for past the top of the lattice, which is lower."""
_GAUSS_OFFSET = 0.5 / 3**0.5
"""The two Gauss-Legendre points lie this share of a piece's width from its middle."""


class Contributions:
    """Expected numbers of beacons by the size y of their contribution, in units of `unit_w`.

    Beacons inside the reference distance make atoms. The rest have the density δ c y^(-δ-1), with
    δ = 2/α and a level c that is constant between `edges`.

    To see why, take beacons of one gain, at the rate λ per unit of the area u. They deliver
    y = peak × u^(-1/δ), so λ (peak/y)^δ of them deliver more than y: they add λ peak^δ to the level, over the
    range of y that their range of u covers.
    """

    def __init__(self, field: Field, unit_w: float) -> None:
        near = field.gains.near
        far = field.gains.far
        near_peaks, far_peaks = (gains.values * (field.unit_power_w / unit_w) for gains in (near, far))
        near_rates, far_rates = (gains.weights * field.beacons_per_area for gains in (near, far))
        self.delta = 2 / field.alpha
        self.blur = field.gains.blur

        far_levels = far_rates * far_peaks**self.delta
        flat_start, flat_end = min(field.start_area, 1.0), min(field.near_area, 1.0)
        sizes = np.concatenate([near_peaks, far_peaks])
        rates = np.concatenate([near_rates * (flat_end - flat_start), far_rates * (1 - flat_end)])
        first_falloff, falloff = (max(area, 1.0) ** (-field.alpha / 2) for area in (field.start_area, field.near_area))
        edges = far_peaks * falloff
        drops = far_levels
        if falloff < first_falloff:
            near_levels = near_rates * near_peaks**self.delta
            edges = np.concatenate([near_peaks * first_falloff, near_peaks * falloff, edges])
            drops = np.concatenate([near_levels, -near_levels, drops])

        self.atom_sizes, self.atom_rates = _pooled(sizes[rates > 0], rates[rates > 0])
        edges, drops = _pooled(edges, drops)
        self.drops = drops
        """By how much the level falls at each edge but the first."""
        self.edges = np.append(0.0, edges)
        # Summed from the top, so that the rare strong gains keep their digits.
        self.levels = np.append(np.maximum(np.cumsum(drops[::-1])[::-1], 0.0), 0.0)

        # Past the cap nothing is ever summed, and the high powers would overflow.
        self._at_edges = np.minimum(self.edges, MAX_CUT) ** (ORDERS - self.delta)
        self._to_edge = _running_sums(self.levels[:-1] * (self._at_edges[:, 1:] - self._at_edges[:, :-1]))
        self._to_atom = _running_sums(self.atom_rates * np.minimum(self.atom_sizes, MAX_CUT) ** ORDERS)

    def cumulants_below(self, cuts: Floats, highest_order: int = len(ORDERS)) -> tuple[Floats, Floats]:
        """Σ y^n over the contributions y ≤ cut, from the density and from the atoms.

        Each has a row for every n from 1, and a column for every cut. One piece of the density gives
        ∫ y^n δ c y^(-δ-1) dy = c δ y^(n-δ) / (n - δ), between its ends.
        """
        piece = np.searchsorted(self.edges, cuts, "right") - 1
        powers = ORDERS - self.delta
        spread = self._to_edge[:, piece] + self.levels[piece] * (cuts**powers - self._at_edges[:, piece])
        atoms = self._to_atom[:, np.searchsorted(self.atom_sizes, cuts, "right")]
        return (spread * (self.delta / powers))[:highest_order], atoms[:highest_order]

    def rate_above(self, cut: float) -> float:
        """The expected number of contributions y > cut. A piece from a to b holds c (a^-δ - b^-δ)."""
        tails = np.maximum(self.edges, cut) ** -self.delta
        spread = np.sum(self.levels[:-1] * (tails[:-1] - tails[1:]))
        return float(spread + self.atom_rates[self.atom_sizes > cut].sum())

    def atoms_between(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Sizes and rates of the atoms in (low, high]."""
        atoms = slice(*np.searchsorted(self.atom_sizes, (low, high), "right"))
        return self.atom_sizes[atoms], self.atom_rates[atoms]

    def density_as_points(self, mesh: Floats) -> tuple[Floats, Floats]:
        """Sizes and rates of two Gauss-Legendre points for each smooth piece of the density on the mesh."""
        low, high = mesh[0], mesh[-1]
        ends = np.sort(np.concatenate([mesh, self.edges[(self.edges > low) & (self.edges < high)]]))
        sizes, weights = gauss_points(ends)
        levels = self.levels[np.searchsorted(self.edges, ends[:-1], "right") - 1]
        return sizes.ravel(), (self.delta * levels * weights * sizes ** (-1 - self.delta)).ravel()


def gauss_points(ends: Floats) -> tuple[Floats, Floats]:
    """Two rows of Gauss-Legendre points, with a column for each piece between the ends, and their weights."""
    widths = ends[1:] - ends[:-1]
    middles = ends[:-1] + widths / 2
    return np.array([middles - _GAUSS_OFFSET * widths, middles + _GAUSS_OFFSET * widths]), widths / 2


def _running_sums(terms: Floats) -> Floats:
    sums = np.zeros((len(terms), terms.shape[1] + 1))
    np.cumsum(terms, axis=1, out=sums[:, 1:])
    return sums


def _pooled(sizes: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    """Distinct sizes in order, each with the sum of its amounts."""
    order = np.argsort(sizes)
    sizes = sizes[order]
    starts = np.flatnonzero(np.diff(sizes, prepend=-1.0) > 0)
    return sizes[starts], np.add.reduceat(amounts[order], starts)
