"""Is this a countermodel? Searches propose models, and only this package says whether one refutes a sequent."""
