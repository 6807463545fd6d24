"""Measured links."""
