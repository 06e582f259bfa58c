import json

import pytest

import caseframe

CLASSES = """:Work a owl:Class ; rdfs:subClassOf cf:Event . :Aid a owl:Class .
:Test a owl:Class ; rdfs:subClassOf :Work . :Gauge a owl:Class ; rdfs:subClassOf :Aid .
"""


def statement(name, domain, range_, probability, more=""):
    return (
        f':{name} rdfs:domain {domain} ; rdfs:range {range_} ; cf:marker "with" ; '
        f"cf:probability {probability} {more}.\n"
    )


GENERAL = statement("general", ":Work", ":Aid", 0.9)
CROSSING = statement("a", ":Test", ":Aid", 0.9) + statement("b", ":Work", ":Gauge", 0.1)
UNION = statement("either", ":Work", "[ owl:unionOf (:Gauge :Rod) ]", 0.9) + ":Rod a owl:Class .\n"
FAULTS = [
    (statement("s", ":Work", ":Aid", 80), "bad-probability", "error", 6, "0 to 1"),
    (":Aid cf:wordnett 'x' .", "unknown-term", "error", 6, "cf:wordnet?"),
    (":Aid rdfs:subclassOf cf:Tool .", "unknown-term", "error", 6, "rdfs:subClassOf?"),
    (statement("s", ":Work", ":Gaugee", 0.9), "undeclared-class", "warning", 6, "mean Gauge?"),
    (statement("s", ":Work", ":Tool", 0.9), "undeclared-class", "warning", 6, "mean cf:Tool?"),
    (":C_0042 a owl:Class .", "unreachable-class", "warning", 6, "rdfs:label"),
    (':C1 a owl:Class ; rdfs:label "Pumpe"@de .', "unreachable-class", "warning", 6, "English"),
    (':X a owl:Class ; rdfs:label "inspect" .', "unreachable-class", "warning", 6, "cf:Event"),
    (
        statement("s", ":Aid", ":Aid", 0.9, "; rdfs:subPropertyOf cf:instrument"),
        *("not-an-event", "warning", 6, "only nouns"),
    ),
    (statement("s", ":Work", ":Aid, :Test", 0.9), "unmeetable-statement", "warning", 6, "unionOf"),
    (":Aid rdfs:subClassOf :Gauge .", "class-cycle", "warning", 4, "Aid, Gauge are"),
    (
        ":Aid owl:disjointWith :Work .\n:Odd a owl:Class ; rdfs:subClassOf :Gauge, :Test .\n"
        ":Odder a owl:Class ; rdfs:subClassOf :Odd .",
        *("disjoint-classes", "warning", 7, "Odd is under both Aid and Work"),
    ),
    (
        GENERAL + statement("other", ":Work", ":Aid", 0.2),
        *("conflicting-statements", "warning", 7, "general (0.9, line 6)"),
    ),
    (CROSSING, "conflicting-statements", "warning", 7, "neither is more specific"),
    (
        GENERAL + statement("again", ":Work", ":Aid", 0.9),
        "repeated-statement",
        "warning",
        7,
        "twice",
    ),
    (GENERAL + statement("but", ":Test", ":Aid", 0.1), "partly-shadowed", "info", 6, "but (0.1"),
    (
        UNION + statement("a", ":Work", ":Gauge", 0.8) + statement("b", ":Work", ":Rod", 0.7),
        *("shadowed-statement", "warning", 6, "either never applies"),
    ),
    (":Aid a owl:Class ;\n rdfs:label", "unreadable-file", "error", 7, "mid-statement"),
]


@pytest.mark.parametrize(("text", "code", "severity", "line", "said"), FAULTS)
def test_each_fault_is_found_once_with_its_place(ttl, text, code, severity, line, said):
    path = ttl(CLASSES + text)
    checked = caseframe.check(path)
    [finding] = checked.findings
    assert (finding.code, finding.severity, finding.line) == (code, severity, line)
    assert finding.file == str(path) and finding.fix and said in str(finding)
    assert checked.ok == (severity != "error")


@pytest.mark.parametrize(
    "text",
    [
        GENERAL + statement("surer", ":Test", ":Gauge", 0.99),
        UNION + statement("a", ":Work", ":Gauge", 0.8),
        CROSSING + statement("settled", ":Test", ":Gauge", 0.5),
        ":Meter a owl:Class ; owl:equivalentClass :Gauge .",
        ":Kit a owl:Class ; owl:equivalentClass [ owl:unionOf (:Gauge :Test) ] .",
        ":C_1 a owl:Class . :Gauge rdfs:subClassOf :C_1 .",
        ':C_2 a owl:Class ; cf:wordnet "tool.n.01" .',
        ":Aid owl:disjointWith :Work .",
        statement("s", ":Work", ":Aid, :Gauge, cf:Tool", 0.9),
        statement("s", ":Work", ":Aid, :Test", 0.9) + ':Test rdfs:label "gauges" .',
    ],
)
def test_what_only_looks_like_a_fault(ttl, text):
    assert caseframe.check(ttl(CLASSES + text)).findings == []


