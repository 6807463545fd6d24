"""From flags, scenario files and saved results to a scenario."""
