"""PCFGs, trees, heads, CYK and the forest. Imports neither spaCy nor OWL."""
