"""Walls and an outline: files of lines."""
