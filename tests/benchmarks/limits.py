"""Each limit of the manual, passed by a little: it must be refused within 5 s under a 2 GB cap, in its own words.

Run it on an idle Linux machine: python tests/benchmarks/limits.py
"""

import io
import resource
import subprocess
import sys
import sysconfig
import tempfile
import time
import zipfile
from pathlib import Path

ADWPT = str(Path(sysconfig.get_path("scripts")) / "adwpt")
MB, MOST_SECONDS, MOST_BYTES = 2**20, 5, 2 * 2**30
SITE, PLACE = "site FILE --beacon-grid 1e6", "place FILE --count 1"
BLOCKS = "0\nSECTION\n2\nBLOCKS\n0\nBLOCK\n2\nB\n0\nENDBLK\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n"
WALLS = "site FEW --beacon-grid 99 --walls FILE"
DRAWN = f"{WALLS} --wall-kind A=1"
LINE, INSERT = "0\nLINE\n8\nA\n10\n0\n20\n0\n11\n1\n21\n1\n", "0\nINSERT\n8\nA\n2\nB\n"
POLYLINE = "0\nPOLYLINE\n8\nA\n66\n1\n" + "".join(f"0\nVERTEX\n10\n{n}\n20\n0\n" for n in range(30)) + "0\nSEQEND\n"


def drawing(block, entities):
    return BLOCKS.replace("0\nENDBLK", f"{block}0\nENDBLK") + entities + "0\nENDSEC\n0\nEOF\n"


def nodes(count):
    return "id,x,y\n" + "".join(f"n{index},{index % 1000}.25,{index // 1000}.5\n" for index in range(count))


