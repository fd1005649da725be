"""Proof states: the goal tree, unification and lazy splits."""
