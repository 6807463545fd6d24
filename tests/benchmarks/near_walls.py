"""Prints how far the formulas lie below the simulation on floors, at several radii (docs/validation.md)."""

from pathlib import Path

import numpy as np

import adwpt_cli as adwpt

WAREHOUSE = Path(__file__).parents[2] / "examples/warehouse.toml"
IDEAL = {"elevation_width": "none", "max_eirp": "4W"}
AT_RANDOM = IDEAL | {"beacon_density": "300/ha", "sensor_density": "500/ha", "sensor_spread": "none"}
CHANGES = {
    "None: 60 × 40 m": {},
    "Greedy": {"allocation": "greedy"},
    "Robust": {"allocation": "robust"},
    "Level, no shadowing or side lobes, 100 beacons/ha": {
        "beacon_height": "level",
        "sensor_height": "level",
        "shadowing": 0,
        "side_lobe": 0,
        "beacon_density": "100/ha",
    },
    "200 × 130 m": {"floor": "200x130"},
    "100 × 4 m, α = 2": {"floor": "100x4", "alpha": 2},
    "15 × 10 m, α = 1.8": {"floor": "15x10", "alpha": 1.8},
}
RADII_M = (4, 6, 8, 10, 13, 16, 20, 30)
CHOICES = {
    "alpha": (1.8, 2, 2.5, 3),
    "beacon_density_per_m2": (0.01, 0.02, 0.05),
    "sensor_density_per_m2": (0.02, 0.05, 0.2),
    "sectors": (2, 4, 8),
    "allocation": ("uniform", "greedy", "robust"),
    "shadowing_db": (0, 4),
    "max_eirp_w": (None, 2, 4),
    "beacon_height_m": (None, 3),
    "floor_m": [(width_m, depth_m) for width_m in (10, 20, 30, 60, 100) for depth_m in (4, 10, 20, 40)],
}


def gap(result):
    return 100 * (result["active_probability"] - result["model_active_probability"])


for name, changes in CHANGES.items():
    room = adwpt.load_scenario(WAREHOUSE, **AT_RANDOM | changes)
    samples = 300_000 if room.floor_m[0] > 100 else 1_000_000
    best = adwpt.simulate(room, samples=samples, seed=1)
    others = (adwpt.simulate(room.replace(radius_m=each_m), samples=samples // 2, seed=1) for each_m in RADII_M)
    widest = max(others, key=gap)
    print(
        f"| {name} | {best['radius_m']:.2f} m | {best['model_active_probability']:.1%} | "
        f"{best['active_probability']:.1%} | {best['mean_power_w'] / best['model_mean_power_w']:.2f} | "
        f"{gap(widest):.1f} at {widest['radius_m']:g} m |",
        flush=True,
    )

rng, found = np.random.default_rng(0), {None: [], 10: [], 25: []}
for _ in range(100):
    room = adwpt.Scenario(wavelength_m=0.3276, **{key: each[rng.integers(len(each))] for key, each in CHOICES.items()})
    room = room.replace(threshold_w=adwpt.mean(room.replace(radius_m=0))["mean_power_w"] * rng.choice([0.2, 0.5, 1, 2]))
    for radius_m, results in found.items():
        results.append(adwpt.simulate(room.replace(radius_m=radius_m), samples=100_000, seed=1))
for radius_m, results in found.items():
    gaps, below = list(map(gap, results)), sum(gap(each) < -100 * each["active_probability_ci95"] for each in results)
    spread = f"median {np.median(gaps):.1f}, from {min(gaps):.1f} to {max(gaps):.1f} points"
    print(f"Random floors at radius {radius_m or 'best'}: {spread}; {below} simulations below the formulas")
