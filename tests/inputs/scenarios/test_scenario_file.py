import json

import pytest

TOML = '# Büro\nbeacon-power = "30 dBm"\nSectors = 8\nthreshold = "50 µW"\nfrequency = "915 MHz"\nradius = 2\n'
EXPECTED = {"beacon_power_w": 1, "sectors": 8, "threshold_w": 5e-5, "wavelength_m": 299792458 / 915e6, "radius_m": 2}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_toml_as_editors_save_it(adwpt, saved, encoding, newline):
    path = saved(TOML.replace("\n", newline).encode(encoding))
    assert adwpt("mean --json --scenario", path).document["inputs"].items() >= EXPECTED.items()


def test_flags_override_the_file_and_the_table_marks_defaults(adwpt):
    inputs = adwpt("mean --json --scenario - --sigma -40dB --sectors 2 --radius best", stdin=TOML).document["inputs"]
    assert [inputs[key] for key in ("sigma", "wavelength_m", "sectors", "radius_m")] == [1e-4, None, 2, None]
    table = adwpt("mean --scenario -", stdin=TOML).prose
    assert "sectors 8 alpha 3 default wavelength 0.327642 m (915 MHz) reference-distance 1 m default" in table


@pytest.mark.parametrize("command", ["optimize-active", "optimize-power", "size --target-active 50%"])
def test_commands_that_seek_a_radius_ignore_the_files(adwpt, command):
    from_file = adwpt(f"{command} --json --scenario -", stdin="radius = 9").result
    assert from_file == adwpt(f"{command} --json").result


def test_a_result_passes_on_its_radius_and_its_solved_value(adwpt):
    sized = adwpt("size --json --target-active 60% --sectors 8")
    shares = adwpt("ccdf --json --points 2 --scenario -", stdin=sized.out.encode("utf-16"))
    assert shares.document["inputs"]["beacon_power_w"] == sized.result["beacon_power_w"]
    for key in ("radius_m", "active_probability"):
        assert shares.result[key] == sized.result[key]


def test_a_typed_target_replaces_the_saved_one(adwpt):
    sized = adwpt("size --json --target-active 60% --solve beacon-density")
    again = adwpt("size --json --scenario - --target-mean 1mW", stdin=sized.out).result
    assert (again["target_active"], again["target_mean_w"], "beacon_density_per_m2" in again) == (None, 1e-3, True)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("beacon_powr = 1", "did you mean beacon_power?"),
        ("beacon_power = 30 dBm", "in straight quotes"),
        ("beacon_power = 1\nbeacon-power = 2", "twice"),
        ("alpha = nan", "out of range"),
        ("alpha = 2", "only above 2"),
        ("sectors = true", "not a number"),
        ("sectors = [4, 8]", "sweep"),
        ("radius = 2026-01-01", "not a number"),
        ("[radio]\nalpha = 3", "flat"),
        ('sigma = 1e-4\nfrequency = "1GHz"', "one setting"),
        ("", "empty"),
        (b"\x89PNG\0\0\0\1" * 9, "not a text file"),
        ("a" + ".a" * 5000 + " = 1", "characters"),
        ("a = " + "[" * 1500, "not valid TOML"),
        ('{"inputs": {"alpha": NaN}}', "out of range"),
        ('{"alpha": 3, "alpha": 4}', "twice"),
        ('{"inputs": ', "line 1, column 12"),
        ('{"inputs": []}', "objects"),
        ('{"schema_version": 2, "inputs": {}}', "upgrade"),
        ('{"a":' * 100_000, "nests too deeply"),
        ('{"sectors": ' + "9" * 5000 + "}", "too long"),
        ('{"command": "ccdf", "inputs": {}, "options": {"points": "many"}}', "options.points"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_broken_files_are_refused(adwpt, saved, content, advice):
    assert advice in adwpt("ccdf --scenario", saved(content)).refusal


def test_missing_files_and_folders_are_refused(adwpt, tmp_path):
    assert "No such file" in adwpt("mean --scenario", tmp_path / "absent.toml").refusal
    assert "cannot read" in adwpt("mean --scenario", tmp_path).refusal


def test_the_size_limit_spares_only_long_results(adwpt, saved):
    assert adwpt("mean --json --scenario", saved("sectors = 8\n#" + "x" * 16_000_000)).code == 0
    assert "16 MB" in adwpt("mean --scenario", saved("#" * (16 * 2**20 + 1))).refusal
    document = adwpt("sweep mean --json --sectors 8 --vary radius=1,2").document
    document["result"]["rows"][0]["reason"] = "x" * 17 * 2**20
    assert adwpt("mean --json --scenario", saved(json.dumps(document))).document["inputs"]["sectors"] == 8
