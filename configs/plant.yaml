# Maintenance logs, read with the plant's ontology:  caseframe run configs/plant.yaml
# Paths are relative to this file.
corpus: [../corpora/plant/*.txt]
ontologies: [../ontologies/plant.ttl]
stages:
  - text: {date_order: dmy}
  - grammar: {readings: 3}
  - knowledge
  - conflation
  - syntactic_graph
  - functional_graph
  - semantic_graph
output: ../out/plant
