"""No reading of a survey gets lost unsaid, none is made up, and a wall counts once."""

import numpy as np
import pytest
from conftest import MISREAD
from pytest import approx

import adwpt_cli as api

CASES = MISREAD / "surveys"
KEYS = ("alpha", "shadowing_db", "sigma", "link_count")
WIDE, TRANSMITTERS = ((CASES / name).read_text() for name in ("id_a.csv", "id_a_tx.csv"))


@pytest.fixture
def fit(adwpt, saved):
    """Each file is a case's name, or a text."""

    def run(survey, transmitters=None, *flags):
        survey, transmitters = (
            text and (saved(text, name) if "\n" in text else CASES / text)
            for name, text in (("survey", survey), ("transmitters", transmitters))
        )
        more = ["--transmitters", transmitters] if transmitters else []
        return adwpt("fit --json --tx-power 10dBm", survey, *more, *flags)

    return run


def figures(outcome):
    return approx([outcome.result[key] for key in KEYS])


def by_distance(rows, heading="rssi"):
    return f"distance,{heading}\n" + "".join(f"{distance},{level}\n" for distance, level in rows)


def scattered(step_db=1):
    rng, distances = np.random.default_rng(3), np.linspace(1, 30, 40).round(1)
    levels = (-40 - 25 * np.log10(distances) + rng.normal(0, 4, 40)) // step_db * step_db
    return list(zip(distances.tolist(), levels.tolist(), strict=True))


def test_a_floor_value_that_stands_many_times_is_not_heard(fit):
    marked, blank = (fit(f"unheard_{name}.csv", "tx.csv") for name in ("105", "blank"))
    assert (figures(marked).expected, marked.result["alpha"]) == (figures(blank), approx(2.47, abs=0.005))
    assert "unheard_readings" in marked.warnings


LOWEST = min(level for _, level in scattered())


@pytest.mark.parametrize(
    ("heard", "more", "count"),
    [
        (scattered(), [(20 + n, LOWEST - 6) for n in range(6)], 6),
        (scattered(), [(30, LOWEST - 6)] * 5, 5),
        (scattered(), [(20 + n, LOWEST - 6 - 6 * (n % 2)) for n in range(10)], 10),
        (scattered(), [(20 + n, LOWEST - 6) for n in range(2)], 0),
        (scattered(), [(20 + n, LOWEST - 1) for n in range(6)], 0),
        (scattered(), [(60, LOWEST - 6)] * 6, 0),
        (scattered(5), [(20 + n, min(level for _, level in scattered(5)) - 5) for n in range(6)], 0),
    ],
    ids=["many", "among heard ones", "two marks", "few", "not apart", "one steady link", "a coarse logger"],
)
@pytest.mark.parametrize("heading", ["rssi", "path loss"])
def test_only_a_pile_apart_from_the_rest_is_a_mark(fit, heard, more, count, heading):
    rows = [(distance, level if heading == "rssi" else -level) for distance, level in heard + more]
    assert fit(by_distance(rows, heading)).result["unheard_count"] == count


def renamed(text, names, form="{}"):
    for old, new in zip("ABC", names, strict=True):
        text = text.replace(f"rssi_{old}", form.format(f"\0{new}")).replace(f"\n{old},", f"\n\0{new},")
    return text.replace("\0", "")


@pytest.mark.parametrize(
    ("names", "form"),
    [("ABC", "rssi_{}"), (("NW", "S", "m"), "rssi_{}"), ("WVA", "RSSI ({})"), (("TX1", "PL", "max"), "{} (dBm)")],
)
def test_a_transmitters_id_is_no_unit(fit, names, form):
    outcome = fit(renamed(WIDE, names, form), renamed(TRANSMITTERS, names))
    expected = figures(fit("east_north.csv", "tx.csv", "--columns", "x=1,y=2"))
    assert (figures(outcome).expected, outcome.result["link_count"], outcome.warnings) == (expected, 180, [])


def test_a_transmitter_with_no_readings_and_readings_with_no_transmitter_are_named(fit):
    silent, unplaced = fit(WIDE, TRANSMITTERS + "D,5,5\n"), fit(WIDE, TRANSMITTERS.replace("A,0,0\n", ""))
    assert (silent.warnings, "transmitter 'D'" in silent.err) == (["input_not_used"], True)
    assert (unplaced.warnings, "'rssi_A'" in unplaced.err) == (["unplaced_skipped"], True)
    blank = "\n".join(
        line.rpartition(",")[0] + ("," if number else ",rssi_C") for number, line in enumerate(WIDE.split())
    )
    assert "transmitter 'C'" in fit(blank, TRANSMITTERS).err


def test_of_two_columns_of_ids_it_asks_and_a_chosen_transmitter_leaves_no_warning(fit):
    rows = [line.split(",") for line in WIDE.split()[1:]]
    long = "".join(f"{x},{y},{levels[n]},{'ABC'[n]},{'BCA'[n]}\n" for x, y, *levels in rows for n in range(3))
    assert "could be transmitter" in fit(f"x,y,rssi,from,to\n{long}", TRANSMITTERS).refusal
    assert fit(f"x,y,rssi,anchor,next\n{long}", TRANSMITTERS, "--where", "anchor=A").warnings == []


