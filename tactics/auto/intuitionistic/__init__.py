"""`auto` in intuitionistic logic."""
