import io
import json
import zipfile

import pytest

import relcore as rc
from relcore.cli.main import main
from relcore.ingest.files.sources import File
from relcore.sections.catalogue import ANALYSES
from relcore.study.saved import packed, study_of
from relcore.study.update import with_new_data

LOG = b"""Asset,Date,Part,Order type,Cost,Downtime (hours)
P1,2020-01-01,seal,Preventive,100,2
P1,2020-07-19,seal,Breakdown,900,10
P1,2020-08-01,motor,Breakdown,4000,30
P2,2020-09-01,seal,Breakdown,1100,6
P1,2021-05-15,seal,Breakdown,0,8
P2,2021-06-04,motor,Breakdown,5000,20
"""


@pytest.fixture
def study():
    return rc.Study((File("log.csv", LOG),), choices={"time_unit": "days", "likeliest": True, "mode": ""})


def test_the_records_follow_the_focus_and_the_reading_is_not_made_again(study):
    seals = study.focused(part="seal")
    assert seals.reading is study.reading
    assert (len(study.fleet.events), seals.lifetimes.failures, len(seals.repairs.table)) == (5, 2, 3)
    assert study.focused(asset="P2").counts.table["failures"].tolist() == [2]
    assert len(seals.set(renewals="none").fleet.events) == 3


def test_each_focus_keeps_its_own_settings_and_all_share_the_currency(study):
    study = study.set(terms={"preventive_cost": 7, "downtime_per_hour": 50}, currency="EUR").arrange(title="Site")
    seals = study.focused(part="seal")
    assert (seals.settings.terms.preventive_cost, seals.terms.downtime_per_hour, seals.notebook.title) == (None, 50, "")
    assert seals.focused() == study

    assert seals.set(terms={"interest": 0.08}).focused(part="motor").terms.interest == 0.08
    back = seals.set(life={"shape": 2}, currency="AUD").focused(part="motor").focused()
    assert (back.settings.currency, back.settings.life.shape, back.terms.preventive_cost) == ("AUD", None, 7)
    assert back.focused(part="seal").settings.life.shape == 2


def test_entered_costs_lie_over_the_proposed_ones(study):
    seals = study.focused(part="seal")
    terms = seals.terms
    assert (terms.preventive_cost, terms.preventive_hours) == (100, 2)
    assert (terms.failure_costs, terms.failure_hours) == ({"failure": 1000}, {"failure": 8})
    assert "2 of 3 jobs for a failure" in seals.proposed_terms_note

    entered = seals.set(terms={"failure_costs": {"failure": 3}, "no_planned_downtime": True})
    assert (entered.terms.failure_costs, entered.terms.preventive_hours) == ({"failure": 3}, 0)
    assert "a failure" not in entered.proposed_terms_note
    assert study.focused(part="motor").terms.preventive_cost is None


def test_the_whole_site_gets_costs_but_no_hours_and_a_format_1_study_gets_neither(study):
    assert (study.terms.failure_costs, study.terms.failure_hours) == ({"all": 2750}, {})
    old = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(packed(study))) as new, zipfile.ZipFile(old, "w") as archive:
        manifest = json.loads(new.read(new.namelist()[0])) | {"format": 1, "reading": None}
        archive.writestr(new.namelist()[0], json.dumps(manifest))
        archive.writestr("files/0", LOG)
    assert study_of(old.getvalue()).terms.failure_costs == {}


def test_a_saved_study_keeps_its_focus_and_the_settings_of_the_others(study):
    study = study.focused(part="motor").set(life={"shape": 2}).focused(part="seal").set(terms={"preventive_cost": 5})
    opened = rc.open_study(packed(study))
    assert opened == study
    assert (opened.focus, opened.focused(part="motor").settings.life.shape) == (rc.Focus(part="seal"), 2)


def test_a_focus_that_a_new_export_lacks_is_said_and_refused(study):
    export = File("new.csv", LOG.replace(b"seal", b"gland"))
    new, changes = with_new_data(study.focused(part="seal"), [export])
    assert any('no part "seal"' in change for change in changes)
    assert new.records.fleet is None
    with pytest.raises(rc.RelcoreError, match='no part "seal"'):
        rc.analyse(new)
    assert len(new.focused().fleet.events) == 5


def test_the_python_of_a_focus_gives_its_records(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_bytes(LOG)
    names = {}
    exec(study.focused(part="seal").set(renewals="all").python("lifetimes"), names)
    assert sorted(names["lifetimes"].table["lower"])[1:] == [200, 276, 300]


def test_two_lives_give_a_range_and_no_headline_figure(study):
    verdict = ANALYSES["life"](study.focused(part="seal")).verdict
    assert "Only 2 failures ended a life whose start is on record, so B10 could be" in verdict


def test_the_report_of_the_command_line_says_its_focus(tmp_path, capsys):
    (tmp_path / "log.csv").write_bytes(LOG)
    command = ["report", str(tmp_path / "log.csv"), "-o", str(tmp_path / "out.json"), "--brief"]
    assert main([*command, "--focus-part", "seal"]) == 0
    report = json.loads((tmp_path / "out.json").read_text())
    assert "seal" in report["title"]
    assert "Focus: seal." in report["byline"]
    assert main([*command, "--focus-part", "gland"]) == 1
    assert 'no part "gland"' in capsys.readouterr().err
