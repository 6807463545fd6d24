#!/bin/sh
# The share of active sensors for several budgets of beacons, as CSV.
# Usage: budgets.sh COUNT,COUNT,... SENSORS [any other arguments of `adwpt place`]
set -eu
[ $# -ge 2 ] || { echo "Usage: budgets.sh 10,15,20 SENSORS [arguments of adwpt place]" >&2; exit 2; }
counts=$(echo "$1" | tr , ' ')
shift

echo "beacon_count,active_probability,as_built_active_probability,active_share_low"
for count in $counts; do
    plan=$(adwpt place "$@" --count "$count" --json)
    printf '%s' "$plan" | python3 -c '
import json, sys

result = json.load(sys.stdin)["result"]
shares = (result[key] for key in ("active_probability", "as_built_active_probability", "active_share_low"))
print(result["beacon_count"], *("" if share is None else f"{share:.3f}" for share in shares), sep=",")
'
done
