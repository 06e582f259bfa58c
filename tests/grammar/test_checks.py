import numpy as np
import pytest

from caseframe.grammar.checks import check_grammar, finite_mass, spectral_radius
from caseframe.grammar.pcfg import parse_grammar, read_grammar


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S -> A [1]\nA -> 'a' [0.5]\nA -> 'b' [0.4]", [("improper-sum", "error", 2)]),
        ("S -> 'a' [0.333] | 'b' [0.333] | 'c' [0.333]", [("improper-sum", "warning", 1)]),
        ("S -> 'a'\nX -> 'b'", [("unreachable-symbol", "warning", 2)]),
        ("S -> 'a' | X\nX -> X 'b'", [("unproductive-symbol", "warning", 2)]),
        ("S -> S 'a'", [("unproductive-symbol", "error", 1)]),
        ("S -> 'a'\nS -> b", [("undefined-symbol", "warning", 2)]),
        ("S -> 'a'\nS -> 'a'", [("repeated-rule", "warning", 2)]),
        ("S -> 'New York'", [("not-a-token", "warning", 1)]),
        ("S -> S [1] | 'a' [1]", [("improper-sum", "error", 1), ("divergent-cycle", "error", 1)]),
        ("S -> 'a' [0.4]\nS -> S S [0.6]", [("inconsistent-grammar", "warning", 2)]),
        ("S -> S S [0.5] | 'a' [0.5]", []),
        ("S -> S S | S | 'a'", []),
    ],
)
def test_each_problem_has_its_line(text, expected):
    findings = check_grammar(parse_grammar(text))
    assert [(finding.code, finding.severity, finding.line) for finding in findings] == expected


def test_the_inconsistent_grammar_sums_to_two_thirds():
    grammar = parse_grammar("S -> S S [0.6] | 'a' [0.4]")
    assert finite_mass(grammar) == pytest.approx(2 / 3, rel=1e-12)
    assert spectral_radius(grammar) == pytest.approx(1.2)
    assert "0.6667" in check_grammar(grammar)[0].message


@pytest.mark.parametrize("share", [0.45, 0.6])
def test_the_radius_of_a_large_grammar(share):
    rng, size = np.random.default_rng(0), 250
    matrix, lines = np.zeros((size, size)), []
    for i in range(size):
        j, k, p = (i + 1) % size, rng.integers(size), share + rng.uniform(-0.1, 0.1)
        np.add.at(matrix[i], [j, k], p)
        lines.append(f"A{i} -> A{j} A{k} [{p}] | 'a' [{1 - p}]")
    grammar = parse_grammar("\n".join(lines))
    assert spectral_radius(grammar) == pytest.approx(np.abs(np.linalg.eigvals(matrix)).max())
    assert len(check_grammar(grammar)) == (share > 0.5)


def test_of_the_examples_only_the_door_has_a_finding(root):
    findings = [
        f for path in root.glob("grammars/*.pcfg") for f in check_grammar(read_grammar(path))
    ]
    assert [finding.message.split()[0] for finding in findings] == ["Pronoun"]
