"""Damaged files: each gives a result or one line of refusal, never another exception."""

import json

import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from inputs.scenarios.test_scenario_file import TOML
from inputs.walls.test_wall_files import SAME_WALLS
from questions.survey.test_placed_surveys import SAME_SURVEY, TRANSMITTERS
from samples import CURVE, DEGREES, LAT_LON, SAME_PLACES, SURVEY, geojson, point, write_points, zipped

LINES = json.dumps({"features": [{"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [0, 9], [0, 0]]]}}]})
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"#',.-0159:;=[]e{|}\xb5\xff"),
    *(
        word.encode()
        for word in ("nan", "1e999", "null", "true", "x", "lat", "z", "(ft)", "°", "²", "\ufeff", "9" * 400)
    ),
]
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["Point", "MultiPoint", "mean", "1", ""]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(
                ["x", "y", "id", "type", "geometry", "coordinates", "features", "properties", "crs", "name", "inputs"]
            )
            | st.sampled_from(["result", "options", "command", "radius_m", "sectors", "schema_version"]),
            inner,
            max_size=4,
        )
    ),
)


@st.composite
def damaged(draw, samples):
    if draw(st.integers(0, 3)) == 0:
        return json.dumps(draw(JSON_VALUES)).encode()
    sample = draw(st.sampled_from(samples))
    data = bytearray(sample if isinstance(sample, bytes) else sample.encode())
    for _ in range(draw(st.integers(1, 4))):
        place = draw(st.integers(0, len(data)))
        data[place : place + draw(st.integers(0, 6))] = draw(st.sampled_from([b"", *PIECES]))
    return bytes(data)


def assert_answered_or_refused(outcome):
    assert outcome.result if outcome.code == 0 else outcome.refusal.rstrip("\n").isprintable()


@pytest.mark.slow
@settings(max_examples=300)
@given(data=damaged([TOML, '{"command": "mean", "inputs": {"sectors": 8, "alpha": 3.0}, "result": {"radius_m": 1}}']))
def test_scenario_files(adwpt, data):
    assert_answered_or_refused(adwpt("mean --json --radius 1 --scenario -", stdin=data))


@pytest.mark.slow
@settings(max_examples=500)
@given(data=damaged([*SAME_PLACES.values(), LAT_LON, geojson(DEGREES)]))
def test_position_files(adwpt, data):
    assert_answered_or_refused(adwpt("site - --json --alpha 2 --beacon-grid 1e7", stdin=data))


SURVEYS = [path.read_bytes() for path in sorted((ROOT / "tests/data/cases/surveys").glob("*.csv"))]


@pytest.mark.slow
@settings(max_examples=300)
@given(
    data=damaged([SURVEY, SURVEY.partition("\n")[2], SURVEY.replace("RSSI (dBm)", "loss").replace("-", ""), *SURVEYS])
)
def test_surveys(adwpt, data):
    assert_answered_or_refused(adwpt("fit - --json --tx-power 1", stdin=data))


@pytest.mark.slow
@settings(max_examples=200)
@given(data=damaged([CURVE, CURVE.partition("\n")[2], "freq,Pin (mW),Pout (uW)\n915,1,2\n915,3,40\n868,1,1"]))
def test_harvester_curves(adwpt, data):
    outcome = adwpt("mean --json --radius 1 --load 1uW --harvester -", stdin=data)
    if (outcome.code, "whole curve" in outcome.err) != (1, True):
        assert_answered_or_refused(outcome)


CASES = {path.name: path.read_bytes() for path in sorted((ROOT / "tests/data/cases").glob("*.*"))}
GIS_CASES = [CASES.pop(name) for name in ("points.kml", "points.gpx", "points.dxf")]


@pytest.mark.slow
@settings(max_examples=600)
@given(data=damaged(list(CASES.values())), flags=st.sampled_from(["", "--units mm --skip-unplaced", "--where floor=2"]))
def test_unusual_position_files(adwpt, data, flags):
    assert_answered_or_refused(adwpt(f"site - --json --alpha 2 --radius 1 --beacon-grid 1e7 {flags}", stdin=data))


@pytest.fixture(scope="module")
def gis_samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gis")
    package, _ = (write_points(folder / name, [point(987000, 210000)]) for name in ("a.gpkg", "b.shp"))
    loose = {path.name: path.read_bytes() for path in sorted(folder.glob("b.*"))}
    archives = (zipped(folder / "c", members).read_bytes() for members in (loose, {"doc.kml": GIS_CASES[0]}))
    return [*GIS_CASES, package.read_bytes(), *archives]


@pytest.mark.parametrize("examples", [12, pytest.param(150, marks=pytest.mark.slow)])
def test_gis_files(adwpt, gis_samples, examples):
    @settings(max_examples=examples)
    @given(data=damaged(gis_samples))
    def check(data):
        assert_answered_or_refused(adwpt("site - --json --alpha 2 --radius 1 --beacon-grid 1e7", stdin=data))

    check()


@pytest.mark.slow
@settings(max_examples=400)
@given(
    data=damaged([*SAME_WALLS.values(), (ROOT / "examples/office_walls.csv").read_text()[:200], LINES]),
    flag=st.sampled_from(["--walls", "--outline"]),
)
def test_walls_and_outlines(adwpt, saved, data, flag):
    command = f"site --json --alpha 2 --radius 1 --beacon-grid 99 --wall-loss 3 --units m {flag} -"
    assert_answered_or_refused(adwpt(command, saved("x,y\n3,2\n1,1"), stdin=data))


@pytest.mark.slow
@settings(max_examples=300)
@given(data=damaged([survey for survey, _ in SAME_SURVEY.values()]), has_transmitters=st.booleans())
def test_surveys_with_positions(adwpt, saved, data, has_transmitters):
    more = ["--transmitters", saved(TRANSMITTERS, "t")] if has_transmitters else []
    assert_answered_or_refused(adwpt("fit - --json --walls", saved("x,y\n5,0\n5,9"), *more, stdin=data))


DRAWINGS = [path.read_bytes() for path in sorted((ROOT / "tests/data/cases/drawings").glob("*.[dk][xm][fl]"))]


@pytest.mark.parametrize("examples", [6, pytest.param(120, marks=pytest.mark.slow)])
def test_drawings(adwpt, examples):
    @settings(max_examples=examples)
    @given(data=damaged(DRAWINGS))
    def check(data):
        assert_answered_or_refused(adwpt("site - --json --alpha 2 --radius 1 --beacon-grid 1e7", stdin=data))

    check()


@settings(max_examples=150)
@given(
    data=damaged(
        [(ROOT / f"tests/data/format1/{name}.json").read_text() for name in ("site", "sweep", "compare-allocations")]
    )
)
def test_saved_results(adwpt, data):
    assert_answered_or_refused(adwpt("mean --json --radius 1 --scenario -", stdin=data))
