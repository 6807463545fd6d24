"""The plain programs that the benchmark measures against. Run as: baselines.py NAME ARGUMENTS..."""

import sys
import time

import numpy as np

SECTORS, ALPHA = 4, 3.0
UNIT_POWER_W = (0.1 / (4 * np.pi)) ** 2


def dense_power_w(offsets_m, rotations, radius_m):
    """Uniform allocation over a full beacons × sensors matrix of offsets."""
    distance_m = np.hypot(*offsets_m)
    turns = (np.arctan2(offsets_m[1], offsets_m[0]) / (2 * np.pi) - rotations) % 1
    sector = (turns * SECTORS).astype(int) % SECTORS
    lit = np.zeros((len(sector), SECTORS), dtype=bool)
    beacon, sensor = np.nonzero(distance_m <= radius_m)
    lit[beacon, sector[beacon, sensor]] = True
    beams = lit.sum(axis=1, keepdims=True)
    gains = np.where(beams == 0, 1.0, lit * SECTORS / np.maximum(beams, 1))
    path = np.maximum(distance_m, 1) ** -ALPHA
    return UNIT_POWER_W * (np.take_along_axis(gains, sector, axis=1) * path).sum(axis=0)


def simulate(samples):
    """The default scenario at ρ = 1.5 m, on a 60 m torus."""
    rng, side_m, powers_w, count = np.random.default_rng(1), 60.0, [], 0
    while count < int(samples):
        beacons = rng.uniform(0, side_m, (2, rng.poisson(0.1 * side_m**2), 1))
        sensors = rng.uniform(0, side_m, (2, 1, rng.poisson(0.2 * side_m**2)))
        offsets_m = sensors - beacons
        offsets_m -= side_m * np.round(offsets_m / side_m)
        powers_w.append(dense_power_w(offsets_m, rng.random((beacons.shape[1], 1)), 1.5))
        count += len(powers_w[-1])
    print(count, np.concatenate(powers_w).mean())


def scatter(stem, sensors):
    """Writes a random site at 0.2 sensors per m², with a tenth as many beacons."""
    rng, side_m = np.random.default_rng(1), (int(sensors) / 0.2) ** 0.5
    for kind, count in (("sensors", int(sensors)), ("beacons", int(sensors) // 10)):
        np.savetxt(f"{stem}-{kind}.csv", rng.uniform(0, side_m, (count, 2)), "%.3f", ",", header="x,y", comments="")


def site(stem):
    """One radius on a site. Prints the seconds that the evaluation alone took."""
    sensors, beacons = (
        np.loadtxt(f"{stem}-{kind}.csv", delimiter=",", skiprows=1).T for kind in ("sensors", "beacons")
    )
    start = time.perf_counter()
    dense_power_w(sensors[:, None, :] - beacons[:, :, None], 0.0, 1.5)
    print(time.perf_counter() - start)


def racks(path, across, along):
    """Writes halls of 60 × 40 m side by side, each with ten racks of 30 sensors on three shelves."""
    rows = [
        (1 + 2 * x, 2 + 4 * y, (0.5, 1.2, 1.9)[x % 3]) for y in range(10 * int(along)) for x in range(30 * int(across))
    ]
    np.savetxt(path, rows, "%g", ",", header="x,y,z", comments="")


def walls(path, count):
    """Writes segments of 1 to 3 m at random over the racks' hall, whose losses add up to about 1 dB on a long link."""
    rng, count = np.random.default_rng(1), int(count)
    starts, runs = (
        rng.uniform(0, (60, 40), (count, 2)),
        rng.uniform(1, 3, count) * np.exp(2j * np.pi * rng.random(count)),
    )
    rows = np.column_stack(
        [starts, starts + np.column_stack([runs.real, runs.imag]), np.full(count, 30 / min(count, 2500))]
    )
    np.savetxt(path, rows, "%.4f", ",", header="x1,y1,x2,y2,loss (dB)", comments="")


def campus(folder):
    """Writes 400,000 sensors on 200 × 200 m with 4 beacons, 180 walls right across, and a jagged outline around."""
    rng, angles = np.random.default_rng(1), np.arange(8000) * 2 * np.pi / 8000
    across = [row for at in np.linspace(1, 199, 90) for row in ((at, 0, at + 0.5, 200), (0, at, 200, at + 0.5))]
    around = 100 + rng.uniform(145, 175, (8000, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    ends = rng.uniform(0, 200, (7000, 4))
    levels = -40 - 20 * np.log10(np.hypot(*(ends[:, :2] - ends[:, 2:]).T)) + rng.normal(0, 4, 7000)
    for name, header, rows in (
        ("sensors", "x,y", rng.uniform(0, 200, (400_000, 2))),
        ("beacons", "x,y", [(x, y) for x in (51, 151) for y in (51, 151)]),
        ("walls", "x1,y1,x2,y2", across),
        ("outline", "x,y", around),
        ("survey", "tx_x,tx_y,x,y,rssi", np.column_stack([ends, levels])),
    ):
        np.savetxt(f"{folder}/{name}", rows, "%.3f", ",", header=header, comments="")


def drawing(path, blocks):
    """Writes the racks' hall with a few walls, and so many blocks of 100 lines each on a layer of furniture."""
    import ezdxf

    document = ezdxf.new(units=6)
    space, desk = document.modelspace(), document.blocks.new("DESK")
    for x in range(0, 61, 10):
        space.add_line((x, 0), (x, 40), {"layer": "WALL"})
    for step in range(100):
        desk.add_line((0, step / 100), (1, step / 100))
    for number in range(int(blocks)):
        space.add_blockref("DESK", (number % 60, number / 120), {"layer": "FURNITURE"})
    document.saveas(path)


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (simulate, scatter, site, racks, walls, campus, drawing)}
    jobs[sys.argv[1]](*sys.argv[2:])
