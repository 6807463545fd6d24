"""The mathematics, in SI floats and arrays: no command line, no files, no printing."""
