"""`auto` in the linear and ordered calculi."""
