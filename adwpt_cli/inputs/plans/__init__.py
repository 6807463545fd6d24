"""All the files of a floor plan, laid over each other."""
