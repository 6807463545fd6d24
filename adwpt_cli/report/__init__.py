"""Results to output: tables, JSON, CSV and pictures."""
