"""What ships in the wheel: the model, the English grammar, the built-in ontology, templates."""
