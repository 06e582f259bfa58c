"""The pages on authoring: their examples are run, and no finding code is missing."""

import ast
import re
import shlex
import shutil
from pathlib import Path

import pytest

from caseframe.authoring.expectations import read_expectations

STEP = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
CODE = re.compile(r"[a-z]+(-[a-z]+)+")


def blocks(root, page, language):
    text = (root / f"docs/{page}.md").read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", ["tutorial", "findings"])
def test_the_commands_print_what_the_page_shows(page, root, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps = STEP.findall("".join(blocks(root, page, "console")))
    assert steps
    for command, shown in steps:
        match shlex.split(command):
            case ["cd", folder]:
                monkeypatch.chdir(folder)
            case ["cp", source, copy]:
                shutil.copy(source, copy)
            case ["cat", ">" | ">>", name, "<<END"]:
                with open(name, "a", encoding="utf-8") as file:
                    file.write(shown.removesuffix("END\n"))
            case ["caseframe", *arguments]:
                code, out, err = cli(*arguments)
                assert code == (" error [" in shown), (command, out, err)
                parts = (part.strip() for part in shown.split("..."))
                pattern = ".*".join(r"\s+".join(map(re.escape, part.split())) for part in parts)
                assert re.fullmatch(pattern, out.strip(), re.DOTALL), f"{command}\n{out}"
            case _:
                pytest.fail(f"cannot run {command}")
    assert page != "tutorial" or Path("out/records.jsonl").is_file()


@pytest.mark.parametrize("page", ["authoring", "studio"])
def test_the_python_examples(page, root, tmp_path, monkeypatch):
    if page == "studio":
        pytest.importorskip("flask")
    monkeypatch.chdir(tmp_path)
    [example] = blocks(root, page, "python")
    exec(example, {})


def test_the_example_of_expectations(root, tmp_path):
    (tmp_path / "e.yaml").write_text(blocks(root, "authoring", "yaml")[0])
    found = read_expectations(tmp_path / "e.yaml")
    assert [(len(each.attachments), len(each.roles)) for each in found] == [(1, 2), (0, 2)]


def codes_in(source):
    """A code starts the arguments of `Finding`, of a function that makes one, or of a tuple that
    has a severity; or else it is handed to a function that reports errors under it."""
    for node in ast.walk(ast.parse(source)):
        items = getattr(node, "args", None) if isinstance(node, ast.Call) else None
        items = node.elts if isinstance(node, ast.Tuple) else items or []
        texts = [getattr(item, "value", None) for item in items]
        name = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
        first = texts[0] if texts and isinstance(texts[0], str) else ""
        second = ast.unparse(items[1]) if items[1:] else ""
        if (first and (name.endswith(("Finding", "._note")))) or (CODE.fullmatch(first) and re.search("error|warning|info|severity", second)):
            yield first
        elif re.search("report|refuse|finding|problem|warn|note", name, re.IGNORECASE):
            yield from (text for text in texts if isinstance(text, str) and CODE.fullmatch(text))


def explained_in(text):
    """The codes that have a row in a table of problems and fixes."""
    tables = re.findall(r"^\|.*Problem \| Fix \|\n((?:\|.*\n?)+)", text, re.MULTILINE)
    return set(re.findall(r"^\| `([a-z-]+)` \|.*\w.*\|.*\w.*\|$", "".join(tables), re.MULTILINE))


def test_every_finding_code_has_its_problem_and_fix(root):
    sources = [path.read_text("utf-8") for path in (root / "pipeline").rglob("*.py")]
    codes = {code for source in sources for code in codes_in(source)}
    index = (root / "docs/findings.md").read_text("utf-8")
    documented = explained_in(index)
    for page, listed in re.findall(
        r"^\| \[.*\]\(([\w-]+\.md).*\) \| (.*) \|$", index, re.MULTILINE
    ):
        linked = set(re.findall("`(.*?)`", listed))
        assert linked == explained_in((root / "docs" / page).read_text("utf-8")), page
        documented |= linked
    assert codes == documented
