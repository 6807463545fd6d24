"""Sensors whose places are unknown: in a random field of beacons, or in a room with counted ones."""
