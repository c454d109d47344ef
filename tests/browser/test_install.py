import shutil
import subprocess
import sys

import pytest

from tests.browser.visitor import Visitor, serving
from tests.helpers import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_app_runs_with_its_examples_outside_the_checkout(source, browser, tmp_path):
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], check=True)
        package = next(tmp_path.glob("*.whl"))
    elif shutil.which("git") and (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is no git checkout")
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site := tmp_path / "site", package], check=True)
    assert {path.name for path in site.iterdir() if "dist-info" not in path.name} == {"bin", "relcore"}
    located = subprocess.check_output(
        [sys.executable, "-c", "import relcore; print(relcore.__file__)"], cwd=site, text=True
    )
    assert "site/relcore" in located.replace("\\", "/")
    with serving(cwd=site) as address:
        Visitor(browser, address).open("pm_optimization").click("Example: Flowmeter plant").sees("Replace at about")
