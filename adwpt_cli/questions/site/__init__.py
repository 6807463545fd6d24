"""Sensors at known positions."""
