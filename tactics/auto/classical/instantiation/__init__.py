"""Clause learning modulo equality, with instances of quantifiers found by matching. Its proofs have cuts."""
