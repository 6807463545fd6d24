"""The paper's engine: formulas for beacons and sensors that lie at random."""
