#!/bin/sh
# A CI check in the form that planners use: pipe JSON between commands, and fail if a figure falls short.
set -eu
here=$(dirname "$0")

design=$(adwpt optimize-active --scenario "$here/warehouse.toml" --json)

# The saved result carries its inputs and its radius to the next command.
printf '%s' "$design" | adwpt compare-omni --scenario - --json | python3 -c '
import json, sys

result = json.load(sys.stdin)["result"]
radius, active, omni = (result[key] for key in ("radius_m", "active_probability", "omni_active_probability"))
print(f"radius {radius:.2f} m: {active:.1%} active, against {omni:.1%} omnidirectional")
if active < 0.85 or result["peak_eirp_w"] > 4:
    sys.exit("the design must keep 85% of sensors active within 4 W EIRP")
'
