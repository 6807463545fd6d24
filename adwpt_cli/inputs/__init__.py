"""Text to values: quantities, scenario files and position files."""
