"""`auto` in S4."""
