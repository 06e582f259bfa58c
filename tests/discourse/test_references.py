import json
import random

import pytest
from rdflib import Graph, URIRef

import caseframe
from caseframe.chain.config import Config
from caseframe.core.document import Document
from caseframe.core.sentence import Passage
from caseframe.discourse import memory
from caseframe.discourse.expected import check_references
from caseframe.discourse.explanation import explain_references
from caseframe.discourse.identity import other_name, thing_of
from caseframe.output.record import record
from caseframe.text.model import SHIPPED, load_model


def records(pipeline, text):
    found = [parse.record for parse in pipeline.parse(text)]
    assert [each.get("message") for each in found if each["status"] == "error"] == []
    return found


def failures(pipeline, text, expected):
    return [each for each in check_references(expected, records(pipeline, text)) if not each.holds]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The fitter removed the seal. He replaced it.", {"He": "fitter", "it": "the seal"}),
        ("The fitters drained the tanks. They were rusty.", {"They": "tanks"}),
        ("The fitters drained the tanks. They were tired.", {"They": "fitters"}),
        ("Norvik hired Ann Lee and Bo Kemp. She moved to Tilby.", {"She": "Ann Lee"}),
        ("Peter Holm thanked Sara Berg. She smiled.", {"She": "Sara Berg"}),
        ("Ann Lee is a fitter. Bo Kemp is a fitter. She works for Norvik.", {"She": "Ann Lee"}),
        ("The World Health Organization (WHO) met. The WHO agreed.", {"WHO": "Organization"}),
        ("Mia checked the pump. She restarted it.", {"it": "pump"}),
        ("The motor is old. Its bearings are worn.", {"Its": "motor"}),
        ("The man whose car broke down walked home.", {"whose": "man"}),
        ("Tilby is a city. Ann Lee was born there in 1980.", {"there": "Tilby", "city": "Tilby"}),
        ("Greta Holm arrived. Holm signed the permit.", {"Holm": "Greta Holm"}),
        ("The heat recovery unit (HRU) failed. The HRU was replaced.", {"HRU": "recovery unit"}),
        ("We installed a pump. The pump leaked.", {"pump": "pump #1"}),
        ("Norvik was founded in 1990. The firm makes pumps.", {"the firm": "Norvik"}),
        ("Ann checked pump P-101. P-101 was dry.", {"P-101": "pump"}),
        ("Greta Holm, the chief engineer, came. The engineer left.", {"engineer": "Greta Holm"}),
        (
            "Pump 3 tripped. Pump 4 started. Ann reset pump 3.",
            {"pump 3": "pump #1", "pump 4": None},
        ),
    ],
)
def test_a_mention_finds_its_thing(english, text, expected):
    assert failures(english, text, expected) == []


@pytest.mark.parametrize(
    ("text", "mention"),
    [
        ("Ann checked the pump. It is raining.", "It"),
        ("Ann checked the pump. It is important to wear gloves.", "It"),
        ("Tilby is a city. There is a leak.", "There"),
        ("The feed pump ran. The standby pump stopped.", "pump"),
        ("The seal of pump 3 leaked. The seal of pump 4 held.", "seal"),
        ("Pump 3 leaked. Ann replaced the seal. Pump 4 leaked. Bo replaced the seal.", "seal"),
        ("Ann removed the seal. She fitted a seal.", "seal"),
        ("Ann removed the seal. She fitted the new seal.", "seal"),
        ("Greta Holm arrived. Erik Holm left.", "Erik Holm"),
        ("Mr Holm arrived. Mrs Holm left.", "Holm"),
        ("Ann is not the manager.", "manager"),
        ("Ann may be the manager.", "manager"),
        ("Is Ann the manager?", "manager"),
        ("Ann checked P-101, P-102 and P-103.", "P-102"),
        ("Ann ordered a seal, a bearing and a shaft.", "bearing"),
        ("Ann lives in Tilby, Norway.", "Norway"),
        ("No pump leaked. The pump was new.", "pump"),
    ],
)
def test_different_things_stay_apart(english, text, mention):
    assert failures(english, text, {mention: None}) == []


