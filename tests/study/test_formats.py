"""Saved studies across releases. The samples of format 1 were written by release a0c6f70: never write one again."""

import io
import json
import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import relcore as rc
from relcore.cli import main
from relcore.ingest.choices import Choices
from relcore.ingest.detection import roles
from relcore.ingest.doubts import deliberation
from relcore.ingest.files.sources import File
from relcore.ingest.read import first_guess
from relcore.study.cache import CACHE
from relcore.study.fingerprint import Fingerprint
from relcore.study.saved import MANIFEST, packed, study_of

SAVED = Path(__file__).parent / "saved"
CASES = Path(__file__).parents[1] / "ingest" / "cases"
RIGHT = {case["files"][0]: case for case in json.loads((CASES / "reading.json").read_text())}

ORDERS = "Asset,Date,Order type\n" + "".join(
    f"P{n % 3},{2020 + n // 12}-{n % 12 + 1:02}-{13 + n % 9},PM0{1 + n % 2}\n" for n in range(24)
)


def case(name):
    study = rc.open_study([CASES / file for file in RIGHT[name]["files"]], likeliest=True)
    return study.choose(**RIGHT[name].get("given", {}))


def as_format_1(study):
    source = zipfile.ZipFile(io.BytesIO(packed(study)))
    manifest = json.loads(source.read(MANIFEST)) | {"format": 1}
    del manifest["reading"], manifest["carried"]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, json.dumps(manifest) if name == MANIFEST else source.read(name))
    return buffer.getvalue()


@pytest.fixture
def later_release(monkeypatch):
    """Opens a study with a reader that has no doubts at all, and takes other words for a mode and a record type."""

    def reopened(data):
        for checks in [name for name in vars(deliberation) if name.startswith("OF_")]:
            monkeypatch.setattr(deliberation, checks, ())
        monkeypatch.setattr(roles, "mode_score", lambda column: 1)
        monkeypatch.setattr(roles, "event_score", lambda column, dated: 0)
        return study_of(data, owner="later")

    yield reopened
    CACHE.forget("later")


@pytest.mark.parametrize("name", RIGHT)
def test_format_2_gives_the_same_records_when_the_guesses_change(name, later_release):
    study = case(name)
    before = study.reading
    again = later_release(packed(study))
    after = again.reading
    assert again == study and again.changes == ()
    for kind, table in [("fleet", "events"), ("fleet", "windows"), ("lifetimes", "table"), ("repairs", "table")]:
        if getattr(before, kind):
            pd.testing.assert_frame_equal(getattr(getattr(after, kind), table), getattr(getattr(before, kind), table))
    assert {question.option for question in before.questions} <= {question.option for question in after.questions}


def test_an_open_question_outlasts_its_check_and_its_answer_can_be_taken_back(later_release):
    study = case("incident_column.csv")
    (asked,) = study.reading.questions
    again = later_release(packed(study))
    (question,) = again.reading.questions
    assert question.answers == asked.answers and question.caution in again.fleet.cautions
    other = question.choices_for_failures(["Mechanical", "Road closed", "Passenger ill"])
    answered = again.choose(**other)
    assert (len(answered.fleet.events), answered.reading.questions) == (36, [])
    taken_back = answered.choose(**dict.fromkeys(other))
    assert (len(taken_back.fleet.events), len(taken_back.reading.questions)) == (12, 1)


def test_the_python_of_a_study_reads_what_it_carries(later_release, monkeypatch):
    again = later_release(packed(case("flag_still_running.csv")))
    monkeypatch.chdir(CASES)
    variables = {}
    exec(again.python("fleet"), variables)
    assert len(variables["fleet"].events) == 6


def test_the_sample_of_format_2_opens_whole():
    """Every later release must pass this as it stands."""
    study = rc.open_study(SAVED / "format_2.relcore")
    assert (study.changes, study.choices, study.settings.currency) == ((), {"time_unit": "days"}, "EUR")
    assert (study.fleet.units, len(study.fleet.events), study.fleet.time_unit) == (4, 12, "days")
    assert "meanings" in [question.option for question in study.reading.questions]


def test_a_stored_reading_that_no_choice_gives_again_is_told():
    source = zipfile.ZipFile(SAVED / "format_2.relcore")
    manifest = json.loads(source.read(MANIFEST))
    manifest["reading"]["fingerprint"]["failures"] = 13
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(MANIFEST, json.dumps(manifest))
        archive.writestr("files/0", source.read("files/0"))
    with pytest.warns(rc.RelcoreWarning, match="13 failures; it is now read as 12 failures"):
        rc.open_study(buffer.getvalue())


