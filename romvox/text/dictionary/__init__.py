"""Read a language by a pronouncing dictionary, and by the rules that were learned from it."""
