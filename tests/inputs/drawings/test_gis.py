"""GIS and CAD files, written here by GDAL itself or by hand."""

import struct
import sys

import pyogrio.raw
import pytest
from conftest import ROOT
from pytest import approx
from samples import GRID, point, write_points, zipped

from adwpt_cli import BadInputError
from adwpt_cli.inputs.drawings import layers

KML = (ROOT / "tests/data/cases/points.kml").read_text()
PLACES_FT = [(987000, 210000), (987030, 210000), (987000, 210060)]


def size(outcome):
    return [outcome.result["sensor_file"][key] for key in ("count", "extent_x_m", "extent_y_m")]


def test_a_shapefile_loose_or_zipped_and_the_list_in_its_own_map(adwpt, tmp_path):
    path = write_points(tmp_path / "hall.shp", [point(*each) for each in PLACES_FT])
    archive = zipped(
        tmp_path / "all.zip", {f"export/{each.name}": each.read_bytes() for each in tmp_path.glob("hall.*")}
    )
    for outcome in (adwpt(GRID, path), adwpt(GRID, archive)):
        assert size(outcome) == approx([3, 9.144, 18.288], abs=0.01)
        assert [outcome.result["beacons"][0][key] for key in ("drawing_x", "drawing_y")] == approx(
            [987015, 210030], abs=0.02
        )
    path.with_suffix(".shx").unlink()
    assert "its .shx file is missing" in adwpt(GRID, path).refusal


def test_several_layers_are_asked_about_and_other_shapes_are_said(adwpt, tmp_path):
    path = write_points(tmp_path / "hall.gpkg", [point(*each) for each in PLACES_FT], layer="Tags")
    write_points(path, [point(*PLACES_FT[0])], layer="Beacons")
    write_points(path, [struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)], "LineString", layer="Walls")
    assert "'Tags', 'Beacons'; choose with --where 'layer=Tags'" in adwpt(GRID, path).refusal
    result = adwpt("site --json --alpha 2 --where layer=Tags", path, "--beacons", path).result
    assert (result["sensor_count"], result["beacon_count"]) == (3, 1)
    assert "Left out: 1 'LineString'. Read the layer 'Tags', and left out 'Beacons'." in " ".join(
        result["sensor_file"]["notes"]
    )


def test_a_kmz_and_a_kml_in_utf_16(adwpt, tmp_path):
    for content in (zipped(tmp_path / "a.kmz", {"doc.kml": KML, "icon.png": "x"}).read_bytes(), KML.encode("utf-16")):
        assert size(adwpt(GRID, "-", stdin=content)) == approx([2, 15.88, 13.34], abs=0.01)


@pytest.mark.parametrize("line_end", ["\n", "  \r"])
def test_a_drawing_has_a_unit_and_blocks_but_its_labels_are_no_nodes(adwpt, line_end):
    header = "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC "
    block = "0 SECTION 2 BLOCKS 0 BLOCK 8 0 2 TAG 10 0 20 0 0 CIRCLE 8 0 10 0 20 0 40 50 0 ENDBLK 0 ENDSEC "
    nodes = "0 INSERT 8 RF 2 TAG 10 1000 20 0 30 1500 0 INSERT 8 RF 2 TAG 10 4000 20 2000 30 1500 "
    text = f"{header}{block}0 SECTION 2 ENTITIES {nodes}0 TEXT 8 RF 10 9000 20 9000 40 1 1 label 0 ENDSEC 0 EOF "
    outcome = adwpt(GRID, "-", stdin=text.replace(" ", line_end))
    assert (size(outcome), outcome.result["sensors"][0]["z_m"]) == (approx([2, 3, 2]), 1.5)
    assert "Left out: 1 'Text'" in outcome.result["sensor_file"]["notes"][0]


def test_no_other_driver_opens_a_file(adwpt, saved):
    other = saved("x,y\n1,2\n3,4", "other.csv")
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        '<GeometryField encoding="PointFromColumns" x="x" y="y"/></OGRVRTLayer></OGRVRTDataSource>'
    )
    assert len(pyogrio.raw.read(str(saved(pointer, "plain.vrt")))[2]) == 2
    assert "XML" in adwpt(GRID, "-", stdin='<?xml version="1.0"?>' + pointer).refusal
    with pytest.raises(BadInputError, match="cannot be read"):
        layers.layers_of(layers.GisFiles("gpx", {"gpx": pointer.encode()}), "file")


def test_limits_and_a_missing_extra(adwpt, monkeypatch):
    monkeypatch.setattr(layers, "MAX_FEATURES", 1)
    for name in ("points.kml", "points.gpx"):
        assert "limit of 1 features" in adwpt(GRID, ROOT / "tests/data/cases" / name).refusal
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert (
        'is KML, and reading that needs pyogrio; in your clone of adwpt, run: pip install ".[gis]"'
        in adwpt(GRID, "-", stdin=KML).refusal
    )
