"""Random fields, measured from their geometry alone."""