def test_the_command_gives_json_and_exit_codes(cli, ttl, tmp_path):
    assert cli("check", ttl(CLASSES)) == (0, "0 errors, 0 warnings.\n", "")
    code, out, _ = cli("check", ttl(CLASSES + FAULTS[0][0]), "--format", "json")
    [finding] = json.loads(out)["findings"]
    assert code == 1 and finding.keys() == {"code", "severity", "message", "fix", "file", "line"}
    assert cli("check", tmp_path / "absent.ttl").code == cli("check").code == 2


def test_ontologies_are_checked_as_one_and_each_broken_one_is_named(ttl):
    assert caseframe.check([ttl(CLASSES, "a.ttl"), ttl(GENERAL, "b.ttl")]).findings == []
    files = [ttl(":a :b", "c.ttl"), ttl(GENERAL, "d.ttl"), ttl(":c", "e.ttl")]
    assert [finding.file for finding in caseframe.check(files).findings] == [
        str(files[0]),
        str(files[2]),
    ]


@pytest.mark.parametrize("name", ["g.pcfg", "g.txt"])
def test_a_grammar_is_known_by_name_or_content(cli, tmp_path, name):
    (tmp_path / name).write_text("# doubling\nS -> S S [0.6] | 'a' [0.4]\n")
    code, out, _ = cli("check", tmp_path / name)
    assert code == 0 and f"{name}:2: warning [inconsistent-grammar]" in out and "0.6667" in out


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("workrs: 2", "bad-config", 'c.yaml:1: error [bad-config] unknown key "workrs"'),
        ("stages: [text, conflation]", "bad-config", "c.yaml:1: "),
        ("corpus: nowhere/*.txt", "unreadable-file", "no file matches"),
        ("ontologies: absent.ttl", "unreadable-file", "absent.ttl"),
        ("sentences: [{txt: a}]", "bad-expectation", '"text"'),
        ("corpus: [a", "unreadable-file", "not valid YAML"),
    ],
)
def test_a_faulty_config(tmp_path, text, code, said):
    (tmp_path / "c.yaml").write_text(text)
    [finding] = caseframe.check(tmp_path / "c.yaml").findings
    assert (finding.code, finding.severity) == (code, "error") and said in str(finding)


def test_expectations_and_unused_statements(ttl, tmp_path, telescope):
    (tmp_path / "e.yaml").write_text(
        "sentences:\n- text: the dog saw the man with the telescope\n"
        "  attachments: {with the telescope: man}\n- text: the cat saw it\n"
        "  roles: {saw: {agent: cat}}\n"
    )
    (tmp_path / "c.txt").write_text("the dog saw the man with the telescope\n")
    alone = caseframe.check([tmp_path / "e.yaml", telescope])
    assert (alone.met, alone.expected, [f.line for f in alone.findings]) == (0, 2, [3, 5])
    assert 'should modify "man", but modifies "saw" (0.60)' in alone.findings[0].message
    ontology = ttl(
        ":Man a owl:Class . :Telescope a owl:Class . :Hat a owl:Class .\n"
        + statement("has", ":Man", ":Telescope", 0.9)
        + statement("wears", ":Man", ":Hat", 0.9)
        + statement("backwards", ":Telescope", ":Man", 0.9)
        + statement("misspelt", ":Man", ":Telescope", 0.9).replace("with", "wiht")
    )
    checked = caseframe.check([tmp_path / "e.yaml", telescope, ontology], corpus=tmp_path / "c.txt")
    unused = [f.message for f in checked.findings if f.code == "unused-statement"]
    assert checked.met == 1 and len(unused) == 3
    assert "class Hat" in unused[0] and "never meet" in unused[1] and '"wiht"' in unused[2]


def test_a_new_project_passes(cli, project):
    assert cli("check", ".") == (0, "0 errors, 0 warnings; 6 of 6 expectations met.\n", "")


def test_init_overwrites_nothing(cli, tmp_path):
    (tmp_path / "ontology.ttl").write_text("mine")
    code, _, err = cli("init", tmp_path)
    assert code == 2 and "ontology.ttl: exists already" in err
    assert cli("init", tmp_path / "ontology.ttl" / "inside").code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
