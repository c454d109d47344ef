"""The habits of CONTRIBUTING.md that ruff has no rule for. Run this file with paths, to check only those."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(
    path for folder in ("relcore", "pages", "benchmarks", "calibration") for path in (ROOT / folder).rglob("*.py")
)
MOST_POSITIONAL = 4
TAKE_ANY_NUMBER = {"zip", "print", "max", "min", "einsum", "partial", "Request", "chain", "product", "is_about"}


def is_sequence(node):
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return is_text or isinstance(node, ast.JoinedStr | ast.List | ast.Tuple | ast.ListComp)


def is_count(node):
    """A plain number or a length, as against anything that could be a condition."""
    if isinstance(node, ast.Call):
        return ast.unparse(node.func) == "len"
    if isinstance(node, ast.BinOp):
        return True
    return isinstance(node, ast.Constant) or (isinstance(node, ast.Name) and node.id.isupper())


def faults_of(node):
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        for sequence, times in ((node.left, node.right), (node.right, node.left)):
            if is_sequence(sequence) and not is_count(times):
                yield "a text or list is multiplied by what may be a condition"
    if isinstance(node, ast.IfExp) and sum(isinstance(inner, ast.IfExp) for inner in ast.walk(node)) > 1:
        yield "conditional expressions are nested"
    if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
        yield "several assignments share a line"
    if isinstance(node, ast.Call) and len(node.args) > MOST_POSITIONAL:
        name = ast.unparse(node.func).rpartition(".")[2]
        if name not in TAKE_ANY_NUMBER:
            yield f"{name} is called with {len(node.args)} positional arguments"


def faults_in(code):
    return sorted((node.lineno, fault) for node in ast.walk(ast.parse(code)) for fault in faults_of(node))


def report(paths):
    return [f"{path}:{line}: {fault}" for path in paths for line, fault in faults_in(path.read_text(encoding="utf-8"))]


def test_the_source_holds_no_puzzles():
    assert report(SOURCES) == []


@pytest.mark.parametrize(
    "code", ["['a'] * bool(x)", "a if b else c if d else e", "a, b = f(), g()", "f(a, b, c, d, e)"]
)
def test_each_kind_of_puzzle_is_seen(code):
    assert len(faults_in(code)) == 1


if __name__ == "__main__":
    named = [Path(name) for name in sys.argv[1:]]
    print(*report(file for path in named for file in (sorted(path.rglob("*.py")) or [path])), sep="\n")
