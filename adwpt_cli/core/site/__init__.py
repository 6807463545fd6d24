"""Beacons and sensors at known positions."""
