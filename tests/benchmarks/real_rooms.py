"""Prints how a room's share and the formulas' compare with `site` on real sensors (docs/validation.md).

Run as: real_rooms.py FILE..., with one file of positions for each layout.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import adwpt_cli as adwpt

RADIO = adwpt.load_scenario(frequency="915MHz", alpha=2.2, shadowing=4, beacon_height=2, as_built=True)
BORDER_M, OMNI_SHARE = 0.5, 0.7


def level_places_m(path):
    sensors = adwpt.site(adwpt.Scenario(radius_m=0), path, beacon_grid_m=1000)["sensors"]
    places_m = np.array([(each["x_m"], each["y_m"]) for each in sensors])
    return places_m - places_m.min(axis=0) + BORDER_M


def room_around(places_m, beacons):
    """Its threshold leaves 70% active with omnidirectional beacons."""
    room = RADIO.replace(floor_m=places_m.max(axis=0) + BORDER_M, beacon_count=beacons, sensor_count=len(places_m))
    power_w = adwpt.size(room.replace(radius_m=0), target_active=OMNI_SHARE)["beacon_power_w"]
    return room.replace(threshold_w=room.threshold_w / power_w)


def true_share(room, places_m, beacons, radius_m):
    """With no radius, at the best one for these very sensors."""
    lines = [f"{each['x_m']},{each['y_m']},{each['z_m']},{each['rotation_deg']}" for each in beacons]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "beacons.csv")
        path.write_text("\n".join(["x,y,z,rotation", *lines]))
        return adwpt.site(room.replace(radius_m=radius_m), places_m, path)["active_probability"]


found = []
print("| Layout | Beacons | True | The room | By the walls | The formulas | The room's radius loses |")
for path in sys.argv[1:]:
    places_m = level_places_m(path)
    for count in (4, 12):
        room = room_around(places_m, count)
        counted = adwpt.optimize_active(room)
        formulas = adwpt.optimize_active(room.replace(beacon_count=None))
        true, best = (true_share(room, places_m, counted["beacons"], each_m) for each_m in (counted["radius_m"], None))
        shares = [
            true,
            counted["active_probability"],
            counted["wall_active_probability"],
            formulas["active_probability"],
        ]
        found.append([*shares, max(best - true, 0)])
        cells = " | ".join(f"{each:.0%}" for each in shares)
        print(f"| {Path(path).stem} | {count} | {cells} | {100 * found[-1][-1]:.1f} |", flush=True)

true, counted, by_the_walls, formulas, losses = 100 * np.array(found).T
for name, shares in (("The room", counted), ("The formulas", formulas), ("By the walls", by_the_walls)):
    errors = shares - true
    print(f"{name} errs by {errors.min():.1f} to {errors.max():.1f} points, of mean size {np.abs(errors).mean():.1f}")
print(f"The room, less by the walls: {min(counted - by_the_walls):.0f} to {max(counted - by_the_walls):.0f}")
print(f"The room's radius loses a median of {np.median(losses):.1f} points, and {losses.max():.1f} at most")
