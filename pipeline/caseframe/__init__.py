"""English text to case-frame graphs, steered by an OWL ontology."""

__version__ = "0.1.0"
