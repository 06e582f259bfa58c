"""From ontology files to classes, statements and the evidence for each link."""
