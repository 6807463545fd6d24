import re

import numpy as np
import pytest
from conftest import ROOT
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

import adwpt_cli as api
from adwpt_cli.report.site_map import draw_map
from adwpt_cli.report.streams import write_whole

DEPOT = [ROOT / "examples/depot_sensors.csv", "--beacons", ROOT / "examples/depot_beacons.csv"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "texts"),
    [
        (["ccdf"], ["Steered, exact", "Steered, Gamma fit", "Omnidirectional, exact", "Received power (µW)"]),
        (["optimize-active"], ["Charging radius (m)", "Active sensors (%)", "1.49 m: 40.1%"]),
        (["compare-allocations --objective power"], ["Mean power (µW)", "Greedy", "Robust"]),
        (["sweep mean --vary radius=0:3:7 --vary sectors=4,8"], ["Sectors 4", "Sectors 8", "Omnidirectional"]),
        (["sweep mean --vary beacon-power=1mW:1W:4:log --plot-y radius_m"], ["Charging radius (m)", "0.01"]),
        (["sweep mean --vary allocation=greedy,robust --vary max-eirp=none,2"], ["greedy", "Max EIRP none"]),
        (["sweep size --max-eirp 2 --vary target-active=0.9,0.99"], ["Beacon power (W)", "Target active (%)"]),
        (["site --frequency 915MHz", *DEPOT], ["x, east (m)", "Inactive sensor (30)", "B8", "Active sensors"]),
        (["site --radius 0 --objective worst --sectors 1", *DEPOT], ["Beacon", "Power at the worst sensor (nW)"]),
    ],
    ids=lambda value: value[0],
)
def test_pictures_are_labelled(adwpt, tmp_path, arguments, texts):
    assert adwpt(*arguments, "--json", "--plot", tmp_path / "picture.svg").result
    drawn = re.findall(r">([^<>]+)</text>", (tmp_path / "picture.svg").read_text(encoding="utf-8"))
    assert set(texts) <= set(drawn)
    assert not any("$" in text for text in drawn)


@pytest.mark.parametrize(("name", "signature"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_ending_picks_the_format(adwpt, tmp_path, name, signature):
    assert adwpt("optimize-power --plot", tmp_path / name).code == 0
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [signature]


def test_a_picture_never_replaces_an_input(adwpt, saved):
    path = saved("sectors = 8", "scenario.svg")
    assert "overwrite an input" in adwpt("ccdf --scenario", path, "--plot", path).refusal
    assert path.read_text() == "sectors = 8"


def test_an_interrupt_leaves_the_old_picture_and_nothing_else(adwpt, saved, monkeypatch):
    def interrupted(figure, file, **settings):
        file.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(Figure, "savefig", interrupted)
    path = saved("old", "picture.png")
    outcome = adwpt("optimize-power --plot", path)
    assert (outcome.code, outcome.out, outcome.err.strip()) == (130, "", "Interrupted.")
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]
    write_whole(path, lambda file: file.write(b"new"))
    assert path.read_text() == "new"


def test_an_unknown_figure_gets_the_nearest_one(adwpt, tmp_path):
    message = adwpt("sweep mean --vary radius=1,2 --plot-y mean_power --plot", tmp_path / "a.png").refusal
    assert "did you mean mean_power_w?" in message


def test_a_map_titles_its_design_and_no_two_names_collide(adwpt, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, file, **settings: figures.append(figure))
    crowd = "id,x,y\n" + "".join(f"sensor-{index},{index % 20},{index // 20}\n" for index in range(200))
    result = adwpt("site - --json --beacon-grid 1.5 --threshold 450uW --plot", tmp_path / "a.png", stdin=crowd).result
    axes = figures[0].axes[0]
    assert axes.get_title("left").startswith("78 beacons of 1 W, radius")
    assert f"{result['active_probability']:.1%} of 200 sensors active" in axes.get_title("left")
    boxes = [text.get_window_extent() for text in axes.texts]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes) != []
    live, dead = axes.collections[:2]
    assert len(dead.get_offsets()) == 200 - result["active_count"] > 0
    assert dead.get_sizes().min() >= live.get_sizes().max()


def test_a_wedge_points_where_its_beam_shines():
    result = api.site(api.Scenario(radius_m=3), [(2, 1), (30, 30)], [(0, 0)])
    figure = Figure()
    FigureCanvasAgg(figure)
    draw_map(axes := figure.subplots(), result)
    (wedges,) = (each for each in axes.collections if isinstance(each, PolyCollection))
    assert wedges.get_paths()[0].vertices.min() > -1e-9
    result.values["beacons"][0]["lit_sectors"][0] |= {"bearing_from_deg": 90, "bearing_to_deg": 180}
    draw_map(axes := figure.subplots(), result)
    (wedges,) = (each for each in axes.collections if isinstance(each, PolyCollection))
    assert (wedges.get_paths()[0].vertices * (1, -1)).min() > -1e-9


def test_a_map_marks_the_vital_sensors_and_the_work_to_do(adwpt, tmp_path):
    (sensors := tmp_path / "sensors.csv").write_text("id,x,y\nA,3.9,1\nB,3.9,-1.2\nC,50,0\n")
    command = "place --sigma 7e-4 --alpha 2.2 --target-active 1 --vital id=C --adjust aim --mount-spacing 3 --beacons -"
    assert adwpt(command, sensors, "--plot", tmp_path / "map.svg", stdin="x,y,charging radius\n0,0,5\n").code == 0
    drawn = re.findall(r">([^<>]+)</text>", (tmp_path / "map.svg").read_text(encoding="utf-8"))
    assert {"Vital sensor (1)", "New beacon (1)", "Turn (1)"} <= set(drawn)


@pytest.fixture
def office_map(adwpt, tmp_path, monkeypatch):
    figures, office = [], ROOT / "examples/office"
    monkeypatch.setattr(Figure, "savefig", lambda figure, file, **settings: figures.append(figure))
    files = [f"--{kind}={office}_{kind}.csv" for kind in ("beacons", "walls", "outline")]
    radio = "--json --frequency 915MHz --alpha 2 --threshold 5uW --plot"
    return adwpt(f"site {radio}", tmp_path / "a.png", f"{office}_sensors.csv", *files).result, figures[0]


def test_a_map_names_the_five_weakest_sensors_though_they_are_active(office_map):
    result, figure = office_map
    weakest = sorted(result["sensors"], key=lambda sensor: sensor["power_w"])[:5]
    assert all(sensor["active"] for sensor in weakest)
    names = {text.get_text() for text in figure.axes[0].texts}
    assert {name for name in names if name.startswith("T")} == {sensor["id"] for sensor in weakest}


def test_no_swatch_touches_its_label(office_map):
    figure = office_map[1]
    figure.canvas.draw()
    pixels, (legend,) = np.asarray(figure.canvas.buffer_rgba())[::-1], figure.legends
    assert "Outline" in [text.get_text() for text in legend.texts]
    for box in (text.get_window_extent() for text in legend.texts):
        assert (pixels[int(box.y0) : int(box.y1), int(box.x0) - 5 : int(box.x0) - 1] == 255).all()
