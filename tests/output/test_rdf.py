import datetime
from decimal import Decimal

import pytest
from rdflib import RDF, RDFS, Graph, Literal, Namespace

CF = Namespace("urn:caseframe:")
PLANT = Namespace("http://example.org/plant#")


@pytest.fixture
def graph_of(plant, written):
    def build(text, doc="log.txt"):
        return Graph().parse(data=written(plant.parse(text, doc=doc), "turtle"), format="turtle")

    return build


def test_a_fact_is_described_and_asserted(graph_of):
    graph = graph_of("Ann checked the pipe with a borescope.")
    [(event, tool)] = graph.subject_objects(CF.instrument)
    assert str(event) == "urn:caseframe:text:log.txt#s0w1"
    assert (event, PLANT.doneWith, tool) in graph
    assert (event, RDF.type, PLANT.Inspection) in graph and (
        tool,
        RDF.type,
        PLANT.Borescope,
    ) in graph
    [arc] = graph.subjects(RDF.predicate, CF.instrument)
    assert [graph.value(arc, key).value for key in (CF.text, CF.start, CF.end)] == [
        "a borescope", 26, 37,
    ]  # fmt: skip
    assert 0.9 < graph.value(arc, CF.probability).value <= 1


@pytest.mark.parametrize(
    "text",
    [
        "Ann did not check the pipe with a borescope.",
        "Did Ann check the pipe with a borescope?",
        "Ann might check the pipe with a borescope.",
        "Please check the pipe with a borescope.",
        "Ann did not request an inspection with a borescope.",
    ],
)
def test_what_is_no_fact_is_only_described(text, graph_of):
    graph = graph_of(text)
    assert (None, CF["class"], PLANT.Inspection) in graph
    assert (None, CF.property, PLANT.doneWith) in graph
    for predicate in (CF.agent, CF.instrument, PLANT.doneWith):
        assert (None, predicate, None) not in graph
    assert (None, RDF.type, PLANT.Inspection) not in graph


def test_the_users_property_needs_certain_classes(graph_of):
    graph = graph_of("Ann repaired the pipe with a screwdriver.")  # a tool only by WordNet
    [tool] = graph.objects(None, CF.instrument)
    assert (None, CF.property, PLANT.doneWith) in graph
    assert (None, PLANT.doneWith, None) not in graph and (tool, RDF.type, None) not in graph


def test_a_name_has_one_node_in_a_document(graph_of):
    text = "Ann Lee opened the valve. Later, Ann\nLee closed the gate."
    [ann] = set(graph_of(text).objects(None, CF.agent))
    assert str(ann) == "urn:caseframe:text:log.txt#name-ann_lee"
    assert ann not in set(graph_of(text, doc="other file.txt").objects(None, CF.agent))


def test_an_individual_keeps_its_iri(graph_of):
    graph = graph_of("The fitter cleaned the duty pump.")
    assert (None, None, PLANT.P101) in graph
    assert (PLANT.P101, RDFS.label, Literal("duty pump")) in graph


def test_values_are_typed(graph_of):
    graph = graph_of("The mill paid $0.5 million on 4 May 2022. The bell rang at 3 pm.")
    values = {value.value for value in graph.objects(None, RDF.value)}
    assert values == {datetime.date(2022, 5, 4), datetime.time(15)}
    assert [amount.value for amount in graph.objects(None, CF.amount)] == [Decimal(500_000)]


def test_a_rival_head_is_described_but_not_asserted(telescope, written):
    parses = telescope.parse("the dog saw the man with the telescope")
    graph = Graph().parse(data=written(parses, "turtle"), format="turtle")
    [rival] = graph.subjects(CF.best, Literal(False))
    head, predicate, filler = (
        graph.value(rival, k) for k in (RDF.subject, RDF.predicate, RDF.object)
    )
    assert graph.value(head, RDFS.label).value == "man"
    assert graph.value(rival, CF.probability).value == 0.4
    assert (head, predicate, filler) not in graph
