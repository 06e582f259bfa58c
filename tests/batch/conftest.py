import functools
import json
import os
import pickle
import random
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil
import pytest
import yaml

from caseframe.batch import child, pool, run

PATIENCE = 600  # seconds; only a broken test waits so long
GRAMMAR = """\
S -> NP VP [1]
VP -> V NP [.7] | VP PP [.3]
NP -> DT NN [.8] | NP PP [.2]
PP -> IN NP [1]
V -> 'saw' [1]
NN -> 'man' [.1] | 'woman' [.1] | 'telescope' [.3] | 'dog' [.5]
DT -> 'the' [1]
IN -> 'with' [.6] | 'in' [.4]
"""
ONTOLOGY = """\
@prefix cf: <urn:caseframe:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<urn:sight> a owl:Ontology ; owl:imports <urn:things> .
<#Seeing> a owl:Class ; rdfs:subClassOf cf:Event ; rdfs:label "saw" .
<#seenWith> a owl:ObjectProperty ; rdfs:domain <#Seeing> ; rdfs:range <urn:things#Telescope> ;
    cf:marker "with" ; cf:probability 0.34 .
"""
THINGS = """\
@prefix owl: <http://www.w3.org/2002/07/owl#> .
<urn:things> a owl:Ontology .
<urn:things#Telescope> a owl:Class .
"""
CATALOG = """\
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="urn:things" uri="lib/kinds.ttl"/>
</catalog>
"""
FIRM = """\
@prefix cf: <urn:caseframe:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
<urn:firm#worksFor> a owl:ObjectProperty, owl:FunctionalProperty ;
    cf:wording "{subject} works for {object}" .
"""
STORY = [
    "Mary Lee bought a pump on 3 March 2021.",
    "She works for <b>Norvik</b>.",
    "John Kemp checked the pump.",
    "It leaked.",
    "He works for Tamsa.",
    "Lee works for Tamsa.",
]
COUNTER = """\
import caseframe

def make(options):
    def document(record, memory):
        before = memory.get("last")
        memory["words"] = memory.get("words", 0) + len(record["tokens"])
        memory["last"] = record["tokens"][1]["text"]
        return {"words": memory["words"], "before": before, "number": record["sentence"]}

    return caseframe.Stage(lambda analysis: analysis, document=document)
"""


def sentences(count, seed):
    chance = random.Random(seed)

    def noun():
        return "the " + chance.choice(["man", "woman", "telescope", "dog"])

    return "".join(f"{noun()} saw {noun()} with {noun()}\n" for _ in range(count))


class Project:
    """A folder with a small grammar, an ontology that imports another, and a corpus."""

    def __init__(self, folder):
        self.folder, self.config, self.out = folder, folder / "run.yaml", folder / "out"
        self.processes = []
        self.write("g.pcfg", GRAMMAR)
        self.write("sight.ttl", ONTOLOGY)
        self.write("lib/kinds.ttl", THINGS)
        self.write("catalog-v001.xml", CATALOG)
        self.write("in/a.txt", sentences(560, 1))
        self.write("in/b.txt", sentences(40, 2))
        self.configure()

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    def configure(self, **keys):
        usual = {
            "corpus": [{"path": "in", "format": "tokenized"}],
            "grammar": "g.pcfg",
            "ontologies": ["sight.ttl"],
            "output": "out",
        }
        self.config.write_text(yaml.safe_dump(usual | keys))

    def read(self, name="records.jsonl"):
        """A result, without this folder's name, which is in the IRI of `<#Seeing>`."""
        return (self.out / name).read_text().replace(self.folder.as_uri(), "file:")

    def records(self):
        return [json.loads(line) for line in self.read().splitlines()]

    def run(self, **options):
        """Run in this process. `codes` are then those of the findings."""
        self.findings = []
        try:
            return run(self.config, **{"report": self.findings.append} | options)
        finally:
            self.codes = [finding.code for finding in self.findings]

    def launch(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        command = [sys.executable, "-m", *map(str, arguments or ("caseframe", "run", self.config))]
        self.processes.append(psutil.Popen(command, **options))
        return self.processes[-1]

    def wait_for(self, condition):
        """Until the last process launched has brought this about."""
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self.processes[-1].poll() is None, self.processes[-1].communicate()
            assert time.monotonic() < deadline
            time.sleep(0.05)

    def close(self):
        for process in self.processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            process.communicate()


@pytest.fixture
def project(tmp_path):
    yield (project := Project(tmp_path))
    project.close()


@pytest.fixture
def in_process(monkeypatch):
    """Workers that are no processes, and so start at once. Gives the passages that they parse."""
    parsed, lock = [], threading.Lock()

    class Worker:
        def __init__(self, config, ontology):
            self.service = child._Service()
            self.service.watchdog.feed = lambda: None
            self.setup = functools.cache(lambda: self.service.load(config, ontology))
            self.start = self.close = lambda: None

        def call(self, method, *arguments):
            with lock:
                self.setup()
                return pickle.loads(pickle.dumps(getattr(self.service, method)(*arguments)))

        def parse(self, passages):
            parsed.extend(passages)
            return self.call("parse", passages)

    monkeypatch.setattr(pool, "Worker", Worker)
    monkeypatch.setattr(child.collector, "resume", lambda: None)
    return parsed


@pytest.fixture
def install_stage(project, monkeypatch):
    """Installs a package whose module's `make` is a stage, here and for launched processes."""

    def install(name, source):
        project.write(f"site/{name}.py", source)
        about = f"site/{name}-1.0.dist-info"
        project.write(f"{about}/METADATA", f"Name: {name}\nVersion: 1.0\n")
        project.write(f"{about}/entry_points.txt", f"[caseframe.stages]\n{name}={name}:make")
        monkeypatch.syspath_prepend(project.folder / "site")
        monkeypatch.setenv("PYTHONPATH", str(project.folder / "site"), prepend=os.pathsep)

    return install


@pytest.fixture
def counting(project, install_stage):
    """A project with a plug-in that remembers each document's earlier sentences."""
    install_stage("counter", COUNTER)
    nouns = ["man", "<b>woman</b>", "dog"] * 14
    project.write("in/a.txt", " ".join(f"The {noun} saw the cat." for noun in nouns[:40]))
    project.write("in/b.txt", "")
    project.write("in/c.csv", "text\nThe dog left. The man stayed.\nThe cat slept. The end came.\n")
    project.keys = {"corpus": "in", "stages": ["text", "counter"], "ontologies": []}
    project.configure(**project.keys)
    return project


@pytest.fixture
def story(project):
    """A project in English, whose pronouns and facts depend on earlier paragraphs."""
    project.write("firm/firm.ttl", FIRM)
    project.write("story/a.txt", "\n\n".join(STORY * 2))
    project.keys = {"corpus": "story", "grammar": None, "ontologies": "firm/firm.ttl"}
    project.configure(**project.keys)
    return project


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    return lambda: Project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="session")
def unbroken(new_project):
    """The project after a run with one worker, which nothing disturbed."""
    project = new_project()
    project.summary = project.run()
    return project


@pytest.fixture
def workers():
    """The worker processes under a process; by default, under this one."""

    def under(process=None):
        found = []
        for each in (process or psutil.Process(os.getpid())).children():
            with suppress(psutil.NoSuchProcess):
                found += [each] if "caseframe.batch.child" in each.cmdline() else []
        return found

    return under