def test_a_subject_is_not_another_argument_of_its_own_verb(english):
    _, second = records(english, "The rocket flew. It was operated by NASA.")
    [reference] = second["references"]
    assert "NASA" not in [
        each["text"] for each in (reference["referent"], *reference["alternatives"])
    ]


def test_a_thing_is_named_by_its_plainest_noun(english):
    [found] = records(english, "The problem is the pump.")
    assert [each["name"] for each in found["mentions"]] == ["pump", "pump"]


def test_pages_and_the_terminal_show_who_is_who_and_what_is_inferred(cli, root):
    text = "Mia removed the seal. She fitted a gasket."
    for form in ([], ["--format", "html"]):
        _, out, _ = cli(
            "parse", "--text", text, "--ontology", root / "ontologies/repair.ttl", *form
        )
        assert "She = Mia" in out and "Isolate (inferred)" in out


def test_the_graph_links_a_mention_to_its_thing(cli):
    _, out, _ = cli("parse", "--text", "The fitter left. He was tired.", "--format", "turtle")
    links = Graph().parse(data=out).subject_objects(URIRef("urn:caseframe:refersTo"))
    assert [(start.fragment, end.fragment) for start, end in links] == [("s1w0", "s0w1")]


def test_a_log_that_returns_to_a_machine_returns_to_its_parts(english):
    text = "Pump 3 leaked. Ann fitted a seal. Pump 4 leaked. Bo fitted a seal. "
    text += "Pump 3 leaked again. Ann tightened the seal."
    assert failures(english, text, {"seal": "seal #1"}) == []


def test_a_reference_has_the_promised_shape(english):
    _, second = records(english, "The fitters drained the tanks. They were old.")
    [reference] = second["references"]
    assert reference["referent"] == {"sentence": 0, "token": 1, "text": "fitters"}
    assert [(each["sentence"], each["token"]) for each in reference["alternatives"]] == [(0, 4)]
    assert 0.5 < reference["probability"] + reference["alternatives"][0]["probability"] <= 1
    assert (thing_of(second, 0), thing_of(second, 2)) == ((0, 1), (1, 2))
    assert (other_name(second, 0), other_name(second, 2)) == ("fitters", None)


def test_names_of_products_works_and_numbered_things_are_whole(english):
    [found] = records(english, 'Ann read "The Long Way Home" on a Boeing 747 near pump no. 3.')
    names = [each["text"] for each in found["mentions"] if each["kind"] == "name"]
    assert names == ["Ann", "The Long Way Home", "Boeing 747", "pump no. 3"]


def test_they_stands_for_each_member_of_a_list(english):
    _, second = records(english, "Ann Lee and Bo Kemp arrived. They were tired.")
    assert [each["name"] for each in second["mentions"][0]["members"]] == ["Ann Lee", "Bo Kemp"]


def test_a_thing_takes_the_class_that_it_is_said_to_be_in(knowing):
    pipeline = knowing(":City a owl:Class . :Fitter a owl:Class .")
    text = "Tilby is a city. Bo Kemp, a fitter, left Tilby. Ann Lee is a former fitter."
    found = records(pipeline, text)
    classes = {m["text"]: [c.split("#")[1] for c in m["certain"]] for m in found[1]["mentions"]}
    assert (classes["Tilby"], classes["Bo Kemp"]) == (["City"], ["Fitter"])
    assert found[2]["mentions"][0]["certain"] == []


DRIVEN = "The motor drives the fan. It was balanced in May."


