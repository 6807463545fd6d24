"""The speed targets, each measured beside its baseline in one run. Exits with 1 if any is missed.

Run it on an idle Unix machine, from a normal (not editable) install: python tests/benchmarks/run.py [PART...]
"""

import json
import os
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
ADWPT = str(Path(sysconfig.get_path("scripts")) / "adwpt")
BASELINES = [sys.executable, str(HERE / "baselines.py")]
EXAMPLES = HERE.parents[1] / "examples"
WAREHOUSE = EXAMPLES / "warehouse.toml"
RACKS = "--json --wavelength 0.3276 --alpha 2.5 --threshold 63uW --beacon-height 5 --max-eirp 4W --target-active 90%"
SHADOWED = "--shadowing 4dB --side-lobe 0.05"
NO_SPREAD = "--as-built --sensor-spread none"
IDEAL = "--elevation-width none --max-eirp 4W --max-power none"
"""Takes the antenna out of an example's scenario."""
PATTERN = "--elevation-width 65deg --downtilt 30deg"
UNREACHABLE = "--solve beacon-count --target-active 90% --threshold 1W"
"""No room has an answer for this, so the command must exit with 1."""
missed = []


def once(command):
    """Seconds, peak memory in MB, and output."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != (1 if UNREACHABLE in " ".join(command) else 0):
            sys.exit(f"failed: {command}")
        output.seek(0)
        return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read()


def side_by_side(*commands, rounds):
    """Each command's median seconds, peak MB and outputs. Taking turns spreads any drift over all of them."""
    runs = [[once(command) for command in commands] for _ in range(rounds)]
    columns = [list(zip(*each, strict=True)) for each in zip(*runs, strict=True)]
    return [(statistics.median(seconds), max(megabytes), outputs) for seconds, megabytes, outputs in columns]


def report(name, value, relation, target, detail=""):
    is_met = value <= target if relation == "<=" else value >= target
    missed.extend([] if is_met else [name])
    print(f"{name:<46}{value:8.2f} {relation} {target:<5}{'' if is_met else 'MISSED '}{detail}", flush=True)


def ratio(name, ours, theirs, relation, target):
    value = ours / theirs if relation == "<=" else theirs / ours
    report(name, value, relation, target, f"{ours:.3g} s against {theirs:.3g} s")


def adwpt(words):
    return [ADWPT, *words.split()]


def start_up():
    bare, shown = side_by_side([sys.executable, "-c", "import click"], adwpt("--help"), rounds=15)
    ratio("--help / import click", shown[0], bare[0], "<=", 2.5)
    imports, plain, robust, power, density = side_by_side(
        [sys.executable, "-c", "import numpy, scipy.optimize, click, rich.table"],
        adwpt("optimize-active --json"),
        adwpt("optimize-active --json --allocation robust"),
        adwpt("size --json --target-active 60%"),
        adwpt("size --json --target-active 90% --solve beacon-density"),
        rounds=7,
    )
    ratio("optimize-active / imports", plain[0], imports[0], "<=", 1.4)
    report("optimize-active, MB", plain[1], "<=", 200)
    for name, run in (("robust", robust), ("size for power", power), ("size for density", density)):
        ratio(f"{name} / optimize-active", run[0], plain[0], "<=", 3)


def floors():
    terms = "--beacon-height 3 --shadowing 4 --side-lobe -13dB --margin 1 --max-eirp 3W --frequency 915MHz --alpha 2.5"
    terms += " --beacon-density 300/ha --sensor-density 500/ha --threshold -12dBm --as-built --json"
    sizing = "size --target-active 90% --solve beacon-density"
    warehouse = f"--json --scenario {WAREHOUSE} {IDEAL} --beacon-density 300/ha --margin 1.3"
    cases = {
        "optimize-active, all terms": (f"optimize-active {terms} --floor 60x40m", 3),
        "the same, robust": (f"optimize-active {terms} --floor 60x40m --allocation robust", 3),
        "the same, endless": (f"optimize-active {terms}", 3),
        "size for density, all terms": (f"{sizing} {terms} --floor 60x40m", 8),
        "size for power, all terms": (f"size --target-active 80% {terms} --floor 60x40m", 8),
        "optimize-active, the warehouse": (f"optimize-active {warehouse}", 3),
        "size for density, the warehouse": (f"{sizing} {warehouse}", 8),
    }
    plain, *runs = side_by_side(
        adwpt("optimize-active --json"), *(adwpt(words) for words, _ in cases.values()), rounds=5
    )
    for (name, (_, target)), run in zip(cases.items(), runs, strict=True):
        ratio(f"{name} / plain", run[0], plain[0], "<=", target)
    report("all terms, MB", max(run[1] for run in runs), "<=", 300)


