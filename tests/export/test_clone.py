"""A clone that was never installed has no package metadata."""

import os
import shutil
import subprocess
import sys
import zipfile

from relcore.core.version import VERSION
from relcore.export.formats import FORMATS
from tests.helpers import ROOT

# The tests run where Relcore is installed, so the program first hides that from itself.
PROGRAM = """
import sys
from importlib.metadata import Distribution, PackageNotFoundError, version
from pathlib import Path

discover = Distribution.discover
Distribution.discover = lambda **query: (each for each in discover(**query) if each.name != "relcore")
try:
    sys.exit(f"The metadata of {version('relcore')} is still in sight.")
except PackageNotFoundError:
    pass

import relcore as rc

assert Path(rc.__file__).parents[1].samefile(".")
rc.save_study(rc.open_study("relcore/examples/data/pressure_regulator.csv"), "saved.relcore")
for name in sys.argv[1:]:
    rc.write_report(rc.open_study("saved.relcore"), name)
"""


def test_reports_and_saving_need_no_package_metadata(tmp_path):
    shutil.copytree(ROOT / "relcore", tmp_path / "relcore")
    reports = [f"report{suffix}" for suffix in FORMATS]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-c", PROGRAM, *reports], cwd=tmp_path, env=environment, check=True)
    assert all((tmp_path / name).stat().st_size > 0 for name in reports)
    assert f"Made with Relcore {VERSION}." in (tmp_path / "report.json").read_text()
    assert VERSION.encode() in zipfile.ZipFile(tmp_path / "saved.relcore").read("relcore-study.json")