def test_a_statement_multiplies_the_odds_of_a_reference(english, knowing):
    [before] = records(english, DRIVEN)[1]["references"]
    pipeline = knowing("""
        :Fan a owl:Class . :Balance a owl:Class ; rdfs:subClassOf cf:Event .
        :balances a owl:ObjectProperty ; rdfs:domain :Balance ; rdfs:range :Fan ;
            cf:marker cf:object ; cf:probability 0.99 .
    """)
    found = records(pipeline, DRIVEN)
    [after] = found[1]["references"]
    assert (before["referent"]["text"], after["referent"]["text"]) == ("motor", "fan")
    [said] = after["statements"]
    prior = said["about"]["probability"]
    assert after["probability"] == pytest.approx(99 * prior / (99 * prior + 1 - prior), abs=0.01)
    lines = "\n".join(explain_references(found, 1))
    assert 'the ranker chose "motor"' in lines
    assert 'The statement balances holds of "fan" there: q = 0.99.' in lines


def test_a_statement_may_be_about_an_adjective(knowing):
    pipeline = knowing("""
        :Wet a owl:Class ; cf:lemma "wet" .
        :dry a owl:ObjectProperty ; rdfs:domain :Wet ; rdfs:range cf:Person ;
            cf:marker cf:subject ; cf:probability 0 .
    """)
    assert (
        failures(pipeline, "The workers lifted the boxes. They were wet.", {"They": "boxes"}) == []
    )


def test_a_disjoint_class_rules_a_thing_out(knowing):
    pipeline = knowing(":Motor a owl:Class ; owl:disjointWith :Fan . :Fan a owl:Class .")
    found = records(pipeline, "The motor drives the blower. It is an old fan.")
    assert "motor" not in [each["referent"]["text"] for each in found[1]["references"]]
    pipeline = knowing("""
        :Motor a owl:Class ; owl:disjointWith :Fan . :Fan a owl:Class .
        :balanced a owl:ObjectProperty ; rdfs:range :Fan .
    """)
    [reference] = records(pipeline, DRIVEN)[1]["references"]
    assert [(each["kind"], each["about"]["text"]) for each in reference["statements"]] == [
        ("property", "motor")
    ]


def test_the_ontology_says_what_is_he_she_or_it(knowing):
    pipeline = knowing("""
        :Company a owl:Class . :Halden a :Company .
        :Ship a owl:Class ; cf:pronoun "she" .
    """)
    assert failures(pipeline, "Halden took on Ivo Brandt. He left.", {"He": "Ivo Brandt"}) == []
    assert failures(pipeline, "Ann saw Halden. The company paid.", {"company": "Halden"}) == []
    assert failures(pipeline, "The pilot docked the ship. She was leaking.", {"She": "ship"}) == []


def test_a_doubtful_reference_joins_nothing():
    config = Config().with_options("discourse", floor=0.9999)
    found = records(caseframe.load(config), "The fitters drained the tanks. They were tired.")
    assert (len(found[1]["references"]), found[1]["mentions"]) == (1, [])
    assert "the two stay apart" in "".join(explain_references(found, 1))


def test_an_expectation_may_fail_or_be_at_fault(english):
    found = records(english, "The fitter removed the seal. He replaced it.")
    wrong, none, absent = check_references({"He": "seal", "it": None, "she": "fitter"}, found)
    assert (wrong.holds, wrong.found, none.holds) == (False, "fitter", False)
    assert absent.fault == '"she" is not in the text.'


def test_rows_of_a_table_never_refer_to_each_other(cli, tmp_path):
    table = tmp_path / "notes.csv"
    table.write_text("text\nAnn Lee removed the seal.\nShe cleaned the seal.\nAnn Lee left.\n")
    code, out, _ = cli("parse", table, "--format", "jsonl")
    assert code == 0
    assert [json.loads(line)["references"] for line in out.splitlines()] == [[], [], []]


