"""A site's powers in plain Python, sharing no code with adwpt."""

import math


def brute_force(scenario, sensors, beacons, rotations, radii_m):
    """Each sensor's power. Rounding to nine places settles the ties of whole-number layouts."""
    n, powers_w = scenario.sectors, [0.0] * len(sensors)
    radii_m = radii_m if isinstance(radii_m, list) else [radii_m] * len(beacons)
    for beacon, rotation, radius_m in zip(beacons, rotations, radii_m, strict=True):
        bearings = [math.degrees(math.atan2(y - beacon[1], x - beacon[0])) for x, y, _ in sensors]
        sectors = [
            0 if sensor[:2] == beacon[:2] else math.floor(round((bearing - rotation) * n / 360, 9)) % n
            for sensor, bearing in zip(sensors, bearings, strict=True)
        ]
        counts = [0] * n
        for sensor, sector in zip(sensors, sectors, strict=True):
            counts[sector] += radius_m > 0 and round(math.dist(sensor, beacon) - radius_m, 9) <= 0
        if not any(counts):
            gains = [1] * n
        elif scenario.allocation == "uniform":
            gains = [n * (count > 0) / (n - counts.count(0)) for count in counts]
        elif scenario.allocation == "greedy":
            gains = [n * (sector == counts.index(max(counts))) for sector in range(n)]
        else:
            gains = [n * count / sum(counts) for count in counts]
        leak = n * scenario.side_lobe / (1 + (n - 1) * scenario.side_lobe)
        gains = [gain + leak * (1 - gain) for gain in gains]
        for index, (sensor, sector) in enumerate(zip(sensors, sectors, strict=True)):
            path = max(math.dist(sensor, beacon), 1) ** -scenario.alpha
            powers_w[index] += scenario.sigma * min(gains[sector], scenario.max_eirp_w or n) * path
    return powers_w


def plan_powers_w(scenario, values):
    """From the rows of a result."""
    sensors, beacons = (
        [[row[key] or 0 for key in ("x_m", "y_m", "z_m")] for row in values[kind]] for kind in ("sensors", "beacons")
    )
    setups = ([row[key] for row in values["beacons"]] for key in ("rotation_deg", "charging_radius_m"))
    return brute_force(scenario, sensors, beacons, *setups)