def test_floors_are_not_pooled_unsaid(fit):
    pooled = fit("survey_floors.csv", "tx_floors.csv")
    chosen = fit("survey_floors.csv", "tx_floors.csv", *pooled.advice("--where"))
    assert ("several_floors" in pooled.warnings, "several_floors" in chosen.warnings) == (True, False)
    assert chosen.result["shadowing_db"] == approx(4, abs=0.05)
    levels = (CASES / "survey_floors.csv").read_text().replace("floor", "level")
    assert fit(levels, "tx.csv", "--where", "level=1").warnings == []
    storeys = by_distance([(d, f"{level},{n % 2}") for n, (d, level) in enumerate(scattered())], "rssi,Storey")
    noise = by_distance([(d, f"{level},{-90 - n % 2}") for n, (d, level) in enumerate(scattered())], "rssi,level")
    assert [fit(survey).warnings for survey in (storeys, noise)] == [["several_floors"], []]


def test_a_wall_that_every_link_crosses_counts_once(adwpt, fit, saved):
    walls = ("--walls", CASES / "onewall.csv")
    bare, given = fit("behind.csv"), fit("behind.csv", None, *walls, "--scenario", CASES / "wl.toml")
    assert (given.result["sigma"], given.warnings) == (approx(bare.result["sigma"] * 10**0.6), [])

    def power_w(fitted, *flags):
        command = ("site --json --scenario - --radius 0 --beacons", saved("x,y\n0,0"), saved("x,y\n9,1", "sensor"))
        outcome = adwpt(*command, *flags, stdin=fitted.out)
        return outcome.result["mean_power_w"], "walls_counted_twice" in outcome.warnings

    assert power_w(given, *walls) == (approx(power_w(bare)[0]), False)
    unknown = fit("behind.csv", None, *walls)
    assert (unknown.warnings, power_w(unknown, *walls, "--wall-loss", "6")[1]) == (["walls_counted_twice"], True)


def test_two_walls_in_front_of_every_link_and_walls_that_none_meets(fit, saved):
    def sigma(walls, **more):
        result = api.fit(CASES / "behind.csv", tx_power_w=0.01, walls=walls, scenario=api.Scenario(**more))
        return result["sigma"], [warning.code for warning in result.warnings]

    bare = sigma(None)[0]
    assert sigma([[0.5, -30, 0.5, 30], [1.5, -30, 1.5, 30]], wall_loss_db=2) == (approx(bare * 10**0.4), [])
    assert sigma([[-1, -30, -1, 30]], wall_loss_db=2) == (approx(bare), ["walls_have_no_effect"])
    assert fit("behind.csv", None, "--wall-loss", "3").warnings == ["input_not_used"]


def test_a_column_named_for_one_file_leaves_the_others_named_for_all(adwpt, fit, saved):
    flags = ("--columns", "x=ECoord,y=NCoord", "--columns", "transmitters:id=id")
    assert fit("east_north.csv", "tx_east_north.csv", *flags).result["link_count"] == 180
    files = (saved("E,N\n1,2\n7,5", "sensors"), "--beacons", saved("Ref,E,N\nK,3,4", "beacons"))
    (beacon,) = adwpt("site --json --columns x=E,y=N --columns beacons:id=Ref", *files).result["beacons"]
    assert (beacon["id"], beacon["x_m"], beacon["y_m"]) == ("K", 3, 4)


def test_the_advice_for_readings_without_their_sign_works(fit):
    for unsigned, signed, transmitters in (
        ("unsigned.csv", (WIDE, TRANSMITTERS), "tx.csv"),
        (by_distance([(d, -level) for d, level in scattered()], "RSSI (dBm)"), (by_distance(scattered()),), None),
    ):
        refused, expected = fit(unsigned, transmitters), figures(fit(*signed))
        assert "no power" in refused.refusal
        assert figures(fit(unsigned, transmitters, *refused.advice("--columns"))).expected == expected
    assert fit("unsigned.csv", "tx.csv", "--columns", "loss=rssi_T1").result["link_count"] == 180
    gains = by_distance(scattered(), "loss")
    assert figures(fit(gains, None, *fit(gains).advice("--columns"))).expected == figures(fit(by_distance(scattered())))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("tx_x,tx_y,rx_x,rx_y,rssi,tag_x", "could be x"),
        ("tx_x,tx_y,rx_x,rx_y,rssi (V),note", "does not fit power"),
        ("range (px),a,b,c,rssi,note", "does not fit distance"),
    ],
)
def test_it_asks_where_two_columns_fit_or_a_unit_is_of_another_kind(fit, header, cause):
    assert cause in fit(f"{header}\n0,0,3,4,-50,1\n").refusal
