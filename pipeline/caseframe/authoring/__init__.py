"""Tools for the author of an ontology."""
