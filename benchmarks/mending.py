"""How many wrong attachments one statement each mends, and how many right ones they break.

A statement is written on the two lemmas of each wrong attachment in GUM dev, from $CASEFRAME_DATA,
whose site is a verb, noun or adjective and whose object is a noun. All are then loaded at once.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path

from rdflib import OWL, RDF, RDFS, Graph, Literal, Namespace

import caseframe
from caseframe.corpus.gold import Case, GoldSentence, read_gold
from caseframe.evaluation.statistics import percent

CF, OWN = Namespace("urn:caseframe:"), Namespace("http://example.org/mends#")
PROBABILITY = 0.99


def right_cases(pipeline: caseframe.Pipeline, gold: list[GoldSentence]) -> set[tuple[int, Case]]:
    """Each with its sentence's number."""
    analyses = pipeline.analyse_apart(pipeline.sentences(each.passage for each in gold))
    right = set()
    for number, (sentence, analysis) in enumerate(zip(gold, analyses, strict=True)):
        heads = {each.preposition: each.head for each in analysis.attachments}
        right |= {(number, c) for c in sentence.cases if heads.get(c.preposition) in c.heads}
    return right


def can_be_named(sentence: GoldSentence, case: Case) -> bool:
    site, thing = sentence.parts[case.head], sentence.parts[case.object]
    return site in ("VERB", "NOUN", "ADJ") and thing in ("NOUN", "PROPN")


def add_statement(graph: Graph, name: str, sentence: GoldSentence, case: Case) -> None:
    statement = OWN[name]
    graph.add((statement, RDF.type, OWL.ObjectProperty))
    graph.add((statement, CF.marker, Literal(sentence.words[case.preposition].lower())))
    graph.add((statement, CF.probability, Literal(PROBABILITY)))
    for end, token in ("domain", case.head), ("range", case.object):
        kind = OWN[f"{name}_{end}"]
        graph.add((statement, RDFS[end], kind))
        graph.add((kind, RDF.type, OWL.Class))
        graph.add((kind, RDFS.label, Literal(sentence.lemmas[token])))
        if sentence.parts[token] == "VERB":
            graph.add((kind, RDFS.subClassOf, CF.Event))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", help="fast, or a model's folder")
    model = parser.parse_args().model
    gold = read_gold(Path(os.environ["CASEFRAME_DATA"], "ud/gum-dev.conllu"))
    pipeline, graph, aimed_at = caseframe.load(model=model), Graph(), set()
    before = right_cases(pipeline, gold)
    for number, sentence in enumerate(gold):
        for case in sentence.cases:
            if (number, case) not in before and can_be_named(sentence, case):
                aimed_at.add((number, case))
                add_statement(graph, f"mend{len(aimed_at)}", sentence, case)
    with tempfile.TemporaryDirectory() as folder:
        graph.serialize(file := Path(folder, "mends.ttl"))
        after = right_cases(pipeline.with_ontologies([file]), gold)
    figures = {
        "statements": len(aimed_at),
        "mended": percent(len(aimed_at & after), len(aimed_at)),
        "broken": percent(len(before - after), len(before)),
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