@pytest.mark.parametrize("is_distilled", [False, True])
def test_another_encoder_is_read_only_if_it_has_the_same_vectors(tmp_path, is_distilled):
    for file in SHIPPED.iterdir():
        if file.name not in ("encoder.onnx", "model.json"):
            (tmp_path / file.name).symlink_to(file)
    doc_string = b"\x32\x01x"  # so that the file is another
    (tmp_path / "encoder.onnx").write_bytes((SHIPPED / "encoder.onnx").read_bytes() + doc_string)
    about = json.loads((SHIPPED / "model.json").read_bytes())
    about["teacher"] = load_model(None).fingerprint if is_distilled else None
    (tmp_path / "model.json").write_text(json.dumps(about))
    other, text = caseframe.load(model=tmp_path), "The fitter removed the seal. He replaced it."
    assert other.parse(text)[0].analysis.notes["discourse"].encoded == is_distilled
    assert failures(other, text, {"He": "fitter", "it": "seal"}) == []


def test_the_shipped_ranker_is_fitted_for_the_shipped_encoder(english):
    assert english.parse("Ann left.")[0].analysis.notes["discourse"].encoded


def test_a_grammar_of_the_users_own_has_references_too(tmp_path):
    grammar = tmp_path / "small.pcfg"
    grammar.write_text("""
        S -> NP VP [1.0]
        VP -> V NP [1.0]
        NP -> Det N [0.5] | Pron [0.5]
        Det -> 'the' [1.0]
        N -> 'woman' [0.5] | 'door' [0.5]
        Pron -> 'she' [0.5] | 'it' [0.5]
        V -> 'opened' [0.5] | 'closed' [0.5]
    """)
    parses = caseframe.load(grammar=grammar).parse(
        "the woman opened the door\nshe closed it", tokenized=True
    )
    found = [each["referent"]["text"] for each in parses[1].record["references"]]
    assert found == ["woman", "door"]


def test_a_damaged_ranker_is_named(tmp_path):
    (tmp_path / "ranker.npz").write_bytes(b"PK nonsense")
    with pytest.raises(caseframe.CaseframeError, match=r"ranker\.npz.*learn references"):
        caseframe.load(Config().with_options("discourse", file=tmp_path / "ranker.npz"))


POOL = """
Mia Sand isolated pump 3. She removed the seal. It was worn. Sand fitted a seal and restarted it.
Bo and Ann arrived from Tilby. They work there. Norvik (NVK) made the pump. The firm paid them.
The man whose van broke did not isolate pump 4. He is a fitter. Fitted new seal. Restarted pump.
"""


@pytest.fixture(scope="module")
def pool(repairs):
    analyses = list(repairs.analyse_apart(repairs.sentences([Passage("pool", POOL)])))
    return [(record(analysis), analysis.notes) for analysis in analyses]


@pytest.mark.parametrize("seed", range(3))
def test_storing_the_memory_after_any_sentence_changes_no_result(repairs, pool, seed):
    steps, chosen = repairs.documents, pool + random.Random(seed).choices(pool, k=40)
    whole, broken = Document("a"), Document("a")
    found = []
    for each, notes in chosen:
        found.append(steps.follow(whole, dict(each), notes, {}))
        assert steps.follow(broken, dict(each), notes, {}) == found[-1]
        broken = steps.restored(steps.stored(broken))
    assert steps.stored(broken) == steps.stored(whole)
    assert all(any(keys[key] for keys in found) for key in ("references", "mentions", "scripts"))
    assert not any("status" in keys for keys in found)


def test_the_memory_is_bounded_and_forgetting_breaks_nothing(repairs, pool, monkeypatch):
    monkeypatch.setattr(memory, "RECENT_NOUNS", 3)
    config = repairs.config.with_options("discourse", window=2)
    steps, document = caseframe.load(config).documents, Document("long")
    for each, notes in random.Random(0).choices(pool, k=600):
        keys = steps.follow(document, dict(each), notes, {})
        cast = document.memories["discourse"].cast
        assert "status" not in keys
        assert len(cast.named) <= 2 and len(cast.unnamed) <= 3 and len(cast.by_word) <= 14
        assert len(cast.recent) <= memory.RECENT_MENTIONS
        for reference in keys["references"]:
            rivals = [each["probability"] for each in reference["alternatives"]]
            assert max(rivals, default=0) <= reference["probability"] <= 1.001 - sum(rivals)
