"""What release a0c6f70 promised still holds. `a0c6f70.json` was written by `survey.py`, run on that commit."""

import json
from pathlib import Path

import pytest

from tests.release import survey

RELEASE = json.loads(Path(__file__).with_name("a0c6f70.json").read_text(encoding="utf-8"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")

# These rest on random draws. A last digit that another processor rounds differently changes the later draws, so that
# the release itself gives forecasts up to 2% apart on two machines, and chances of failing 0.02% apart.
NOISE = {"forecast": 0.05, "spares": 0.05, "backtest": 0.05, "due": 0.005}


@pytest.fixture(scope="module")
def interface(tmp_path_factory):
    return survey.interface(tmp_path_factory.mktemp("release"))


def breaks_a_call(released, present):
    """Whether some call that suited the released arguments would now fail, or mean something else."""
    by_position = [argument for argument in released if argument[1] in POSITIONAL]
    if present[: len(by_position)] != by_position:
        return True
    if any(argument not in present for argument in released):
        return True
    added = [argument for argument in present if argument not in released]
    return any(default == "required" and not kind.startswith("VAR") for _, kind, default in added)


def test_every_exported_name_takes_the_same_calls(interface):
    present = interface["arguments"]
    assert RELEASE["arguments"].keys() <= present.keys()
    assert [name for name, released in RELEASE["arguments"].items() if breaks_a_call(released, present[name])] == []


def test_every_attribute_and_method_stays(interface):
    broken = []
    for kind, members in RELEASE["members"].items():
        present = interface["members"][kind]
        for name, released in members.items():
            if name not in present or (released is not None and breaks_a_call(released, present[name] or [])):
                broken.append(f"{kind}.{name}")
    assert broken == []


def test_every_setting_stays(interface):
    assert set(RELEASE["settings"]) <= set(interface["settings"])


@pytest.mark.parametrize("command", RELEASE["flags"])
def test_every_flag_stays(command):
    assert set(RELEASE["flags"][command]) <= set(survey.flags_of(command))


@pytest.mark.parametrize("kind", RELEASE["addresses"])
def test_every_page_and_key_stays(kind):
    assert set(RELEASE["addresses"][kind]) <= set(survey.addresses()[kind])


@pytest.mark.parametrize("example", RELEASE["figures"])
def test_each_example_gives_the_released_figures(example):
    present = survey.figures_of(example)
    for key, figures in RELEASE["figures"][example].items():
        kept = {label: present[key].get(label) for label in figures}
        assert kept == pytest.approx(figures, rel=NOISE.get(key, 1e-6), nan_ok=True), key
