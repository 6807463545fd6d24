"""The line that says what a table's figures assume, and which flags change that."""

from collections.abc import Collection

from adwpt_cli.core.scenario import Scenario, height_gap_m
from adwpt_cli.report import units


def assumptions(scenario: Scenario, has_positions: bool, varied: Collection[str]) -> str:
    gap_m = height_gap_m(scenario)
    terms = {
        "--shadowing": (
            scenario.shadowing_db,
            f"{scenario.shadowing_db:.3g}{units.JOINER}dB of shadowing",
            "no shadowing",
        ),
        "--side-lobe": (scenario.side_lobe, "side lobes", "no side lobes"),
        "--margin": (scenario.margin_db, f"a {scenario.margin_db:.3g}{units.JOINER}dB margin", "no margin"),
    }
    spoken = {f"--{key.removesuffix('_db').removesuffix('_m').replace('_', '-')}" for key in varied}
    phrases = [on if value else off for flag, (value, on, off) in terms.items() if flag not in spoken]
    flags = list(terms)
    if not has_positions:
        is_level = not gap_m and not spoken & {"--beacon-height", "--sensor-height"}
        room = (
            f"a {units.shown('floor_m', scenario.floor_m, typed=True)} floor"
            if scenario.floor_m
            else "an endless field"
        )
        room = "each floor" if "--floor" in spoken else room.replace(" f", " level f") if is_level else room
        apart = (
            f", {units.shown('gap_m', gap_m, 3, typed=True)} from the sensors' level"
            if gap_m and not spoken & {"--beacon-height", "--sensor-height"}
            else ""
        )
        phrases.insert(0, f"random beacons on {room}{apart}")
        flags = ["--floor", "--beacon-height", *flags]
    return f"Assumes {', '.join(phrases or ['the varied terms'])}. To change that: {', '.join(flags)}."