def rooms():
    cases = json.loads((HERE.parent / "data/reference-room.json").read_text())["cases"]
    inputs = {case["name"]: case["inputs"] for case in cases if case["name"] in ("warehouse", "shop")}
    inputs["tenfold"] = inputs["warehouse"] | {"floor_m": [200, 120], "beacon_count": 720, "sensor_count": 1200}
    sizing = "size --target-active 90% --solve beacon-count"
    targets = {
        f"{command.split()[0]}, the {name}": (f"{command} --json --scenario {{}}/{name}", target)
        for name in ("warehouse", "shop")
        for command, target in (("optimize-active", 4), ("compare-omni", 4), ("mean", 4), (sizing, 15))
    }
    for name in ("cold_room", "warehouse"):
        targets[f"size out of reach, {name}.toml"] = (f"size --scenario {EXAMPLES}/{name}.toml {UNREACHABLE}", 15)
    with tempfile.TemporaryDirectory() as folder:
        for name, each in inputs.items():
            Path(folder, name).write_text(json.dumps(each))
        plain, tenfold, *runs = side_by_side(
            adwpt("optimize-active --json"),
            adwpt(f"optimize-active --json --scenario {folder}/tenfold"),
            *(adwpt(words.format(folder)) for words, _ in targets.values()),
            rounds=5,
        )
    for (name, (_, target)), run in zip(targets.items(), runs, strict=True):
        ratio(f"{name} / plain", run[0], plain[0], "<=", target)
    ratio("ten times the warehouse / the warehouse", tenfold[0], runs[0][0], "<=", 10)
    report("rooms, MB", max(run[1] for run in (tenfold, *runs)), "<=", 1000)


def inversion():
    points, sweep = side_by_side(
        [sys.executable, str(HERE / "points.py")], adwpt("sweep ccdf --json --vary radius=0.01:6:1000"), rounds=3
    )
    exact_s, de_hoog_s = (statistics.median(float(each.split()[index]) for each in points[2]) for index in (0, 1))
    ratio("de Hoog / exact, a point", exact_s, de_hoog_s, ">=", 100)
    ratio("de Hoog / sweep ccdf, a row", sweep[0] / 1000, de_hoog_s, ">=", 50)


def simulation():
    dense, ours = side_by_side(
        [*BASELINES, "simulate", "150000"], adwpt("simulate --json --radius 1.5 --samples 6e6 --seed 1"), rounds=3
    )
    ratio("dense NumPy / simulate, a million samples", ours[0] / 6, dense[0] / 0.15, ">=", 20)
    report("simulate, MB", ours[1], "<=", 1000)


def site():
    with tempfile.TemporaryDirectory() as folder:
        for name, sensors in (("large", 10_000), ("small", 1000)):
            once([*BASELINES, "scatter", f"{folder}/{name}", str(sensors)])
        dense, large, small, shadowed = side_by_side(
            [*BASELINES, "site", f"{folder}/large"],
            *(
                adwpt(f"site --json {folder}/{n}-sensors.csv --beacons {folder}/{n}-beacons.csv {more}")
                for n, more in (("large", ""), ("small", ""), ("large", "--shadowing 4dB"))
            ),
            rounds=3,
        )
    ratio("site, 10,000 x 1,000 / one dense evaluation", large[0], statistics.median(map(float, dense[2])), "<=", 5)
    report("site, MB", large[1], "<=", 1000)
    ratio("site / a site with a tenth of each", large[0], small[0], "<=", 100)
    ratio("site with shadowing / without", shadowed[0], large[0], "<=", 10)
    report("site with shadowing, MB", shadowed[1], "<=", 1500)


