"""What the rows of a position file mean."""
