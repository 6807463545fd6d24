"""So many beacons that hang evenly in a rectangle, and so many sensors at random."""
