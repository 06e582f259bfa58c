"""Rebuilding the built-in ontology from WordNet, SemCor, VerbNet and the training treebanks."""
