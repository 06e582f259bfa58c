"""The examples of Rim, Seo and Simmons (1990)."""

import json
from pathlib import Path

import pytest

import caseframe

FOLDER = Path(__file__).parent / "grammars"
HILL = "John saw a man on the hill with a telescope"
MONKEY = "The monkey lives in tropical jungles near rivers and streams"


def analysed(text, grammar, *ontologies):
    [parse] = caseframe.load(grammar=FOLDER / grammar, ontologies=ontologies).parse(text)
    return parse.analysis


def named(analysis, graph):
    words = analysis.sentence.words
    return [(words[arc.head], arc.label, words[arc.dependent]) for arc in graph.arcs]


def test_five_readings_and_their_rival_heads():
    analysis = analysed(HILL, "hill.pcfg")
    words = analysis.sentence.words
    heads = {
        words[a.preposition]: {words[head] for head in (a.head, *dict(a.alternatives))}
        for a in analysis.attachments
    }
    assert analysis.forest.count() == 5
    assert heads == {"on": {"saw", "man"}, "with": {"saw", "man", "hill"}}


def test_saw_on_excludes_man_with():
    analysis = analysed(HILL, "hill.pcfg")
    arcs = named(analysis, analysis.functional)
    row = analysis.functional.exclusions(arcs.index(("saw", "on", "hill")))
    excluded = {arc for arc, apart in zip(arcs, row, strict=True) if apart}
    assert excluded == {("man", "on", "hill"), ("man", "with", "telescope")}


def test_rejecting_an_arc_removes_what_depends_on_it():
    analysis = analysed(HILL, "hill.pcfg")
    arcs = named(analysis, analysis.functional)
    smaller = analysis.functional.without([arcs.index(("man", "on", "hill"))])
    gone = set(arcs) - set(named(analysis, smaller))
    assert gone == {("man", "on", "hill"), ("man", "with", "telescope")}
    assert smaller.forest.count() == 2


def test_each_graph_is_json():
    analysis = analysed(HILL, "hill.pcfg")
    for graph in (analysis.syntactic, analysis.functional, analysis.semantic):
        data = json.loads(json.dumps(graph.to_json(exclusions=True)))
        excluded = [[n in arc["excludes"] for n in range(len(graph.arcs))] for arc in data["arcs"]]
        assert excluded == graph.exclusion_matrix().tolist()
        assert {arc["dependent"] for arc in data["arcs"]} <= {n["token"] for n in data["nodes"]}
    verb = next(node for node in data["nodes"] if node["text"] == "saw")
    assert (verb["features"]["tense"], verb["features"]["voice"]) == ("past", "active")


def test_the_monkey_may_stream():
    analysis = analysed(MONKEY, "monkey.pcfg")
    assert analysis.forest.count() == 5
    assert ("streams", "subject", "monkey") in named(analysis, analysis.functional)


def test_a_restriction_on_a_shared_subject_leaves_three_readings_and_no_stray_arc():
    analysis = analysed(MONKEY, "monkey.pcfg", FOLDER / "monkey.ttl")
    readings = analysis.forest.readings(10)
    assert analysis.forest.count() == len(readings) == 3
    assert [frame.lemma for frame in analysis.frames] == ["live"]
    assert analysis.sentence.tags[-1] == "N"
    links = analysis.forest.links
    in_a_reading = {(links.heads[row], links.dependents[row]) for r in readings for row in r.links}
    assert {arc[:2] for arc in analysis.syntactic.arcs} == in_a_reading
    assert set(named(analysis, analysis.functional)) == {
        ("lives", "subject", "monkey"), ("jungles", "attribute", "tropical"),
        ("lives", "in", "jungles"), ("lives", "in", "streams"),
        ("lives", "near", "rivers"), ("lives", "near", "streams"),
        ("jungles", "near", "rivers"), ("jungles", "near", "streams"),
    }  # fmt: skip


@pytest.mark.parametrize("q", [0.2, 0.9, 1])
def test_a_soft_restriction_conflates_with_the_derived_arc(tmp_path, q):
    def share(analysis):
        arcs = named(analysis, analysis.functional)
        return analysis.functional.arcs[arcs.index(("streams", "subject", "monkey"))].probability

    path = tmp_path / "soft.ttl"
    path.write_text(
        (FOLDER / "monkey.ttl").read_text().replace("probability 0", f"probability {q}")
    )
    p = share(analysed(MONKEY, "monkey.pcfg"))
    expected = p * q / (p * q + (1 - p) * (1 - q))
    assert share(analysed(MONKEY, "monkey.pcfg", path)) == pytest.approx(expected)


def test_a_restriction_that_leaves_no_reading_is_named_and_ignored():
    analysis = analysed("The monkey lives and streams", "monkey.pcfg", FOLDER / "monkey.ttl")
    assert [frame.lemma for frame in analysis.frames] == ["live", "stream"]
    assert "animalStreams" in analysis.message


def test_billions_of_readings():
    analysis = analysed("John saw the man" + " with the telescope" * 20, "hill.pcfg")
    graph = analysis.semantic
    assert analysis.forest.count() == 24_466_267_020
    assert graph.complete
    assert len(graph.arcs) == 2 + sum(range(2, 22))
    first = next(n for n, arc in enumerate(graph.arcs) if (arc.head, arc.dependent) == (1, 6))
    excluded = {
        arc.head for arc, apart in zip(graph.arcs, graph.exclusions(first), strict=True) if apart
    }
    assert excluded == {3}
    assert graph.without([first]).forest.count() == 24_466_267_020 - 6_564_120_420


def test_a_list_that_nests_in_any_way_takes_bounded_work():
    analysis = analysed("The monkey lives near rivers" + " and jungles" * 20, "monkey.pcfg")
    [frame] = analysis.frames
    assert analysis.forest.count() == 6_564_120_420
    assert len(frame.roles) == 22
    assert not analysis.functional.complete
    assert sum(arc.best for arc in analysis.functional.arcs) == 22
