"""Frames from the default pipeline, by kind of clause."""

import pytest

from caseframe.core.roles import ROLES

PREFIXES = """
@prefix cf: <urn:caseframe:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix : <http://example.org/farm#> .
"""
UNDERGOERS = ("patient", "theme")


def analysed(pipeline, text):
    [parse] = pipeline.parse(text)
    assert parse.analysis.status == "ok"
    return parse.analysis


def frame_of(pipeline, text, lemma):
    [frame] = [frame for frame in analysed(pipeline, text).frames if frame.lemma == lemma]
    return frame


def fillers(frame, *roles):
    return [role.text for role in frame.roles if role.role in roles]


def steered(english, tmp_path, turtle):
    (tmp_path / "own.ttl").write_text(PREFIXES + turtle)
    return english.with_ontologies([tmp_path / "own.ttl"])


EACH_ROLE = [
    ("agent", "The nurse opened the jar.", "open", "The nurse"),
    ("experiencer", "The noise frightened the horse.", "frighten", "the horse"),
    ("cause", "The match stopped because of the rain.", "stop", "the rain"),
    ("patient", "The boy broke the window.", "break", "the window"),
    ("theme", "The clerk gave the tenant a key.", "give", "a key"),
    ("stimulus", "The noise frightened the horse.", "frighten", "The noise"),
    ("topic", "The farmers talked about the harvest.", "talk", "the harvest"),
    ("recipient", "The clerk gave the tenant a key.", "give", "the tenant"),
    ("recipient", "The clerk sent the letter to the tenant.", "send", "the tenant"),
    ("recipient", "The boy to whom she gave the kite smiled.", "give", "The boy"),
    ("extent", "We bought flour for £4.", "buy", "£4"),
    ("destination", "The vase fell onto the floor.", "fall", "the floor"),
    ("goal", "He stopped to buy fuel.", "stop", "to buy fuel"),
    ("beneficiary", "She baked a cake for her brother.", "bake", "her brother"),
    ("destination", "The porter put the crate on the shelf.", "put", "the shelf"),
    ("goal", "She opened the window to air the room.", "open", "to air the room"),
    ("source", "The cook removed the pan from the stove.", "remove", "the stove"),
    ("path", "The hikers walked through the forest.", "walk", "the forest"),
    ("location", "The cat slept in the barn.", "sleep", "the barn"),
    ("time", "The ship left on Monday.", "leave", "Monday"),
    ("manner", "The fitter closed the valve slowly.", "close", "slowly"),
    ("manner", "The fitter closed the valve with care.", "close", "care"),
    ("instrument", "The nurse opened the jar with a wrench.", "open", "a wrench"),
    ("instrument", "The cook sliced the bread with a knife.", "slice", "a knife"),
    ("companion", "She walked to the station with her brother.", "walk", "her brother"),
    ("attribute", "The cellar is damp.", "be", "damp"),
    ("result", "The frost turned the water into ice.", "turn", "ice"),
    ("extent", "Prices rose by 5%.", "rise", "5%"),
    ("location", "The keys are in the drawer.", "be", "the drawer"),
    ("theme", "The keys are in the drawer.", "be", "The keys"),
    ("theme", "There is a crack.", "be", "a crack"),
    ("time", "The firm paid $2.5 million on 3 March 2021.", "pay", "3 March 2021"),
    ("agent", "Harbour Council Bans Scooters on Pier", "ban", "Harbour Council"),
]


@pytest.mark.parametrize(("role", "text", "lemma", "filler"), EACH_ROLE)
def test_role(english, role, text, lemma, filler):
    assert fillers(frame_of(english, text, lemma), role) == [filler]


def test_every_role_has_an_example():
    assert {example[0] for example in EACH_ROLE} == set(ROLES)


def test_a_phrase_on_a_noun_is_its_relation(english):
    analysis = analysed(english, "The nurse opened the jar with the blue lid.")
    words = analysis.sentence.words
    found = {(words[r.head], r.relation, r.text) for r in analysis.relations}
    assert found == {("jar", "with", "the blue lid"), ("lid", "attribute", "blue")}
    assert fillers(analysis.frames[0], "instrument") == []


def test_possession_and_apposition(english):
    analysis = analysed(english, "The farmer's dog, a collie, barked.")
    found = {(relation.relation, relation.text) for relation in analysis.relations}
    assert found == {("possessor", "The farmer"), ("apposition", "a collie")}


