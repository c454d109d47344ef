"""No output of the command line harms an input, and no odd place for one gives a traceback."""

import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import relcore as rc
from relcore.cli import main
from tests.helpers import ROOT

COUNTS = "Source,Failures,Exposure (hours)\nA,3,900\nB,5,1200\n"
posix = pytest.mark.skipif(os.name != "posix", reason="takes links, modes and names of raw bytes")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(COUNTS)


@posix
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["log.csv", "-o", "out.json", "--save", "./log.csv"], "one of the inputs"),
        (["log.csv", "-o", "soft.json"], "one of the inputs"),
        (["log.csv", "-o", "hard.json"], "one of the inputs"),
        (["old.relcore", "-o", "out.json", "--save", "old.relcore"], "one of the inputs"),
        (["old.relcore", "--new-data", "log.csv", "-o", "out.json", "--save", "log.csv"], "one of the inputs"),
        (["log.csv", "-o", "out.json", "--save", "out.json"], "the file of -o"),
        (["log.csv", "-o", "out.json", "--save", "nowhere/my.relcore"], "folder is missing"),
        (["log.csv", "-o", "out.json", "--save", "."], "is a folder"),
        (["log.csv", "-o", "x" * 300 + ".json"], "cannot be written"),
        (["x" * 300, "-o", "out.json"], "cannot be read"),
        (["loop.json", "-o", "out.json"], "cannot be read"),
        (["log.csv", "-o", "pipe.json"], "a folder or a device"),
    ],
)
def test_a_place_that_cannot_take_the_output_is_refused_and_nothing_changes(arguments, cause, capsys):
    os.symlink("log.csv", "soft.json")
    os.symlink("loop.json", "loop.json")
    os.link("log.csv", "hard.json")
    os.mkfifo("pipe.json")
    rc.save_study(rc.open_study("log.csv"), "old.relcore")
    before = {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}
    assert main(["report", *arguments]) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert {path: path.is_file() and path.read_bytes() for path in Path().iterdir()} == before


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_that_is_replaced_keeps_its_permissions_and_a_link_stays_a_link(mode):
    for name in ("real.json", "my.relcore"):
        Path(name).write_text("old")
        Path(name).chmod(mode)
    os.symlink("real.json", "out.json")
    assert main(["report", "log.csv", "-o", "out.json", "--save", "my.relcore"]) == 0
    assert [stat.S_IMODE(os.stat(name).st_mode) for name in ("real.json", "my.relcore")] == [mode, mode]
    assert Path("out.json").is_symlink() and Path("real.json").read_text().startswith('{"format"')


@posix
def test_a_name_that_is_no_text_gives_a_report_and_a_study():
    name = os.fsdecode(b"l\xf6g\x0b.csv")
    Path("log.csv").rename(name)
    assert main(["report", name, "-o", f"{name}.xlsx", "--save", "my.relcore", "--title", name]) == 0
    assert rc.open_study("my.relcore").files[0].name == "l\ufffdg .csv"


@posix
def test_a_closed_pipe_gives_no_traceback_and_the_report_is_still_written():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "relcore", "report", "log.csv", "-o", "out.json"]
    done = subprocess.run(command, stdout=writing, stderr=writing, env=os.environ | {"PYTHONPATH": str(ROOT)})
    os.close(writing)
    assert done.returncode == 0 and Path("out.json").exists()
