"""The contributions under shadowing, which multiplies each by a log-normal X.

An atom of size a becomes a log-normal bump. The density's level c(y), a sum of steps D × [y < e], becomes
Σ D E[X^δ; eX > y]. All that is needed of either follows from one partial moment:

    E[X^n; X ≤ x] = exp(n (n - 1) s²/2) Φ(ln x / s + (1/2 - n) s)
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from adwpt_cli.core.arrays import THREE_NORMALS, THREE_WEIGHTS, Floats, Ints
from adwpt_cli.core.link import shadow_factors, shadow_moment
from adwpt_cli.core.poisson.contributions import ORDERS, Contributions, gauss_points
from adwpt_cli.core.poisson.field import Field
from adwpt_cli.core.poisson.gains import BeaconGains, Gains

_LEAST_SMOOTH_SPREAD = 0.01
"""Below this, which is 0.04 dB, the bumps are too narrow for a grid, and three values of X stand for it."""
_STENCIL = np.arange(-3, 5)
_NODES_PER_SPREAD, _MAX_LOG_STEP = 6, 0.05
"""Interpolation on eight nodes this close is good to 1e-8 for a normal bump, and for y^6."""
_STENCIL_SCALES = np.array([np.prod([node - other for other in _STENCIL if other != node]) for node in _STENCIL])
_PIECES_PER_SPREAD = 10
"""Two Gauss points integrate a piece of a bump this narrow to 1e-7."""
_TAIL_DEVIATIONS = 9
_LEAST_SIZE = 1e-290


class ShadowedContributions:
    """Answers what `Contributions` does. Atoms and edges are first moved onto nodes that are even in ln y.

    All functions of their size are smooth, so that changes nothing, and it bounds the work for robust gains.
    """

    def __init__(self, plain: Contributions, spread: float) -> None:
        self.blur = plain.blur
        self._delta = plain.delta
        self._spread = spread
        self._step = min(spread / _NODES_PER_SPREAD, _MAX_LOG_STEP)
        self._atom_nodes, self._atom_rates = self._on_nodes(plain.atom_sizes, plain.atom_rates)
        self._edge_nodes, self._drops = self._on_nodes(plain.edges[1:], plain.drops)

    def cumulants_below(self, cuts: Floats, highest_order: int = len(ORDERS)) -> tuple[Floats, Floats]:
        """An atom gives E[(aX)^n; aX ≤ cut], and a step δ/(n - δ) × E[X^δ min(cut, eX)^(n-δ)]."""
        orders = ORDERS[:highest_order, :, None]
        log_cuts = np.log(cuts)[:, None]
        log_atoms = self._step * self._atom_nodes
        log_edges = self._step * self._edge_nodes
        atoms = np.exp(orders * log_atoms + self._log_moment_below(orders, log_cuts - log_atoms)) @ self._atom_rates
        powers = orders - self._delta
        short = np.exp(powers * log_edges + self._log_moment_below(orders, log_cuts - log_edges))
        past = np.exp(powers * log_cuts) * self._moment_above(self._delta, log_cuts - log_edges)
        smooth = np.maximum(atoms + self._delta / powers[..., 0] * ((short + past) @ self._drops), 0.0)
        return smooth, np.zeros_like(smooth)

    def rate_above(self, cut: float) -> float:
        """An atom gives P(aX > cut), and a step E[(cut/X)^-δ - e^-δ; eX > cut]."""
        log_edges = self._step * self._edge_nodes
        log_cut = math.log(cut)
        steps = cut**-self._delta * self._moment_above(self._delta, log_cut - log_edges)
        steps -= np.exp(-self._delta * log_edges) * self._moment_above(0, log_cut - log_edges)
        atoms = self._moment_above(0, log_cut - self._step * self._atom_nodes)
        return float(steps @ self._drops + atoms @ self._atom_rates)

    def atoms_between(self, low: float, high: float) -> tuple[Floats, Floats]:
        return np.empty(0), np.empty(0)

    def density_as_points(self, mesh: Floats) -> tuple[Floats, Floats]:
        """The density is computed on the nodes, and interpolated at the Gauss points."""
        pieces = math.ceil(math.log(mesh[-1] / mesh[0]) * _PIECES_PER_SPREAD / self._spread)
        sizes, weights = gauss_points(np.sort(np.append(mesh, np.geomspace(mesh[0], mesh[-1], pieces + 1)[1:-1])))
        nodes, shares = self._stencils(sizes.ravel())
        first = int(nodes.min())
        per_log = np.sum(self._density_per_log(first, int(nodes.max()))[nodes - first] * shares, axis=0)
        return sizes.ravel(), per_log * (weights / sizes).ravel()

    def _density_per_log(self, first: int, last: int) -> Floats:
        """Contributions per unit of ln y, on these nodes."""
        spread = self._spread
        step = self._step
        delta = self._delta
        reach = math.ceil((_TAIL_DEVIATIONS + spread) * spread / step)
        log_factors = step * np.arange(-reach, reach + 1)

        def convolved(nodes: Ints, amounts: Floats, kernel: Floats) -> Floats:
            near = (nodes >= first - reach) & (nodes <= last + reach)
            dense = np.bincount(nodes[near] - (first - reach), amounts[near], last - first + 2 * reach + 1)
            return np.convolve(dense, kernel, "valid")

        bump = np.exp(-((log_factors / spread + spread / 2) ** 2) / 2) / (spread * math.sqrt(math.tau))
        wanted = np.arange(first, last + 1)
        # Steps past the kernel's reach count in full.
        drops_above = np.append(np.cumsum(self._drops[::-1])[::-1], 0.0)
        levels = shadow_moment(spread, delta) * drops_above[np.searchsorted(self._edge_nodes, wanted + reach, "right")]
        levels += convolved(self._edge_nodes, self._drops, self._moment_above(delta, log_factors))
        from_steps: Floats = delta * np.exp(-delta * step * wanted) * levels
        return from_steps + convolved(self._atom_nodes, self._atom_rates, bump)

    def _log_moment_below(self, orders: Ints, log_ends: Floats) -> Floats:
        spread = self._spread
        logs: Floats = orders * (orders - 1) * spread**2 / 2 + log_ndtr(log_ends / spread + (0.5 - orders) * spread)
        return logs

    def _moment_above(self, order: float, log_ends: Floats) -> Floats:
        spread = self._spread
        moments: Floats = shadow_moment(spread, order) * ndtr((order - 0.5) * spread - log_ends / spread)
        return moments

    def _on_nodes(self, sizes: Floats, amounts: Floats) -> tuple[Ints, Floats]:
        nodes, shares = self._stencils(np.maximum(sizes, _LEAST_SIZE))
        distinct, index = np.unique(nodes.ravel(), return_inverse=True)
        return distinct, np.asarray(np.bincount(index, (shares * amounts).ravel()), float)

    def _stencils(self, sizes: Floats) -> tuple[Ints, Floats]:
        """The eight nodes around each size, and their Lagrange weights. Each size has a column."""
        places = np.log(sizes) / self._step
        nodes = np.floor(places).astype(np.intp) + _STENCIL[:, None]
        offsets = places - nodes
        offsets[offsets == 0] = _LEAST_SIZE  # on a node, the formula is 0/0
        return nodes, np.prod(offsets, axis=0) / (offsets * _STENCIL_SCALES[:, None])


AnyContributions = Contributions | ShadowedContributions


def contributions_of(field: Field, unit_w: float) -> AnyContributions:
    spread = field.shadow_spread
    if spread >= _LEAST_SMOOTH_SPREAD:
        return ShadowedContributions(Contributions(field, unit_w), spread)
    if spread:
        factors = shadow_factors(spread, np.array(THREE_NORMALS))
        near, far = (
            Gains(np.outer(each.values, factors).ravel(), np.outer(each.weights, THREE_WEIGHTS).ravel())
            for each in (field.gains.near, field.gains.far)
        )
        # The blur makes the error estimate answer for the steps that true shadowing would smooth.
        field = replace(field, gains=BeaconGains(near, far, max(field.gains.blur, spread)))
    return Contributions(field, unit_w)