@pytest.mark.parametrize(
    ("site", "head", "instruments"), [("Check", "checked", ["the zorbel"]), ("Pipe", "pipe", [])]
)
def test_a_statement_settles_an_unknown_word(english, tmp_path, site, head, instruments):
    pipeline = steered(
        english,
        tmp_path,
        f""":Check a owl:Class ; rdfs:subClassOf cf:Event .
        :Pipe a owl:Class . :Zorbel a owl:Class .
        :link a owl:ObjectProperty ; rdfs:domain :{site} ; rdfs:range :Zorbel ;
            cf:marker "with" ; cf:probability 0.99
            {"; rdfs:subPropertyOf cf:instrument" * len(instruments)} .""",
    )
    analysis = analysed(pipeline, "The fitter checked the pipe with the zorbel.")
    assert analysis.sentence.words[analysis.attachments[0].head] == head
    assert fillers(analysis.frames[0], "instrument") == instruments
    [arc] = [arc for arc in (*analysis.frames[0].roles, *analysis.relations) if arc.filler == 7]
    assert (arc.property, arc.certain) == ("http://example.org/farm#link", True)
    other = "The nurse opened the jar with a wrench."
    assert analysed(pipeline, other).frames == analysed(english, other).frames


def test_rival_heads_sum_to_one(english):
    analysis = analysed(english, "The guard followed the tourist with the camera.")
    [attachment] = analysis.attachments
    heads = dict([(attachment.head, attachment.probability), *attachment.alternatives])
    assert {2, 4} <= set(heads)
    assert sum(heads.values()) == pytest.approx(1)


def test_a_filler_carries_the_class_of_its_term(english, tmp_path):
    pipeline = steered(english, tmp_path, ":SeedDrill a owl:Class ; rdfs:subClassOf cf:Tool .")
    frame = frame_of(pipeline, "The farmer sowed barley with two seed drills.", "sow")
    assert frame.roles[-1].role == "instrument"
    assert frame.roles[-1].class_iri == "http://example.org/farm#SeedDrill"


def test_a_command(english):
    frame = frame_of(english, "Seal boxes with tape.", "seal")
    assert frame.features.sentence_type == "command"
    assert (frame.roles[0].role, frame.roles[0].filler) == ("agent", None)
    assert (fillers(frame, *UNDERGOERS), fillers(frame, "instrument")) == (["boxes"], ["tape"])


def test_capitals_change_only_the_text(english):
    text = "THE DRIVER MUST SECURE THE LOAD WITH STRAPS"
    upper, lower = (frame_of(english, each, "secure") for each in (text, text.lower()))
    assert [role[:4] for role in upper.roles] == [role[:4] for role in lower.roles]
    assert fillers(upper, "instrument") == ["STRAPS"]
    assert upper.features == lower.features
    assert upper.features.modality == "must"


def test_a_passive_invents_no_agent(english):
    frame = frame_of(english, "The ponies were cared for.", "care")
    assert [(role.function, role.text) for role in frame.roles] == [("object", "The ponies")]
    assert frame.roles[0].role not in ("agent", "experiencer")
    assert (frame.features.voice, frame.particle) == ("passive", "for")


@pytest.mark.parametrize(
    ("verb", "noun"),
    [
        ("painted", "gate"), ("built", "wall"), ("read", "letter"), ("covered", "pit"),
        ("filled", "trough"), ("paid", "bill"), ("examined", "calf"), ("ploughed", "field"),
    ],
)  # fmt: skip
def test_a_passive_has_the_frame_of_its_active_twin(english, verb, noun):
    twins = (f"The {noun} was {verb} by the farmer.", f"The farmer {verb} the {noun}.")
    passive, active = (
        {(role.role, role.text.lower()) for role in analysed(english, text).frames[0].roles}
        for text in twins
    )
    assert passive == active
    assert ("agent", "the farmer") in active
    assert {role for role, _ in active} <= {"agent", "topic", *UNDERGOERS}


