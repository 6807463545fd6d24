"""Text to values: quantities, scenarios, positions, walls and surveys."""
