"""Sequents that are Petri nets: reading one, searching its markings, and writing a run as a proof."""
