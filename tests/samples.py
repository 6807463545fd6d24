"""Invented position files, and the helpers that make and read them."""

import io
import json
import re
import struct
import zipfile

import numpy as np
import openpyxl
import pyogrio.raw
from pytest import approx

PLACES = [("007", 1.5, 2.25), ("3261E8", 12.75, 3.5), ("Café", 8.125, -4.5)]


CLEAN = "id,x,y\n007,1.5,2.25\n3261E8,12.75,3.5\nCafé,8.125,-4.5\n"


DEGREES = [("A", 7.84668, 47.99211), ("B", 7.84757, 47.99232), ("C", 7.84701, 47.99355)]


LAT_LON = "name,Latitude,Longitude\n" + "".join(f"{name},{lat},{lon}\n" for name, lon, lat in DEGREES)


SURVEY = "distance (m),RSSI (dBm)\n1,-31.5\n1.5,-37\n2.5,-36.25\n4,-47\n6.5,-45.5\n10,-56\n16,-55\n25,-64.5\n"
CURVE = "input (dBm),efficiency (%)\n-20,-0.5\n-10,20\n0,50\n10,4\n"
GRID = "site --json --alpha 2 --beacon-grid 50"


def places(outcome):
    return [(each["id"], approx(each["x_m"]), approx(each["y_m"])) for each in outcome.result["sensors"]]


def beacon_list(beacons):
    return "x,y,z,rotation,charging radius\n" + "".join(",".join(map(str, row)) + "\n" for row in beacons)


def floor(seed, sensors=25, beacons=4):
    """Sensors, and beacons with a rotation and a radius."""
    rng = np.random.default_rng(seed)
    setups = rng.uniform([0, 0, 2, 0, 2], [12, 9, 3, 360, 5], (beacons, 5))
    return rng.uniform(0, [12, 9, 1], (sensors, 3)), setups


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def as_bytes(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def geojson(points, **more):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Point", "coordinates": place}}
        for name, *place in points
    ]
    return json.dumps({"type": "FeatureCollection", "features": features} | more)


SAME_PLACES = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "a stray byte": b"Lager S\xfcd\n" + CLEAN.encode(),
    "crlf and blank rows": "\r\n" + CLEAN.replace("\n", "\r\n,,\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Survey of x, y\nFloor 2, 2026\n\n" + CLEAN,
    "comments": "# id x y\n" + CLEAN.partition("\n")[2].replace(",", " ") + "# the end\n",
    "two files joined": CLEAN.replace("3261E8", "id,x,y\n3261E8"),
    "no header": CLEAN.partition("\n")[2],
    "order, case and extras": (
        'Northing,accel_x,Sensor ID,EASTING\n2.25,"a, b",007,1.5\n3.5,,3261E8,12.75\n-4.5,9,Café,8.125'
    ),
    "units in the header": "id,X (cm),y_mm\n007,150,2250\n3261E8,1275,3500\nCafé,812.5,-4500",
    "a row of units": "id,x,y\n,cm,m\n007,150,2.25\n3261E8,1275,3.5\nCafé,812.5,-4.5",
    "units in the cells": CLEAN.replace("1.5", "150 cm").replace("-4.5", "−4.5m"),
    "json": json.dumps([{"Y": str(y), "x": x, "id": name} for name, x, y in PLACES]),
    "json, wrapped and nested": json.dumps(
        {"sensors": [{"id": n, "position": {"x": x, "y": y}} for n, x, y in PLACES]}
    ),
    "json lines": "\n".join(json.dumps({"id": name, "x": x, "y": y}) for name, x, y in PLACES),
    "xlsx": as_bytes(
        workbook(Notes=[["none"]], Floor=[["Survey"], [], [None, "ID", "X", "Y"], *([None, *p] for p in PLACES)])
    ),
    "xlsx with two lists": as_bytes(workbook(Beacons=[["x", "y"], [0, 0]], Sensors=[["id", "x", "y"], *PLACES])),
}


def rewritten(book, old, new):
    """A workbook's bytes with its first sheet's XML edited, for what openpyxl does not write."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_bytes(book))) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith("sheet1.xml"):
                content, count = re.subn(old, new, content)
                assert count
            target.writestr(name, content)
    return packed.getvalue()


def point(*place):
    return struct.pack("<BI2d", 1, 1, *place)


def write_points(path, shapes, kind="Point", crs="EPSG:2263", **more):
    names = np.array([f"n{index}" for index in range(len(shapes))], dtype=object)
    pyogrio.raw.write(str(path), np.array(shapes, dtype=object), [names], ["name"], geometry_type=kind, crs=crs, **more)
    return path


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def rows_text(rows, header="", separator=","):
    return "".join(f"{line}\n" for line in [header, *(separator.join(map(str, row)) for row in rows)] if line)


def formatted(rows, **formats):
    """A workbook, with a number format for each named column."""
    book = workbook(sheet=rows)
    for letter, number_format in formats.items():
        for cell in book["sheet"][letter][1:]:
            cell.number_format = number_format
    return as_bytes(book)