FRAMES = {
    "She cut the rope with a knife or an axe.":
        "cut: agent She, patient the rope, instrument a knife, instrument an axe",
    "They met on Monday and on Friday.": "meet: agent They, time Monday, time Friday",
    "The keys are in the drawer or on the hook.":
        "be: theme The keys, location the drawer, location the hook",
    "She bought not apples but pears.": "buy: agent She, theme pears",
    "The river is not deep but wide.": "not be: theme The river, attribute deep",
    "The tank holds not only oil but also water.": "hold: agent The tank, theme oil, theme water",
    "The jury found him guilty.": "find: agent The jury, theme him, attribute guilty",
    "The ticket costs $30.": "cost: theme The ticket, extent $30",
    "He died of cancer.": "die: patient He, cause cancer",
    "The bank sent us a letter.": "send: agent The bank, recipient us, theme a letter",
    "The children are upstairs.": "be: theme The children, location upstairs",
    "The concert was yesterday.": "be: theme The concert, time yesterday",
    "It's been raining all day.": "rain: time all day",
    "Despite the rain, the crew finished the roof.": "finish: agent the crew, theme the roof",
    "We are going to replace the roof.": "replace: agent We, theme the roof",
    "You locked the door, didn't you?": "lock: agent You, patient the door",
    "The trouble was that the keys were not in the car.":
        "be: theme The trouble, attribute that the keys were not in the car; "
        "not be: theme the keys, location the car",
    "Before leaving, lock the door.":
        "leave: agent you; lock: agent you, time leaving, patient the door",
    "After being cleaned, the parts are dried.":
        "clean: patient the parts; dry: time being cleaned, patient the parts",
    "He saved money so that he could buy a boat.":
        "save: agent He, theme money, goal he could buy a boat; buy: agent he, theme a boat",
}  # fmt: skip


@pytest.mark.parametrize("text", FRAMES)
def test_all_frames_of_a_sentence(english, text):
    found = [
        f"{'not ' * frame.negated}{frame.lemma}: "
        + ", ".join(f"{role.role} {role.text}" for role in frame.roles)
        for frame in analysed(english, text).frames
    ]
    assert "; ".join(found) == FRAMES[text]


@pytest.mark.parametrize("text", ["The lake is cold in winter.", "It sank on 12 June 2019."])
def test_a_role_is_not_also_a_relation_and_a_date_has_no_parts(english, text):
    analysis = analysed(english, text)
    assert len(fillers(analysis.frames[0], "time")) == 1
    assert analysis.relations == ()


def test_negation(english):
    assert frame_of(english, "The valve did not release the steam.", "release").negated
    both = analysed(english, "The valve not only released steam but also leaked.").frames
    assert [(frame.lemma, frame.negated) for frame in both] == [("release", False), ("leak", False)]


def test_a_list_of_verbs_shares_its_fillers(english):
    frames = analysed(english, "The guests washed and dried the cups.").frames
    assert [[role.filler for role in frame.roles] for frame in frames] == [[1, 6], [1, 6]]


def test_a_list_of_fillers(english):
    frame = frame_of(english, "The crew loaded pears, plums or apples.", "load")
    assert fillers(frame, *UNDERGOERS) == ["pears", "plums", "apples"]
    assert [role.alternative for role in frame.roles] == [False, True, True, True]


def test_a_phrasal_verb(english):
    frame = frame_of(english, "The fitter turned the pump off.", "turn")
    assert (frame.particle, fillers(frame, *UNDERGOERS)) == ("off", ["the pump"])


@pytest.mark.parametrize(
    ("verb", "rester"), [("persuaded", "the goalie"), ("promised", "The coach")]
)
def test_control(english, verb, rester):
    main, inner = analysed(english, f"The coach {verb} the goalie to rest.").frames
    assert [role.text for role in inner.roles] == [rester]
    assert inner.predicate in [role.filler for role in main.roles]
    assert not inner.factual


def test_relative_clauses_share_nodes(english):
    text = "The dog that chased the van bit the hose which the gardener held."
    analysis = analysed(english, text)
    found = {f.lemma: {r.function: r.filler for r in f.roles} for f in analysis.frames}
    assert found == {
        "chase": {"subject": 1, "object": 5},
        "bite": {"subject": 1, "object": 8},
        "hold": {"subject": 11, "object": 8},
    }
    assert [role.text for role in analysis.frames[0].roles] == ["The dog", "the van"]


def test_the_frames_are_in_the_semantic_graph(english):
    text = "The guard who followed the tourist with the camera tried to stop and search her."
    analysis = analysed(english, text)
    best = {arc[:3] for arc in analysis.semantic.arcs if arc.best}
    stated = {(f.predicate, r.filler, r.role) for f in analysis.frames for r in f.roles}
    assert len(stated) >= 6
    assert stated <= best
    assert {arc[:3] for arc in analysis.semantic.likely(0.5)} >= best


def test_the_noun_after_a_light_verb_and_its_object_stays_in_the_frame(english):
    frame = frame_of(english, "She took care of the pump.", "take")
    assert any("the pump" in role.text for role in frame.roles)


@pytest.mark.parametrize("tool", ["pliers", "calipers", "scissors"])
def test_a_tool_whose_name_is_a_plural_is_a_tool(english, tool):
    frame = frame_of(english, f"He dropped the {tool}.", "drop")
    assert [role.class_iri for role in frame.roles if tool in role.text] == ["urn:caseframe:Tool"]
