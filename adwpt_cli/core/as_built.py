"""The inputs by which a built plan differs from paper, and what --as-built assumes for them."""

ERROR_KEYS = ("position_error_m", "aim_error_deg", "range_error")
BUILT_KEYS = ("beamwidth_deg", *ERROR_KEYS, "sensor_spread_db")
"""How a plan differs from paper once it is built."""
SITE_KEYS = ("beamwidth_deg", *ERROR_KEYS, "wall_loss_db")
"""The formulas cannot use these. A room uses all but the walls' loss."""
ASSUMED_FROM = {"beamwidth_deg": "sectors", "sensor_spread_db": "shadowing_db"}
"""The assumed values that depend on another input, each with that input."""

Assumed = tuple[tuple[str, float], ...]
"""Each input that was assumed, with that value. An input that has another value by now was given."""


def assumed_values(sectors: int, shadowing_db: float) -> dict[str, float]:
    """What careful work is assumed to give. docs/scenario.md has the reasons."""
    return {
        "beamwidth_deg": 360 / sectors,
        "position_error_m": 0.1,
        "aim_error_deg": 3.0,
        "range_error": 0.05,
        "sensor_spread_db": max(shadowing_db / 2, 2.0),
    }