def test_a_corrected_study_of_format_1_says_what_changed_and_how_to_go_back():
    with pytest.warns(rc.RelcoreWarning) as caught:
        study = rc.open_study(SAVED / "format_1_survivors.relcore")
    changed, way_back = study.changes
    assert {changed, way_back} <= {str(warning.message) for warning in caught}
    assert re.search('14 failures.*now read as 6 failures.*because "Still running"', changed)
    assert "event=''" in way_back
    old = study.choose(event="")
    assert (len(old.fleet.events), old.changes) == (14, ())


def test_a_study_of_format_1_whose_cells_were_misread_says_so():
    (change,) = study_of(SAVED / "format_1_merged_cells.relcore").changes
    assert "merged cells" in change and "16 failures" in change


def test_a_study_of_format_1_keeps_the_modes_that_have_costs():
    study = rc.open_study(SAVED / "format_1_costs_by_label.relcore")
    assert study.changes == ()
    assert (len(study.fleet.events), set(study.fleet.modes)) == (18, set(study.settings.terms.failure_costs))
    assert "reading_kept" in [caution.code for caution in study.fleet.cautions]
    assert len(rc.open_study(packed(study.set(terms={}))).fleet.events) == 18


def test_a_change_heads_the_report_and_the_command_line(tmp_path, capsys):
    out = tmp_path / "out.json"
    assert main(["report", str(SAVED / "format_1_survivors.relcore"), "-o", str(out), "--brief"]) == 0
    changed, way_back, *_ = capsys.readouterr().out.splitlines()
    assert changed.startswith("When it was saved") and way_back.endswith('--event ""')
    report = json.loads(out.read_text())
    assert (report["format"], report["changes"][0]) == (1, changed)


@pytest.mark.parametrize("suffix", ["html", "ipynb"])
def test_a_change_stands_in_the_report(suffix, tmp_path):
    study = study_of(SAVED / "format_1_survivors.relcore")
    rc.write_report(study, tmp_path / f"out.{suffix}", brief=True)
    assert "it is now read as 6 failures" in (tmp_path / f"out.{suffix}").read_text()


def test_the_python_of_a_study_takes_the_likeliest_answers_as_it_did(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text("Asset,Date\nA,01/02/2020\nA,03/04/2020\nB,05/06/2021\n")
    study = rc.open_study("log.csv", likeliest=True)
    variables = {}
    with pytest.warns(rc.RelcoreWarning, match="Still open"):
        exec(study.python("fleet"), variables)
    for fleet in (variables["fleet"], rc.open_study(packed(study)).fleet):
        pd.testing.assert_frame_equal(fleet.events, study.fleet.events)


def test_labels_that_a_setting_names_stay_modes():
    study = rc.open_study(File("orders.csv", ORDERS.encode()))
    assert (study.fleet.modes, len(study.fleet.events)) == (("all",), 12)
    for settings in (
        {"terms": {"failure_costs": {"PM01": 5, "PM02": 3}}},
        {"scenarios": {"slow": {"failure_hours": {"PM01": 5, "PM02": 3}}}},
        {"forms": {"PM01": "power_law", "PM02": "power_law"}},
    ):
        named = study.set(**settings)
        for each in (named, rc.open_study(as_format_1(named)), rc.open_study(packed(named))):
            assert (each.fleet.modes, len(each.fleet.events), each.changes) == (("PM01", "PM02"), 24, ())
        assert named.choose(meanings={"PM02": "planned"}).fleet.modes == ("PM01",)


@pytest.mark.parametrize("settings", [{"covariates": ["Number"]}, {"group_by": "Number"}, {"levels_of": "Number"}])
def test_a_column_that_a_setting_names_stays_a_covariate(settings):
    study = case("group_sizes.csv")
    assert "Number" not in study.fleet.covariates
    assert "Number" in study.set(**settings).fleet.covariates


def test_a_cost_flag_finds_its_label_and_open_questions_come_with_their_flags(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    report = ["report", "orders.csv", "-o", "out.json", "--brief"]
    assert main([*report, "--strict"]) == 1
    assert "--meanings" in capsys.readouterr().err and not Path("out.json").exists()
    assert main([*report, "--repair-cost", "PM01=5", "--save", "my.relcore"]) == 0
    assert '--meanings "PM02=' in capsys.readouterr().out
    study = rc.open_study("my.relcore")
    assert "PM01" in study.fleet.modes and study.settings.terms.failure_costs == {"PM01": 5}


@pytest.mark.parametrize("name", ["three_sheets.xlsx", "asset_in_two_columns.csv", "one_late_finish.csv"])
def test_the_stored_choices_alone_give_the_reading(name):
    study = case(name)
    stored = json.loads(zipfile.ZipFile(io.BytesIO(packed(study))).read(MANIFEST))["reading"]["choices"]
    reading = first_guess(list(study.files), None, Choices.of(stored))
    assert len(reading.fleet.events) == RIGHT[name]["right"]["failures"]
    assert Fingerprint.of(reading) == Fingerprint.of(study.reading)
