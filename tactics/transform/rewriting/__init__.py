"""Rewriting: Felty's primitive tactics on equations, and `rewrite` on formulas. All of it is done by rules."""
