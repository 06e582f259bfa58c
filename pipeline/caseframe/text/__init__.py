"""Sentences, tokens, tags, lemmas, entities and the context model."""
