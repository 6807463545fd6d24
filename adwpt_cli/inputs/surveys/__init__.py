"""Surveys of path loss: readings against distances, or at positions."""
