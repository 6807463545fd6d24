"""Prints how plans and grids for the racks hold up under what they were not planned for (docs/validation.md)."""

import tempfile
from pathlib import Path

import numpy as np

import adwpt_cli as adwpt

EXAMPLES = Path(__file__).parents[2] / "examples"
SENSORS_M = np.loadtxt(EXAMPLES / "racks.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3))
WAREHOUSE = adwpt.load_scenario(EXAMPLES / "warehouse.toml")
IDEAL = WAREHOUSE.replace(elevation_width_deg=None, max_eirp_w=4)
ROOMS = {
    "The README's": adwpt.fit(EXAMPLES / "survey.csv", tx_power_w=0.01, scenario=WAREHOUSE).scenario.replace(
        margin_db=1.3
    ),
    "The benchmark's": IDEAL.replace(wavelength_m=0.3276, threshold_w=63e-6, beacon_height_m=5, side_lobe=0.05),
}
ERRORS = ("position_error_m", "aim_error_deg", "range_error")
EXACT = dict.fromkeys(("beamwidth_deg", *ERRORS))
ON_PAPER = EXACT | {"sensor_spread_db": None}
REMOVALS, RANDOM_FLOORS = 10, 20


def shares(scenario, beacons, path):
    keys = ("x_m", "y_m", "z_m", "rotation_deg", "charging_radius_m")
    np.savetxt(path, [[row[key] for key in keys] for row in beacons], delimiter=",", header=",".join(keys), comments="")
    doubled = scenario.replace(**{key: 2 * getattr(scenario, key) for key in ERRORS})
    wider = scenario.replace(beamwidth_deg=scenario.beamwidth_deg + 20)
    uneven = scenario.replace(sensor_spread_db=scenario.sensor_spread_db + 1)
    rng, kept = np.random.default_rng(1), round(0.9 * len(SENSORS_M))
    thinned = [adwpt.site(scenario, rng.permutation(SENSORS_M)[:kept], path) for _ in range(REMOVALS)]
    return [
        *(adwpt.site(each, SENSORS_M, path)["active_probability"] for each in (scenario, uneven, doubled, wider)),
        np.mean([each["active_probability"] for each in thinned]),
    ]


def racks(folder):
    for room, scenario in ROOMS.items():
        plan = adwpt.place(scenario, SENSORS_M, target_active=0.9)
        designs = {
            "`place`": plan,
            "Square grid": adwpt.site(scenario, SENSORS_M, beacon_grid_m=plan["grid_spacing_m"]),
            "`place`, on paper": adwpt.place(scenario.replace(**ON_PAPER), SENSORS_M, target_active=0.9),
        }
        for name, design in designs.items():
            figures = " | ".join(f"{each:.1%}" for each in shares(scenario, design["beacons"], f"{folder}/list.csv"))
            print(f"| {room} | {name} | {design['beacon_count']} | {figures} |", flush=True)


def random_floors():
    """What the formulas and `simulate` leave out: the warehouse at its best radius, with positions drawn at random."""
    scenario = IDEAL.replace(radius_m=adwpt.optimize_active(IDEAL.replace(beacon_count=None))["radius_m"])
    terms = {"with neither": EXACT, "with errors": {"beamwidth_deg": None}, "with soft beams": dict.fromkeys(ERRORS)}
    rng = np.random.default_rng(1)
    floors = [[rng.uniform(0, (60, 40), (count, 2)) for count in (120, 72)] for _ in range(RANDOM_FLOORS)]
    for name, unset in terms.items():
        share = np.mean([adwpt.site(scenario.replace(**unset), *floor)["active_probability"] for floor in floors])
        print(f"Random floors {name}: {share:.1%}", flush=True)


random_floors()
with tempfile.TemporaryDirectory() as scratch:
    racks(scratch)
