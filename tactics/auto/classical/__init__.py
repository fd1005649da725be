"""`auto` in classical logic."""
