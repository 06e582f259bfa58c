import ast

ORDER = [
    {"core"}, {"data"}, {"mebn"}, {"grammar"}, {"text"}, {"knowledge"}, {"conflation"}, {"graphs"},
    {"output"}, {"chain"}, {"corpus", "batch", "authoring", "evaluation", "learning"}, {"cli"},
]  # fmt: skip
LEVEL = {package: level for level, packages in enumerate(ORDER) for package in packages}


def test_a_package_imports_only_from_those_before_it(root):
    source = root / "pipeline" / "caseframe"
    upward = [
        (str(path.relative_to(source)), node.module)
        for package, level in LEVEL.items()
        for path in (source / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom)
        and (node.module or "").startswith("caseframe.")
        and LEVEL[node.module.split(".")[1]] > level
    ]
    assert upward == []
