"""One module for each command, named after it: its result as a page."""
