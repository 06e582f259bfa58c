# A PCFG conflated with three MFrags, which move "with the telescope" from "saw" to "man".
# Name telescope-grammar.ttl instead to conflate the whole grammar.
corpus:
  - {path: ../corpora/telescope/sentences.txt, format: tokenized}
grammar: ../grammars/telescope.pcfg
ontologies: [../ontologies/telescope.ttl]
stages:
  - text
  - grammar: {readings: 2}
  - knowledge
  - conflation
  - syntactic_graph
  - functional_graph
  - semantic_graph
output: ../out/telescope
