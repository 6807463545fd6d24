"""One function for each command: a scenario in, a result out."""
