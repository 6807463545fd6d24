"""The manual, the help and the examples run, and keep up with the code."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from cli.test_contract import SCHEMA
from conftest import ROOT

import adwpt_cli
from adwpt_cli.cli.flags import Quantity
from adwpt_cli.cli.main import CLICK_COMMANDS
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.warning_codes import WARNING_CODES

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
MANUAL = "\n".join(PAGES.values())
needs_sh = pytest.mark.skipif(shutil.which("sh") is None, reason="needs a POSIX shell")


def page(name):
    return PAGES[ROOT / "docs" / name]


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)


def short(text):
    return re.sub(r"\W+", " ", text)[:40]


# The recipes have their own tests, which check their figures too.
SCRIPTS = [each for each in blocks("sh") if each not in page("recipes.md")]
SCRIPTS += [each.example for each in COMMANDS.values()]
SIX = re.findall(r"^\| [^|]*\? \| `(adwpt .*)` \|$", PAGES[ROOT / "README.md"], re.MULTILINE)


def is_long(script):
    """A plan takes seconds, and so does a room. The README's rooms, and all shown output, stay in the quick tests."""
    has_room = "warehouse.toml" in script or "--beacon-count" in script or "--solve beacon-count" in script
    return "adwpt place" in script or (has_room and script not in PAGES[ROOT / "README.md"])


@pytest.mark.parametrize(
    "script", [pytest.param(each, marks=[pytest.mark.slow] if is_long(each) else []) for each in SCRIPTS], ids=short
)
def test_shown_commands_run(shell, script):
    assert shell(script.strip())


def test_the_readme_shows_the_six_commands_before_the_plan(shell):
    names = {"optimize-active", "optimize-power", "compare-omni", "ccdf", "mean", "variance"}
    assert {command.split()[1] for command in SIX if shell(command)} == names
    readme = PAGES[ROOT / "README.md"]
    places = [readme.index(each) for each in (SIX[0], "--json | adwpt", "--fail-under 85%", "adwpt fit")]
    assert places == sorted(places)


def test_the_manual_and_the_help_have_no_private_words(adwpt):
    prose = re.sub(r"`[^`\n]*`", "", MANUAL) + "".join(adwpt(name, "--help").out for name in COMMANDS)
    assert re.findall(r"\b(?:doubt\w*|serves?|twins?|terms?|setups?|judged)\b", prose) == []


def test_the_modules_to_read_exist():
    rows = page("architecture.md").partition("## Where to start")[2].partition("## Add")[0]
    folder, paths = "", []
    for name, colon in re.findall(r"`([\w/]+)`(:?)", rows):
        folder = name if colon else folder
        paths += [] if colon else [[ROOT / f"adwpt_cli/{start}{name}.py" for start in (folder, "")]]
    assert len(paths) > 50
    assert [each[0] for each in paths if not any(map(Path.exists, each))] == []


def test_the_keep_out_distance_in_the_manual_is_the_one_printed(adwpt):
    printed = adwpt("site - --beacon-grid 9 --radius 0 --beacon-power 4W --frequency 915MHz", stdin="x,y\n0,0\n5,5")
    assert re.search(r"eep people \S+ m away", printed.prose)[0] in page("site.md").partition("## Keeping")[2]


@pytest.mark.parametrize("block", blocks("console"), ids=short)
def test_shown_output_is_real(shell, block):
    command, _, shown = block.removeprefix("$ ").replace("\\\n", "").partition("\n")
    assert shell(command).startswith(shown.removesuffix("...\n"))


def test_shown_python_and_toml_run(adwpt, shell, capsys):
    (code,), (toml,) = blocks("python"), blocks("toml")
    exec(code, {})
    assert "probability" in capsys.readouterr().out
    assert adwpt("mean --json --scenario -", stdin=toml).document["inputs"]["sectors"] == 8


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_the_manual_has_every_flag(adwpt, name):
    text = adwpt(name, "--help").out
    assert f"adwpt {name}" in text.partition("Example:")[2]
    assert max(map(len, text.split("\n"))) <= 80
    assert re.search(rf"^  {name} +\S.*[^.]\.$", adwpt("--help").out, re.MULTILINE)
    for flag in CLICK_COMMANDS[name].params:
        assert not flag.opts[0].startswith("--") or f"`{flag.opts[0]}" in MANUAL
        if isinstance(flag.type, Quantity) and flag.type.parameter.kind not in ("choice", "text"):
            assert f"| `{flag.opts[0]}` | {flag.type.parameter.limits} |" in page("limits.md")


def test_the_manual_has_every_key_code_and_public_name():
    lists = re.findall(r'"required": (\[.*?\])', json.dumps(SCHEMA))
    keys = {re.sub(r"^(omni|model|poisson)_|_ci95$", "", key) for each in lists for key in json.loads(each)}
    assert {key for key in keys if f"{key}`" not in page("json.md") + page("scenario.md")} == set()
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "adwpt_cli").rglob("*.py"))
    codes = set(re.findall(r'(?:CodedWarning|\.warn)\(\s*"(\w+_\w+)"', source))
    listed = re.findall(r"^\| (`.*?) \|", page("json.md").partition("## Warning codes")[2], re.MULTILINE)
    assert codes == set(re.findall(r"\w+", " ".join(listed)))
    assert codes == set(WARNING_CODES)
    assert all(f"`{name}`" in page("python.md") for name in adwpt_cli.__all__)


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", text):
            linked = (path.parent / target).resolve() if target else path
            assert linked.exists(), target
            titles = re.findall(r"^#+ (.*)", PAGES.get(linked, ""), re.MULTILINE)
            assert not anchor or anchor in [title.lower().replace(" ", "-").replace("'", "") for title in titles], (
                anchor
            )


@pytest.mark.parametrize("name", ["cold_room", "depot", "office", "warehouse"])
def test_each_example_site_has_a_real_antenna_within_the_rule_that_it_cites(name):
    scenario = adwpt_cli.load_scenario(ROOT / f"examples/{name}.toml")
    assert scenario.elevation_width_deg
    assert (scenario.max_power_w, scenario.max_eirp_w) == (1, 10**0.6)


def test_the_example_survey_fits_the_warehouses_antenna():
    warehouse = adwpt_cli.load_scenario(ROOT / "examples/warehouse.toml")
    result = adwpt_cli.fit(ROOT / "examples/survey.csv", tx_power_w=0.01, scenario=warehouse)
    assert result["alpha"] == pytest.approx(2.2, abs=result["alpha_ci95"])
    assert result.warnings == ()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "width"),
    [("The patch", "110deg"), ("The dipole", "78deg"), ("The collinear", "25deg"), ("The fixed panel", "60deg")],
)
def test_the_figures_for_each_kind_of_beacon(shell, row, width):
    command = re.search(rf"adwpt ccdf .*--elevation-width {width} .*dBi", page("antennas.md"))[0]
    share = json.loads(shell(f"{command} --json"))["result"]["active_probability"]
    sized = shell(command.replace("ccdf", "size") + " --target-active 90% --solve beacon-count --json")
    assert f"| {row} | {share:.0%} | {json.loads(sized)['result']['beacon_count']} |" in page("antennas.md")


def test_the_papers_scenario_is_the_default(adwpt):
    assert adwpt("mean --json --scenario", ROOT / "examples/paper.toml").out == adwpt("mean --json").out


@needs_sh
@pytest.mark.slow
def test_the_smoke_test_passes():
    done = subprocess.run(["sh", ROOT / "examples/smoke_test.sh"], capture_output=True, text=True, check=True)
    assert done.stdout == "radius 7.30 m: 87.4% active, against 84.0% omnidirectional\n"
