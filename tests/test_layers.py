import ast
import subprocess
import sys

import pytest

from tests.helpers import ROOT

# From the bottom up. Within a layer, only `trend` may lean on a sibling: on `nhpp`, for the test of fit.
LAYERS = [
    {"errors", "words", "arrays", "newton", "progress", "shown", "files", "gammas"},
    {"records"},
    {"nhpp", "maintainability", "rates"},
    {"trend"},
    {"policy"},
    {"ingest"},
    {"examples"},
    {"study"},
    {"sections"},
    {"workshop"},
    {"export"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
SOURCES = sorted((ROOT / "relcore").rglob("*.py"))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_down_the_layers():
    wrong = []
    for path in SOURCES:
        own = path.relative_to(ROOT / "relcore").parts[0].removesuffix(".py")
        for name in imported(path):
            top, other, *_ = [*name.split("."), ""]
            upward = top == "relcore" and other != own and HEIGHT[own] and HEIGHT[other] >= HEIGHT[own]
            from_base = top == "relcore" and not HEIGHT[own] and HEIGHT[other]
            if upward or from_base or top == "pages" or (top == "streamlit" and own != "cli"):
                wrong.append(f"{path.name} imports {name}")
    assert not wrong


@pytest.mark.parametrize("library", ["scipy", "statsmodels", "altair"])
def test_pages_do_no_statistics_and_draw_no_charts_of_their_own(library):
    assert not [
        path.name for path in (ROOT / "pages").rglob("*.py") for name in imported(path) if name.startswith(library)
    ]


def test_importing_relcore_loads_nothing_heavy():
    code = "import sys, relcore; print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert "relcore.nhpp.fit" in loaded
    assert not loaded & {
        "streamlit",
        "altair",
        "statsmodels",
        "scipy.stats",
        "xlsxwriter",
        "typst",
        "vl_convert",
        "pydantic",
    }
