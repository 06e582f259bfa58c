import json
import os
import random
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
import yaml

from caseframe.batch import run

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
        self.write("in/a.txt", sentences(1500, 1))
        self.write("in/b.txt", sentences(500, 2))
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
        summary = run(self.config, **{"report": self.findings.append} | options)
        self.codes = [finding.code for finding in self.findings]
        return summary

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
        for child in (process or psutil.Process(os.getpid())).children():
            with suppress(psutil.NoSuchProcess):
                found += [child] if "caseframe.batch.child" in child.cmdline() else []
        return found

    return under
