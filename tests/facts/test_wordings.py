import pytest
from facts.firm import CLASSES, FIRM, PLAIN, WORDED, asserted, classes, records, rows, triple

BO = ("Bo Kemp", "employer", "Norvik")


@pytest.mark.parametrize(
    "text",
    [
        "Bo Kemp, who was hired by Norvik, resigned.",
        "Norvik has hired Bo Kemp.",
        "Bo Kemp was working for Norvik.",
        "Norvik hired a fitter, Bo Kemp.",
        "Bo Kemp left school and works for Norvik.",
        "Bo Kemp is a fitter. He works for Norvik.",
    ],
)
def test_any_tense_voice_and_construction(worded, text):
    assert asserted(worded, text) == {BO}


@pytest.mark.parametrize("when", ["last week", "on Monday", "yesterday"])
def test_a_date_is_not_taken_for_a_person(loaded, when):
    pipeline = loaded(PLAIN + ':worksFor cf:wording "{object} took on {subject}" .')
    assert asserted(pipeline, f"Norvik took on {when.removeprefix('on ')}.") == set()
    found = asserted(pipeline, f"Norvik took on Bo Kemp {when}.")
    assert found == {("Bo Kemp", "worksFor", "Norvik")}


def test_a_list_and_a_pronoun(worded):
    first, second = records(worded, "Norvik hired Ann Lee and Bo Kemp. She moved to Tilby.")
    assert set(map(triple, first["facts"])) == {BO, ("Ann Lee", "employer", "Norvik")}
    [she] = [thing for thing in second["things"] if thing["text"] == "She"]
    assert (she["node"], she["name"]) == (first["facts"][0]["subject"]["node"], "Ann Lee")
    assert she["class"] == FIRM + "Person"


def test_an_amount_is_in_the_unit_of_its_property(worded):
    [fact] = rows(worded, "The pump weighs 1.2 tonnes.")
    assert triple(fact) == ("pump", "mass", "1200")
    assert fact["object"]["value"] == {"amount": 1200, "unit": "kg"}
    assert asserted(worded, "The pump weighs 3 metres.") == set()


def test_a_wording_with_no_words_needs_the_right_classes(worded):
    assert asserted(worded, "replace pump seal") == {("pump", "hasPart", "seal")}
    assert asserted(worded, "The feed pump is old. There is rust on the pump.") == set()


def test_wordings_of_a_class_meet_at_one_event(worded):
    [record] = records(worded, "We shut the feed pump down because of a leak.")
    [outage] = [thing for thing in record["things"] if thing["class"] == FIRM + "Outage"]
    assert {triple(fact)[1:] for fact in record["facts"]} == {
        ("asset", "feed pump"),
        ("cause", "leak"),
    }
    assert {fact["subject"]["node"] for fact in record["facts"]} == {outage["node"]}
    assert classes(worded, "We did not shut the pump down.") == {("pump", "Pump")}


@pytest.mark.parametrize(
    "text",
    [
        "The brother of Bo Kemp works for Norvik.",
        "Bo Kemp works for Norvik's rival.",
        "Bo Kemp hired Norvik.",
    ],
)
def test_the_same_words_in_another_structure_do_not_match(worded, text):
    assert BO not in asserted(worded, text)


def test_a_wording_beats_a_label_and_a_never_wording_forbids_one(loaded):
    text = "Ann Lee works for Norvik."
    mended = loaded(
        PLAIN + ':client cf:wording "{subject} works for {object}" ; a owl:ObjectProperty .'
    )
    assert asserted(mended, text) == {("Ann Lee", "client", "Norvik")}
    forbidding = loaded(PLAIN + ':worksFor cf:neverWording "{subject} works hard for {object}" .')
    assert asserted(forbidding, text) == {("Ann Lee", "worksFor", "Norvik")}
    [fact] = rows(forbidding, "Ann Lee worked hard for Norvik.", "doubtful_facts")
    assert fact["withheld"] == "never"


def test_a_wording_with_its_own_negation_or_modal(loaded):
    pipeline = loaded(
        CLASSES + ':boycotts a owl:ObjectProperty ; cf:wording "{subject} does not pay {object}" .'
        ':duty a owl:ObjectProperty ; cf:wording "{subject} must visit {object}" .'
    )
    assert asserted(pipeline, "Ann did not pay Norvik.") == {("Ann", "boycotts", "Norvik")}
    assert asserted(pipeline, "Ann must visit Tilby.") == {("Ann", "duty", "Tilby")}
    assert rows(pipeline, "Ann paid Norvik. Ann visited Tilby.") == []


def test_a_users_grammar_and_the_readings_that_a_wording_favours(loaded, root):
    turtle = f"""{CLASSES} :Man a owl:Class . :Telescope a owl:Class .
    :carries rdfs:domain :Man ; rdfs:range :Telescope ;
        cf:wording "the dog saw {{subject}} with {{object}}" .
    :holds rdfs:domain :Man ; rdfs:range :Telescope ; cf:wording "{{subject}} with {{object}}" ."""
    pipeline = loaded(turtle, grammar=root / "grammars/telescope.pcfg")
    assert ("man", "carries", "telescope") in asserted(
        pipeline, "the dog saw the man with the telescope"
    )


def test_a_wording_moves_an_attachment_by_the_odds_of_nine(loaded, english):
    text = "The guard followed the tourist with the camera."
    [before] = records(english, text)[0]["attachments"]
    rival = before["alternatives"][0]
    wording = {2: "{subject} followed someone with {object}", 4: "{subject} with {object}"}
    pipeline = loaded(
        CLASSES + f':uses a owl:ObjectProperty ; cf:wording "{wording[rival["head"]]}" .'
    )
    [after] = records(pipeline, text)[0]["attachments"]
    chances = {each["head"]: each["probability"] for each in (after, *after["alternatives"])}
    share = rival["probability"]
    assert chances[rival["head"]] == pytest.approx(9 * share / (8 * share + 1), abs=0.02)


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        (':employer cf:wording "{subject} pays" .', "must have the two slots"),
        (':employer cf:wording "{subject} pays {object" .', "must have the two slots"),
        (':Outage cf:wording "stop {aset}" .', "Did you mean {asset}?"),
        (':Outage cf:wording "stop } now" .', "brace"),
        (':Outage cf:wording "" .', "has no words"),
    ],
)
def test_a_faulty_wording_is_reported_with_its_line(loaded, line, problem):
    pipeline = loaded(WORDED + line)
    [finding] = [each for each in pipeline.findings if each.code == "bad-wording"]
    assert problem in str(finding)
    assert finding.line == WORDED.count("\n") + 1
    assert asserted(pipeline, "Norvik hired Bo Kemp.") == {BO}


def test_a_slot_of_a_class_takes_no_noun_that_is_nothing_like_its_range(loaded):
    pipeline = loaded(WORDED + ":asset rdfs:range :Pump .")
    assert asserted(pipeline, "We shut the booster down.") == {("shut", "asset", "booster")}
    assert asserted(pipeline, "We shut the office down.") == set()
    assert classes(pipeline, "We shut the office down.") == set()
    pipeline = loaded(WORDED + ":asset rdfs:range :Pump . :Seal owl:disjointWith :Pump .")
    assert classes(pipeline, "We shut the seal down.") == {("seal", "Seal")}
