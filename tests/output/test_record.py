import json
import math
from dataclasses import replace

import pytest

import caseframe
from caseframe.core.sentence import Passage
from caseframe.output.figures import rounded, shown_count, stored_count
from caseframe.output.record import record

TELESCOPE = "the dog saw the man with the telescope"


def test_the_telescope_figures_can_be_checked_from_the_record(telescope):
    [parse] = telescope.parse(TELESCOPE)
    readings = parse.record["readings"]
    assert [reading["probability"] for reading in readings] == [0.6, 0.4]
    weights = [math.exp(reading["log_weight"]) for reading in readings]
    assert weights == pytest.approx([0.00048384, 0.00032256], rel=1e-7)
    assert parse.record["tree"] == readings[0]["tree"]
    assert parse.record["reading_count"] == 2
    heads = [token["head"] for token in parse.record["tokens"]]
    assert heads == [1, 2, None, 4, 2, 7, 7, 2]


def test_a_reading_among_billions_keeps_its_figure(telescope):
    [parse] = telescope.parse("the dog saw the man" + " with the telescope" * 20)
    assert parse.record["reading_count"] == 24_466_267_020
    best = parse.analysis.forest.readings(1)[0]
    assert parse.record["readings"][0]["probability"] == pytest.approx(best.probability, rel=1e-6)
    for attachment in parse.record["attachments"]:
        shares = [each["probability"] for each in (attachment, *attachment["alternatives"])]
        assert sum(shares) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("figure", "stored"),
    [
        (0.1 + 0.2, 0.3),
        (1 + 1e-15, 1),
        (1.23456789e-200, 1.234568e-200),
        (math.nan, 0),
        (-1e-17, 0),
    ],
)
def test_probabilities_are_rounded_to_significant_digits(figure, stored):
    assert rounded(figure) == stored


def test_any_count_can_be_written_and_read():
    counts = [10**400, 123 * 10**4998, None]
    assert json.loads(json.dumps(list(map(stored_count, counts)))) == [10**400, "1.23e+5000", None]
    assert list(map(shown_count, [1234, 10**400, None])) == ["1,234", "1.00e+400", "endless"]


def test_a_count_past_64_bits_is_written_exactly(telescope, written):
    parses = telescope.parse("the dog saw the man" + " with the telescope" * 39)
    assert json.loads(written(parses, "jsonl"))["reading_count"] == math.comb(80, 40) // 41


def test_trees_only_asks_the_forest_for_no_links(telescope):
    [analysis] = telescope.prepare([Passage("text", TELESCOPE)])

    class Unsplit:
        count = analysis.forest.count

        def readings(self, k):
            return [reading._replace(links=None) for reading in analysis.forest.readings(k)]

    result = record(replace(analysis, forest=Unsplit()))
    assert result["tree"].startswith("(S (NP (DT the) (NN dog))")
    assert result["attachments"] == result["frames"] == []
    assert "head" not in result["tokens"][0]


def test_a_failed_sentence_keeps_its_tokens(telescope):
    [parse] = telescope.parse("man the saw")
    assert parse.record["status"] == "no_parse"
    assert parse.record["message"]
    assert [token["text"] for token in parse.record["tokens"]] == ["man", "the", "saw"]
    assert (parse.record["tree"], parse.record["reading_count"]) == (None, 0)


def test_fields_are_carried_through_as_strict_json(telescope, written):
    fields = {"id": 7, "cost": math.nan, "tags": ["a\u2028b", {"half": "\ud83d"}]}
    text = written(telescope.analyse([Passage("rows", TELESCOPE, fields=fields)]), "jsonl")
    [line] = text.encode().decode().splitlines()
    assert json.loads(line)["fields"] == fields | {"cost": None}


STATEMENT = """
@prefix : <http://example.org/sky#> . @prefix cf: <urn:caseframe:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Seeing a owl:Class ; rdfs:subClassOf cf:Event ; rdfs:label "saw" .
:Telescope a owl:Class .
:seenWith a owl:ObjectProperty ; rdfs:domain :Seeing ; rdfs:range :Telescope ;
    cf:marker "with" ; cf:probability 0.34 .
"""


def test_an_attachment_tells_what_it_was_before_a_statement(root, tmp_path, written):
    (tmp_path / "sky.ttl").write_text(STATEMENT)
    grammar = root / "grammars/telescope.pcfg"
    pipeline = caseframe.load(grammar=grammar, ontologies=[tmp_path / "sky.ttl"])
    text = f"{TELESCOPE}\nthe dog saw the man with the woman"
    moved, untouched = pipeline.parse(text, tokenized=True)
    [attachment] = moved.record["attachments"]
    assert (attachment["head"], round(attachment["probability"], 4)) == (4, 0.5641)
    assert attachment["before"] == {"head": 2, "probability": 0.6}
    statement = "http://example.org/sky#seenWith"
    assert attachment["statements"] == [{"statement": statement, "head": 2, "q": 0.34}]
    assert "before" not in untouched.record["attachments"][0]
    line = '"with the telescope" modifies man (0.56), or saw (0.44); moved from saw (0.60)'
    assert f"{line} by seenWith" in written([moved], "frames")
