"""The inputs by which a built plan differs from paper, and what --as-built assumes for them."""

ERROR_KEYS = ("position_error_m", "aim_error_deg", "range_error")
BUILT_KEYS = ("beamwidth_deg", *ERROR_KEYS, "sensor_spread_db")
"""How a plan differs from paper once it is built."""
SITE_KEYS = ("beamwidth_deg", *ERROR_KEYS, "wall_loss_db")
"""The formulas cannot use these. A room uses all but the walls' loss."""
