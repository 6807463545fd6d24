"""Where to put the beacons: physics makes a matrix of powers, and the search sees only that."""
