"""Random statements that are known to be provable, and the searches that must never refute them."""
