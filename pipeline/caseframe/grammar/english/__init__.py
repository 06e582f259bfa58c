"""The English parser: the treebank grammar, weighted by the context model, and pruned."""
