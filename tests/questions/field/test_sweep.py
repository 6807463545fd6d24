import pytest

from adwpt_cli.questions.field import sweep


def test_rows_are_the_product_and_match_the_command(adwpt):
    rows = adwpt("sweep optimize-active --json --method gamma --vary sectors=4,8 --vary beacon-power=1W,33dBm").result
    rows = rows["rows"]
    assert [(row["sectors"], round(row["beacon_power_w"])) for row in rows] == [(4, 1), (4, 2), (8, 1), (8, 2)]
    single = adwpt("optimize-active --json --method gamma --sectors 8 --beacon-power 33dBm").result
    assert rows[3].items() >= single.items()


@pytest.mark.parametrize("command", ["mean", "variance", "ccdf", "optimize-power", "compare-omni --objective power"])
def test_a_varied_frequency_replaces_the_files_sigma(adwpt, command):
    (row,) = adwpt(f"sweep {command} --json --scenario - --vary frequency=915MHz", stdin="sigma = 1e-4").result["rows"]
    single = adwpt(f"{command} --json --frequency 915MHz").result
    single.pop("curve", None)
    assert row.items() >= (single | {"frequency_hz": 915e6}).items()


def test_allocations_get_a_row_each(adwpt):
    rows = adwpt("sweep compare-allocations --json --radius 1.5 --vary sectors=2,4").result["rows"]
    assert [(row["sectors"], row["allocation"]) for row in rows[2:4]] == [(2, "robust"), (4, "uniform")]
    assert len(rows) == 6


def test_a_row_with_no_answer_has_nulls_and_a_reason(adwpt):
    command = "sweep size --max-eirp 4W --vary target-active=99%,50%"
    outcome = adwpt(command, "--json")
    failed, answered = outcome.result["rows"]
    assert list(failed) == list(answered)
    assert (failed["beacon_power_w"], failed["radius_m"], answered["reason"]) == (None, None, None)
    assert "out of reach" in failed["reason"]
    assert answered["active_probability"] >= 0.5
    assert outcome.warnings == ["no_answer", "fragile_design"]
    assert "99% - - - out of reach" in adwpt(command).prose


def test_a_row_with_no_answer_keeps_its_varied_radius(adwpt):
    rows = adwpt("sweep size --json --max-eirp 4W --target-active 99% --vary radius=1,2").result["rows"]
    assert [(row["radius_m"], row["beacon_power_w"]) for row in rows] == [(1, None), (2, None)]


def test_only_the_varied_power_must_fit_the_limit(adwpt):
    assert adwpt("sweep mean --json --max-eirp 0.5 --vary beacon-power=0.1,0.2").result["peak_eirp_w"] == 0.5


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("mean", "needs an input to vary"),
        ("simulate --vary radius=1,2", "is not one of"),
        ("mean --vary radius", "has no values"),
        ("mean --vary radios=1,2", "did you mean radius?"),
        ("mean --vary radius=1:2", "START:STOP:COUNT"),
        ("mean --vary radius=0:2:5:log", "start above 0"),
        ("mean --vary radius=1,2 --vary radius=3", "second time"),
        ("mean --vary sectors=1:4:3", "2.5 is not a whole number"),
        ("mean --vary beacon-power=100:500mW:3", "write 100mW"),
        ("mean --vary beacon-power=100,200,500mW", "write 100mW"),
        ("mean --vary beacon-power=10dBm,20", "write 20dBm"),
        ("mean --vary floor=60x40,100x50ft", "write 60x40ft"),
        ("mean --vary beacon-density=1,000/ha", "comma inside a number"),
        ("mean --vary alpha=3,2", "only above 2"),
        ("mean --max-eirp 4 --vary beacon-power=1,10", "below beacon-power"),
        ("mean --vary sigma=1e-4 --vary frequency=1GHz", "one setting"),
        ("mean --vary radius=1:2:1e9", "1 to 100,000"),
        ("mean --vary radius=1:2:1000 --vary alpha=3:4:1000", "1,000,000 rows"),
        ("mean --vary radius=1,2 --method gamma", "mean has no --method"),
        ("mean --vary target-active=0.5", "mean has no --target-active"),
        ("mean --vary radius=1,2 --plot-y mean_power_w", "add --plot"),
        ("mean --vary alpha=3,4 --vary radius=1:2:50 --plot a.png", "50 curves"),
        ("optimize-power --vary radius=1,2", "chooses radius_m itself"),
        ("size --target-active 0.5 --vary beacon-power=1,2", "chooses beacon_power_w itself"),
        ("size --vary sectors=2,4", "exactly one target"),
    ],
)
def test_bad_sweeps_are_refused_before_any_work(adwpt, monkeypatch, arguments, advice):
    monkeypatch.delattr(sweep.Sweep, "_rows_of")
    assert advice in adwpt(f"sweep {arguments}").refusal


def test_bare_numbers_may_stand_beside_the_si_unit_zero_and_words(adwpt):
    (row, *_) = adwpt(
        "sweep mean --json --vary beacon-power=0.5,1W --vary radius=0,150cm,best --vary max-eirp=4,none"
    ).result["rows"]
    assert (row["beacon_power_w"], row["radius_m"], row["max_eirp_w"]) == (0.5, 0, 4)


def test_close_values_keep_their_own_curves_and_rows(adwpt, tmp_path):
    table = adwpt("sweep mean --vary radius=1,2 --vary alpha=2.0001,2.0004 --plot", tmp_path / "a.svg").prose
    picture = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert all(f"exponent {alpha}<" in picture and f"1 m {alpha}" in table for alpha in ("2.0001", "2.0004"))
