# Maintenance logs, read with the plant's ontology:  caseframe run configs/plant.yaml
# Paths are relative to this file.
corpus: [../corpora/plant/*.txt]
ontologies: [../ontologies/plant.ttl]
stages:
  - text: {date_order: dmy}                  # 03/04/2024 is the third of April
  - grammar
  - knowledge
  - conflation
  - syntactic_graph
  - functional_graph
  - semantic_graph
output: ../out/plant