def placing():
    with tempfile.TemporaryDirectory() as folder:
        racks, large = f"{folder}/racks.csv", f"{folder}/large.csv"
        once([*BASELINES, "racks", racks, "1", "1"])
        once([*BASELINES, "racks", large, "2", "5"])
        plain, sharp, shadowed = side_by_side(
            adwpt("optimize-active --json"),
            adwpt(f"place {racks} {RACKS}"),
            adwpt(f"place {racks} {RACKS} {SHADOWED}"),
            rounds=3,
        )
        (tenfold,) = side_by_side(adwpt(f"place {large} {RACKS}"), rounds=1)
        others = once([sys.executable, str(HERE / "layouts.py"), racks])[2].decode().strip()
    ratio("place, racks / optimize-active", sharp[0], plain[0], "<=", 20)
    ratio("the same with shadowing / optimize-active", shadowed[0], plain[0], "<=", 60)
    ratio("place, ten times the floor / racks", tenfold[0], sharp[0], "<=", 30)
    report("place, MB", max(run[1] for run in (sharp, shadowed, tenfold)), "<=", 2000)
    for name, run, most, more in (
        ("racks", sharp, 57, f", {others}"),
        ("shadowed", shadowed, 88, ""),
        ("tenfold", tenfold, 458, ""),
    ):
        report_beacons(name, run, most, more)


def building():
    with tempfile.TemporaryDirectory() as folder:
        racks, large, room = EXAMPLES / "racks.csv", f"{folder}/large.csv", Path(folder, "room.json")
        once([*BASELINES, "racks", large, "2", "5"])
        survey = HERE.parent / "data/cases/surveys/isotropic.csv"
        room.write_bytes(once(adwpt(f"fit {survey} --json --tx-power 10dBm --scenario {WAREHOUSE} {IDEAL}"))[2])
        flags, aim = f"--json --scenario {room} --margin 1.3dB", "--target-active 90%"
        plain, placed = side_by_side(adwpt("optimize-active --json"), adwpt(f"place {racks} {flags} {aim}"), rounds=3)
        (tenfold,) = side_by_side(adwpt(f"place {large} {flags} {aim}"), rounds=1)
        for name, run in (("plan", placed), ("tenfold", tenfold)):
            Path(folder, name).write_bytes(run[2][0])
        beside, checked, tenfold_checked = side_by_side(
            adwpt("optimize-active --json"),
            adwpt(f"site {racks} {flags} --beacons {folder}/plan"),
            adwpt(f"site {large} {flags} --beacons {folder}/tenfold"),
            rounds=3,
        )
        ratio("site as built / optimize-active", checked[0], beside[0], "<=", 6)
        ratio("place as built / optimize-active", placed[0], plain[0], "<=", 30)
        report("both, MB", max(checked[1], placed[1]), "<=", 1000)
        ratio("site as built, ten times the floor / racks", tenfold_checked[0], checked[0], "<=", 15)
        ratio("place as built, ten times the floor / racks", tenfold[0], placed[0], "<=", 15)
        report("both, MB", max(tenfold_checked[1], tenfold[1]), "<=", 2000)
        office = f"{EXAMPLES}/office_sensors.csv --scenario {EXAMPLES}/office.toml --walls {EXAMPLES}/office_walls.csv"
        for name, words, most in (
            ("fitted room, no margin", f"{racks} {flags} {aim} --margin 0", 56),
            ("office", f"{office} --outline {EXAMPLES}/office_outline.csv --json {aim} {IDEAL}", 15),
            ("fitted room, no spread", f"{racks} {flags} {aim} --margin 0 {NO_SPREAD}", 41),
            ("tenfold, no spread", f"{large} {flags} {aim} --margin 0 {NO_SPREAD}", 410),
            ("shadowed, no spread", f"{racks} {RACKS} {SHADOWED} {NO_SPREAD}", 91),
        ):
            report_beacons(name, side_by_side(adwpt(f"place {words}"), rounds=1)[0], most)


