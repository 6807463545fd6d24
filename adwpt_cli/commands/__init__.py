"""What is declared about each command: its help, its options, and what the other layers need to know of it."""
