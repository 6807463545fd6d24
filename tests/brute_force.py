"""A site's powers by plain sums and plain drawing, sharing no code with adwpt."""

import functools
import math

import numpy as np


def elevation_level(scenario, drop_m, distance_m):
    if scenario.elevation_width_deg is None:
        return 1
    off_deg = np.degrees(np.arcsin(drop_m / distance_m)) - (scenario.downtilt_deg or 0)
    return np.maximum(10 ** (-1.2 * (off_deg / scenario.elevation_width_deg) ** 2), max(scenario.side_lobe, 0.01))


@functools.cache
def unsteered_gain(scenario):
    """A datasheet's gain is that of one beam. Without one, the mean over the sphere is 1."""
    if scenario.tx_gain:
        n, lobe = scenario.sectors, scenario.side_lobe
        return scenario.tx_gain / (pattern(scenario, 0) if scenario.beamwidth_deg else n / (1 + (n - 1) * lobe))
    return 1 / float(np.mean(elevation_level(scenario, np.arange(-1 + 1e-5, 1, 2e-5), 1)))


def unsteered_eirp_w(scenario):
    return min(scenario.beacon_power_w * unsteered_gain(scenario), scenario.max_eirp_w or math.inf)


def brute_force(scenario, sensors, beacons, rotations, radii_m):
    """Each sensor's power. Rounding to nine places settles the ties of whole-number layouts."""
    n, powers_w, eirp_w = scenario.sectors, [0.0] * len(sensors), unsteered_eirp_w(scenario)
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
            path *= elevation_level(scenario, beacon[2] - sensor[2], math.dist(sensor, beacon))
            powers_w[index] += scenario.sigma * min(eirp_w * gains[sector], scenario.max_eirp_w or math.inf) * path
    return powers_w


def plan_powers_w(scenario, values):
    """From the rows of a result."""
    sensors, beacons = (
        [[row[key] or 0 for key in ("x_m", "y_m", "z_m")] for row in values[kind]] for kind in ("sensors", "beacons")
    )
    setups = ([row[key] for row in values["beacons"]] for key in ("rotation_deg", "charging_radius_m"))
    return brute_force(scenario, sensors, beacons, *setups)


def pattern(scenario, off_deg):
    """A soft beam's gain, whose mean over the circle comes from a plain sum."""

    def shape(angle_deg):
        return np.maximum(
            10 ** (-1.2 * (((angle_deg + 180) % 360 - 180) / scenario.beamwidth_deg) ** 2), scenario.side_lobe
        )

    return shape(off_deg) / shape(np.arange(0.005, 360, 0.01)).mean()


def drawn_activity(scenario, sensors, beacons, draws, seed=1, link_gains=1.0):
    """Whether each sensor is active, by installation. `beacons` has rows of x, y, z, rotation and radius."""
    rng, n, sensors, beacons = np.random.default_rng(seed), scenario.sectors, np.array(sensors), np.array(beacons)
    limit, slip = (scenario.max_eirp_w or np.inf) / unsteered_eirp_w(scenario), scenario.position_error_m or 0
    sigma = scenario.sigma or (scenario.wavelength_m / 4 / np.pi) ** 2
    placed, total = sensors + rng.normal(0, slip, (draws, *sensors.shape)), 0
    for (*place, rotation, radius), walled in zip(
        beacons, np.broadcast_to(link_gains, (len(beacons), len(sensors))), strict=True
    ):
        apart = placed - rng.normal(place, slip, (draws, 1, 3))
        distance = np.linalg.norm(apart, axis=2)
        aim = rng.normal(rotation, scenario.aim_error_deg or 0, (draws, 1))
        angle = (np.degrees(np.arctan2(apart[..., 1], apart[..., 0])) - aim) % 360
        found = distance * rng.lognormal(0, scenario.range_error or 0, distance.shape) <= radius
        sector = (angle * n // 360).astype(int) % n
        counts = np.stack([(found & (sector == k)).sum(axis=1) for k in range(n)], axis=1)
        claims = {"uniform": counts > 0, "robust": counts, "greedy": np.eye(n)[counts.argmax(axis=1)]}[
            scenario.allocation
        ]
        shares = claims / np.maximum(claims.sum(axis=1, keepdims=True), 1)
        if scenario.beamwidth_deg:
            shares = np.minimum(shares, limit / pattern(scenario, 0))
            gain = sum(shares[:, k, None] * pattern(scenario, angle - (k + 0.5) * 360 / n) for k in range(n))
        else:
            leak = n * scenario.side_lobe / (1 + (n - 1) * scenario.side_lobe)
            gain = (1 - leak) * n * np.take_along_axis(shares, sector, axis=1) + leak
        gain = np.where(counts.any(axis=1, keepdims=True), np.minimum(gain, limit), 1)
        spread = scenario.shadowing_db * np.log(10) / 10
        shadow = rng.lognormal(-(spread**2) / 2, spread, distance.shape)
        gain = gain * elevation_level(scenario, -apart[..., 2], distance)
        total = total + gain * walled * shadow * np.maximum(distance, 1) ** -scenario.alpha
    own = (scenario.sensor_spread_db or 0) * np.log(10) / 10
    total = total * rng.lognormal(-(own**2) / 2, own, total.shape)
    return total * unsteered_eirp_w(scenario) * sigma / 10 ** (scenario.margin_db / 10) >= scenario.threshold_w


def drawn_plan(result, draws, **more):
    """The same, from the rows of a result."""
    sensors = [[row[key] or 0 for key in ("x_m", "y_m", "z_m")] for row in result["sensors"]]
    keys = ("x_m", "y_m", "z_m", "rotation_deg", "charging_radius_m")
    return drawn_activity(
        result.scenario, sensors, [[row[key] or 0 for key in keys] for row in result["beacons"]], draws, **more
    )


def wall_loss_db(walls, beacon, sensor):
    """A plain loop over rows of x1, y1, x2, y2, loss and height."""
    (x, y, z), length, crossings = beacon, math.dist(beacon[:2], sensor[:2]), []
    dx, dy, dz = (end - start for start, end in zip(beacon, sensor, strict=True))
    for x1, y1, x2, y2, loss, height in walls:
        ex, ey = x2 - x1, y2 - y1
        if abs(across := dx * ey - dy * ex) > 1e-12:
            t, u = ((x1 - x) * ey - (y1 - y) * ex) / across, ((x1 - x) * dy - (y1 - y) * dx) / across
            if 0 <= t <= 1 and -1e-9 <= u <= 1 + 1e-9 and z + t * dz < height:
                crossings.append((t * length, loss))
        for node, place in ((beacon, 0), (sensor, length)):
            u = min(max(((node[0] - x1) * ex + (node[1] - y1) * ey) / (ex * ex + ey * ey), 0), 1)
            if math.dist(node[:2], (x1 + u * ex, y1 + u * ey)) <= 0.02 and node[2] < height:
                crossings.append((place, loss))
    groups = []
    for place, loss in sorted(crossing for crossing in crossings if crossing[1]):
        if groups and place <= groups[-1][0] + 0.5 + 1e-9:
            groups[-1][1] = max(groups[-1][1], loss)
        else:
            groups.append([place, loss])
    return sum(loss for _, loss in groups)
