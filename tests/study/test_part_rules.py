"""Rules for parts in a study."""

import pytest

import relcore as rc
from relcore.ingest.files.sources import File
from relcore.sections.catalogue import ANALYSES
from relcore.sections.losses.parts import parts_to_check
from relcore.study import parts
from relcore.study.saved import packed
from relcore.study.study import Study
from relcore.study.update import with_new_data

LOG = """Asset,Date,Description,Cost
P-1,2020-01-13,Replace seal,300
P-2,2020-03-13,seals leaking - tightened,20
F-1,2020-05-13,Replace DE bearing,500
F-2,2020-07-13,Inspect bearing,0
P-1,2020-09-13,will not run,180
"""


@pytest.fixture
def study():
    return Study((File("log.csv", LOG.encode()),))


def test_accepting_the_proposal_reads_no_file_again_and_survives_saving(study):
    accepted = parts.with_proposed_parts(study)
    assert parts.parts_are_proposed(study) and not parts.parts_are_proposed(accepted)
    assert accepted.reading.fleet is study.reading.fleet
    assert study.reading.orders["part"].isna().all()
    reopened = rc.open_study(packed(accepted))
    assert reopened.reading.orders["part"].tolist()[:4] == ["seal", "seal", "bearing", "bearing"]
    assert list(reopened.choices["part_rules"]) == list(accepted.choices["part_rules"])


def test_the_rules_carry_over_to_a_newer_export(study):
    old = study.choose(part_rules={"Seals": ["seal"]}, class_rules={"Pumps": ["P"]})
    new, _ = with_new_data(old, [File("newer.csv", f"{LOG}P-3,2020-11-13,changed LH seals,310\n".encode())])
    newest = new.reading.orders.iloc[-1]
    assert newest[["asset_class", "part", "position", "renews"]].tolist() == ["Pumps", "Seals", "left", True]


def test_a_focus_follows_its_part_through_a_new_name_and_widens_when_it_is_removed(study):
    ruled = study.choose(part_rules={"seal": ["seal"], "bearing": ["bearing"]})
    ruled = ruled.focused(part="bearing").set(current_interval=7).focused(part="seal").set(current_interval=3)
    renamed = parts.with_rules_for(
        ruled, "part", {"gland": ["seal"], "brg": ["bearing"]}, {"seal": "gland", "bearing": "brg"}
    )
    assert (renamed.focus.part, renamed.settings.current_interval) == ("gland", 3)
    assert renamed.focused(part="brg").settings.current_interval == 7
    removed = parts.with_rules_for(ruled, "part", {"bearing": ["bearing"]}, {"seal": None})
    assert not removed.focus and removed.settings.current_interval is None


def test_the_section_gives_the_parts_and_what_is_left_and_its_python_gives_its_figures(study, tmp_path, monkeypatch):
    with pytest.raises(rc.RelcoreError):
        ANALYSES["parts"](study)
    assert parts_to_check(study).verdict.startswith("The descriptions suggest")
    section = ANALYSES["parts"](study.choose(part_rules={"seal": ["seal"], "bearing": ["bearing"], "fan": ["fan"]}))
    assert section.verdict == "Your rules find 2 parts, for 80% of the orders and 82% of the cost."
    listed, unassigned = (table.frame for table in section.tables)
    assert listed[["Part", "Orders", "Cost", "Replacements"]].to_numpy().tolist() == [
        ["bearing", 2, 500, 1],
        ["seal", 2, 320, 1],
    ]
    assert unassigned.to_numpy().tolist() == [["will not run", 1, 180]]
    assert [caution.code for caution in section.cautions] == ["part_unseen"]

    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(LOG)
    scope = {}
    exec(section.python, scope)
    assert scope["figures"] == {"Orders with no part": 1, "Replacements": 2}
