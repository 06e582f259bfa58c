import re
import shlex

import pytest

import caseframe

PAGES = [
    "README.md", "docs/how-it-works.md", "docs/guides/parsing.md", "docs/reference/api.md",
    "docs/reference/fact-exports.md", "docs/reference/model.md", "docs/guides/facts.md",
    "docs/guides/requests.md", "docs/guides/feature-grammars.md", "docs/reference/lattices.md",
    "docs/guides/grammars.md", "docs/guides/learning-grammars.md",
    "docs/guides/learning-facts.md",
]  # fmt: skip
STEP = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def without_figures(text):
    return " ".join(re.sub(r"\d\.\d\d", "", text).split())


def is_shown(shown, printed):
    """Three dots stand for any text. A command that is shown with no output must have none."""
    parts = (re.escape(without_figures(part)) for part in shown.split("..."))
    return bool(re.fullmatch(".*".join(parts), without_figures(printed)))


def test_output_that_is_not_shown_is_caught():
    assert is_shown("a 0.50\n...\nz", "a 0.99 m z") and is_shown("", "")
    assert not is_shown("", "a") and not is_shown("a ... z", "a m")


@pytest.mark.parametrize("name", PAGES)
def test_the_examples_run_and_print_what_is_shown(name, root, cli, tmp_path, monkeypatch):
    for folder in ("configs", "corpora", "grammars", "ontologies"):
        (tmp_path / folder).symlink_to(root / folder)
    monkeypatch.chdir(tmp_path)
    programs, sessions = blocks(root / name, "python"), blocks(root / name, "console")
    assert programs or sessions
    for command, shown in STEP.findall("".join(sessions)):
        match shlex.split(command):
            case ["echo", line, ">>", file]:
                with open(file, "a", encoding="utf-8") as end:
                    end.write(f"{line}\n")
            case [_, *arguments]:
                code, out, err = cli(*arguments)
                assert code == 0 and is_shown(shown, out + err), f"{command}\n{out}{err}"
    names = {}
    for program in programs:
        exec(program, names)


def test_links_lead_somewhere(root):
    pages = [root / "README.md", *(root / "docs").rglob("*.md"), *(root / "reports").glob("*.md")]
    broken = []
    for page in pages:
        prose = re.sub(r"^```.*?^```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.M | re.S)
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            text = target.read_text("utf-8") if anchor and target.is_file() else ""
            titles = re.findall(r"^#+ (.*)", text, re.M)
            anchors = {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_the_readme_lists_every_page(root):
    readme = (root / "README.md").read_text("utf-8")
    pages = [page.relative_to(root).as_posix() for page in (root / "docs").rglob("*.md")]
    assert [page for page in pages if page not in readme] == []


def test_a_paper_that_the_code_cites_has_its_reference(root):
    pages = "".join((root / f"docs/reference/{name}.md").read_text() for name in ("papers", "data"))
    citation = re.compile(r"([A-Z][a-z]{2,})(?: et al\.)?,? \(?((?:19|20)\d\d)\)")
    cited = {
        found
        for file in (root / "pipeline").rglob("*.py")
        for found in citation.findall(file.read_text("utf-8"))
    }
    assert len(cited) > 20
    assert [each for each in cited if not re.search("{}.*{}".format(*each), pages)] == []


def test_query_from_python(data):
    folder = data / "prowl/prowl1"
    posterior = caseframe.query(
        folder / "VehicleIdentification.owl",
        "ObjectType(Obj1)",
        findings=[folder / "VehicleIdentification.plm"],
    )
    assert posterior["Tracked"] == pytest.approx(0.949105, abs=1e-5)
