"""How a help page groups a command's flags, by their keys. The usual topics and flags come first."""

OWN_TOPIC = "Options"
"""It has the options that are listed nowhere else."""

TOPICS = {
    OWN_TOPIC: (),
    "Scenario (a bare number is SI; [default])": ("scenario_path",),
    "Beacons": (
        "beacon_power_w",
        "beacon_density_per_m2",
        "radius_m",
        "sectors",
        "max_eirp_w",
        "beacon_height_m",
        "allocation",
        "side_lobe",
    ),
    "Sensors": (
        "sensor_density_per_m2",
        "threshold_w",
        "sensor_height_m",
        "rx_gain",
        "efficiency",
        "harvester",
        "load_w",
        "harvester_frequency_hz",
        "harvester_columns",
    ),
    "Room and radio": (
        "frequency_hz",
        "alpha",
        "shadowing_db",
        "margin_db",
        "floor_m",
        "wavelength_m",
        "sigma",
        "carrier_hz",
        "reference_distance_m",
    ),
    "As built": ("as_built", "beamwidth_deg", "position_error_m", "aim_error_deg", "range_error", "sensor_spread_db"),
    "Walls": ("walls", "wall_loss_db", "wall_kind", "outline"),
    "Reading files": ("columns", "units", "where", "skip_unplaced"),
    "Output": (
        "output_format",
        "as_json",
        "rows_key",
        "group_by",
        "fail_under",
        "strict",
        "plot_path",
        "plot_y",
        "help",
    ),
}
