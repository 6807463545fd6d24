"""The typed answers of the commands that take no positions, and the keys under which they are released."""