def archive(member, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr(member, content)
    return packed.getvalue()


def wide(columns, rows, separator=","):
    return separator.join(["x", "y", *"a" * (columns - 2)]) + "\n" + (separator.join(["12"] * columns) + "\n") * rows


CASES = [
    ("mean --scenario FILE", lambda: "#" * (16 * MB + 1), "16 MB"),
    ("mean --scenario FILE", lambda: "a = 1\n" * 201, "200 lines"),
    ("mean --scenario FILE", lambda: "a = " + "1" * 2000, "2,000 characters"),
    ("mean --scenario FILE", lambda: b'{"schema_version": 1, "command": "site"' + b" " * (512 * MB), "512 MB"),
    ("mean --alpha " + "3" * 101, str, "100 characters"),
    ("mean --floor 99x99 --beacon-count 501 --sensor-count 100000", str, "50,000,000 pairs"),
    ("mean --floor 99x99 --beacon-count 1954 --sectors 1024", str, "2,000,000 sectors"),
    (SITE, lambda: bytes(64 * MB + 1), "64 MB"),
    (SITE, lambda: nodes(1_000_001), "1,000,000 sensors"),
    (SITE, lambda: "[" + '{"x":1,"y":2},' * 1_000_000 + '{"x":1,"y":2}]', "1,000,000 sensors"),
    ("fit FILE", lambda: "distance,rssi\n" + "1,-40\n" * 1_000_001, "1,000,000 readings"),
    (SITE, lambda: wide(1001, 2), "1,000 columns"),
    (SITE, lambda: wide(100, 200_001), "20,000,000 cells"),
    (SITE, lambda: wide(100, 200_001, " "), "20,000,000 cells"),
    (SITE, lambda: "a title\n" * 50 + nodes(2), "first 50 rows"),
    (SITE, lambda: "\n" * 2_000_001, "2,000,000 lines"),
    (SITE, lambda: "x,y\n" + "1" * 100_001, "100,000 characters"),
    (SITE, lambda: "[" + "{}," * 1_100_000 + "{}]", "1,100,000 objects"),
    (SITE, lambda: "[[" + "1," * 10_000_001 + "1]]", "10,000,000 values"),
    (SITE, lambda: archive("xl/a.xml", bytes(101 * MB)), "100 MB"),
    (SITE, lambda: archive("doc.kml", bytes(101 * MB)), "100 MB"),
    (SITE, lambda: archive("xl/a.xml", b"<c/>" * 2_000_001), "2,000,000 XML elements"),
    (SITE, lambda: "<kml>" + "<Placemark></Placemark>" * 100_001 + "</kml>", "100,000 features"),
    (
        SITE,
        lambda: "0\nSECTION\n2\nENTITIES\n" + "0\nPOINT\n8\nA\n10\n1\n20\n2\n" * 100_001 + "0\nENDSEC\n0\nEOF\n",
        "100,000 features",
    ),
    (
        SITE,
        lambda: drawing("", INSERT + "70\n400\n71\n400\n44\n1\n45\n1\n"),
        "100,000 features",
    ),
    ("mean --load 1uW --harvester FILE", lambda: "-10,20\n" * 10_001, "2 to 10,000"),
    ("mean --load 1uW --harvester FILE", lambda: "-10,20\n" * 1_000_000, "100,000 curve points"),
    ("site FEW --beacon-grid 99 --walls FILE", lambda: "x1,y1,x2,y2\n" + "0,0,1,1\n" * 100_001, "100,000 segments"),
    ("site FEW --beacon-grid 0.01 --wall-loss 1 --walls FILE", lambda: nodes(40_000), "wall segments"),
    ("site FEW --beacon-grid 99 --outline FILE", lambda: nodes(10_002), "10,000 segments"),
    (DRAWN, lambda: drawing("", LINE * 100_001), "100,000 segments"),
    (DRAWN, lambda: drawing(LINE * 100, INSERT * 4100), "100,000 segments"),
    (DRAWN, lambda: drawing(POLYLINE, INSERT * 4100), "100,000 segments"),
    ("site FEW --beacon-grid 99 --outline FILE", lambda: drawing("", LINE * 10_001), "10,000 segments"),
    (WALLS, lambda: "LINESTRING (" + "0 0, 1 1, " * 50_001 + "0 0)", "100,000 segments"),
    (WALLS, lambda: '{"type":"LineString","coordinates":[' + "[0,0],[1,1]," * 50_001 + "[0,0]]}", "100,000 segments"),
    (WALLS, lambda: nodes(100_002), "100,000 segments"),
    ("site FILE --beacons FEW --wall-loss 1 --walls FEW", lambda: nodes(400_000), "100,000,000"),
    ("site FEW --beacons FILE", lambda: nodes(100_001), "100,000 beacons"),
    ("site FILE --beacons FEW", lambda: nodes(1_000_000), "250,000,000 pairs"),
    ("site FILE --beacon-grid 50", lambda: nodes(1_000_000), "250,000,000 pairs"),
    ("site FEW --beacons FILE --sectors 1024", lambda: nodes(1954), "2,000,000 sectors"),
    (SITE, lambda: "x,y\n1,2e8", "1e+08"),
    (SITE, lambda: "lat,lon\n-4,-4\n4,4", "500 km"),
    ("site FEW --beacons FILE", lambda: "x,y\n0,9000", "far from every sensor"),
    (PLACE, lambda: nodes(10_001), "10,000 sensors"),
    ("place FEW --target-active 1 --beacons FILE", lambda: nodes(2001), "2,000 beacons"),
    ("place FEW --count 1 --mounts FILE", lambda: nodes(50_001), "50,000 mounts"),
    ("place FILE --count 1 --mount-spacing 0.1", lambda: nodes(10_000), "25,000 mounts"),
    ("sweep mean --vary radius=1:2:1000 --vary alpha=3:4:101", str, "100,000"),
    ("sweep mean --vary radius=1,2 --vary alpha=3:4:25 --plot FILE.png", str, "limit of 24"),
    ("simulate --radius 5000", str, "1e+08 pairs"),
]


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))


def is_refused_in_time(folder, words, content, expected):
    (folder / "FILE").write_bytes(content if isinstance(content, bytes) else content.encode())
    start = time.perf_counter()
    done = subprocess.run(
        [ADWPT, *words.split()], cwd=folder, capture_output=True, text=True, preexec_fn=cap_memory, check=False
    )
    seconds = time.perf_counter() - start
    is_met = done.returncode == 2 and expected in done.stderr and seconds <= MOST_SECONDS
    print(
        f"{words[:50]:<52}{expected:<24}{seconds:5.1f} s", "" if is_met else f"MISSED {done.stderr[-200:]}", flush=True
    )
    return is_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "FEW").write_text(nodes(251))
        met = [is_refused_in_time(Path(name), words, make(), expected) for words, make, expected in CASES]
    sys.exit(not all(met))
