"""Proofs as terms. A rule file says which term each rule builds, and everything here follows from that."""
