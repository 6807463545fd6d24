"""Beacons and sensors that lie at random, with given densities."""