def patterns():
    """Each pair has the same unsteered EIRP and count of beacons. At α = 2, neither site has a Poisson row."""
    warehouse = f"--json --scenario {WAREHOUSE} --max-power none --max-eirp none"
    with tempfile.TemporaryDirectory() as folder:
        once([*BASELINES, "scatter", f"{folder}/large", "10000"])
        large = f"site {folder}/large-sensors.csv --beacons {folder}/large-beacons.csv --json --beacon-height 3"
        racks = EXAMPLES / "racks.csv"
        commands = {
            "a room": f"optimize-active {warehouse}",
            "site, 10,000 x 1,000": f"{large} --alpha 2",
            "site as built": f"site {racks} {warehouse} --beacon-grid 6 --alpha 2",
            "place": f"place {racks} --json --frequency 915MHz --alpha 2.5 --beacon-height 4.5 --count 40",
            "place as built": f"place {racks} {warehouse} --count 60",
        }
        for name, words in commands.items():
            ideal, real = side_by_side(
                adwpt(f"{words} --elevation-width none --beacon-power 2.1W"), adwpt(f"{words} {PATTERN}"), rounds=3
            )
            ratio(f"{name}, with a pattern / without", real[0], ideal[0], "<=", 1.25)


def walled():
    with tempfile.TemporaryDirectory() as folder:
        counts, command = (1000, 10_000), f"place {EXAMPLES / 'racks.csv'} {RACKS}"
        for count in counts:
            once([*BASELINES, "walls", f"{folder}/{count}", str(count)])
        bare, some, many = side_by_side(
            adwpt(command), *(adwpt(f"{command} --walls {folder}/{n}") for n in counts), rounds=1
        )
    ratio("place, 1,000 wall segments / none", some[0], bare[0], "<=", 2)
    ratio("place, 10,000 wall segments / none", many[0], bare[0], "<=", 10)
    report("place with walls, MB", max(some[1], many[1]), "<=", 2000)


def wall_files():
    with tempfile.TemporaryDirectory() as folder:
        once([*BASELINES, "campus", folder])
        for blocks in ("0", "4500"):
            once([*BASELINES, "drawing", f"{folder}/{blocks}", blocks])
        command = f"site {folder}/sensors --beacons {folder}/beacons --alpha 2 --radius 3 --json"
        bare, walls, outline = side_by_side(
            *(
                adwpt(f"{command} {more}")
                for more in ("", f"--wall-loss 1 --walls {folder}/walls", f"--outline {folder}/outline")
            ),
            rounds=3,
        )
        command = f"site {EXAMPLES}/racks.csv --beacon-grid 9 --alpha 2 --wall-kind wall=5 --json --walls {folder}"
        empty, furnished, open_fit, walled_fit = side_by_side(
            *(adwpt(f"{command}/{blocks}") for blocks in ("0", "4500")),
            *(adwpt(f"fit {folder}/survey --json {more}") for more in ("", f"--walls {folder}/walls")),
            rounds=3,
        )
    ratio("site, 400,000 sensors, 180 long walls / none", walls[0], bare[0], "<=", 10)
    ratio("the same, an 8,000-corner outline / none", outline[0], bare[0], "<=", 3)
    ratio("a drawing, 4,500 blocks of furniture / none", furnished[0], empty[0], "<=", 3)
    ratio("fit, a moving transmitter, 180 walls / none", walled_fit[0], open_fit[0], "<=", 3)
    report("all four, MB", max(run[1] for run in (walls, outline, furnished, walled_fit)), "<=", 2000)


def report_beacons(name, run, most, more=""):
    result = json.loads(run[2][0])["result"]
    others = ", ".join(f"{way} {result[f'{way}_beacon_count']}" for way in ("omni", "omni_at_limit", "grid"))
    report(f"beacons, {name}", result["beacon_count"], "<=", most, others + more)


if __name__ == "__main__":
    for part in (start_up, floors, rooms, inversion, simulation, site, placing, building, patterns, walled, wall_files):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
    sys.exit(bool(missed))
