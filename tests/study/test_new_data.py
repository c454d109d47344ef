import pandas as pd

import relcore as rc
from relcore.ingest.files.sources import File
from relcore.study.saved import packed
from relcore.study.update import with_new_data


def log(orders, **columns):
    """An order every five days, on four assets in turn. Each column repeats its values."""
    dates = pd.date_range("2020-01-15", periods=orders, freq="5D").strftime("%Y-%m-%d")
    table = pd.DataFrame({"Asset": [f"P{n % 4}" for n in range(orders)], "Date": dates})
    return table.assign(**{name: [each[n % len(each)] for n in range(orders)] for name, each in columns.items()})


def file(name, *tables):
    return File(name, pd.concat(tables).to_csv(index=False).encode())


def test_the_uses_of_files_carry_over_when_their_names_change():
    uses = {"may_faults.csv": "records", "may_service.csv": "planned"}
    old = rc.open_study([file("may_faults.csv", log(20)), file("may_service.csv", log(30))], sheet_uses=uses)
    new, changes = with_new_data(old, [file("june_service.csv", log(33)), file("june_faults.csv", log(24))])
    assert new.choices["sheet_uses"] == {"june_faults.csv": "records", "june_service.csv": "planned"}
    assert len(new.fleet.events) == 24
    assert '"june_service.csv" is used as "may_service.csv" was' in " ".join(changes)


def test_a_freeze_that_cut_off_a_straggler_moves_on_with_the_records():
    straggler = pd.DataFrame({"Asset": ["P1"], "Date": ["2029-06-20"]})
    old = rc.open_study(file("may.csv", log(100), straggler))
    (question,) = old.reading.questions
    old = old.choose(**question.choices(next(iter(question.answers))))
    assert len(old.fleet.events) == 100
    for tables in ([log(120), straggler], [log(120)]):
        new, changes = with_new_data(old, [file("june.csv", *tables)])
        assert (len(new.fleet.events), new.reading.questions) == (120, [])
        assert new.fleet.exposure < 4 * 2 and "freeze" in changes[0]


def test_answers_carry_over_and_a_new_label_is_still_asked_about():
    types = {"Order type": ["ZB01", "ZB02", "ZB01"]}
    old = rc.open_study(file("may.csv", log(30, **types)))
    old = old.choose(**old.reading.questions[0].choices_for_failures(["ZB01"]))
    same, _ = with_new_data(old, [file("june.csv", log(36, **types))])
    assert (len(same.fleet.events), same.reading.questions) == (24, [])
    more, changes = with_new_data(old, [file("june.csv", log(36, **{"Order type": ["ZB01", "ZB02", "ZB07"]}))])
    assert [label.name for label in more.reading.questions[0].labels] == ["ZB07"]
    assert 'New label "ZB07"' in " ".join(changes)


def test_a_role_does_not_flip_and_stays_so_after_saving():
    old = rc.open_study(file("may.csv", log(30, Cause=["seal", "motor", "shaft"])))
    newer = file("june.csv", log(36, Cause=["seal", "motor", "shaft"], **{"Failure mode": ["leak", "noise", "leak"]}))
    assert rc.open_study(newer).reading.roles.get("mode") != "Cause" == old.reading.roles["mode"]
    new, changes = with_new_data(old, [newer])
    for study in (new, rc.open_study(packed(new))):
        assert (study.fleet.modes, study.choices) == (("motor", "seal", "shaft"), {})
    assert 'New columns: "Failure mode".' in changes


def test_an_asset_in_two_columns_and_the_assets_with_own_records_carry_over():
    choices = {"asset": ["Site", "Asset"], "own_records": ["North / P0"]}
    old = rc.open_study(file("may.csv", log(48, Site=["North", "South", "South"])), **choices)
    new, _ = with_new_data(old, [file("june.csv", log(60, Site=["North", "South", "South"]))])
    assert (new.choices, new.fleet.units, len(new.fleet.events)) == (choices, 8, 60)


def test_the_order_of_day_and_month_carries_over_to_an_export_that_cannot_tell():
    old = rc.open_study(File("may.csv", b"Asset,Date\nA,25/01/2020\nA,03/04/2020\nB,14/02/2020\n"))
    new, _ = with_new_data(old, [File("june.csv", b"Asset,Date\nA,01/06/2020\nA,03/06/2020\nB,05/06/2020\n")])
    assert new.problem is None and new.fleet.oldest_age < 10 / 365


def test_lives_from_inspections_have_their_summary_too():
    head = "Last inspected (years),Found failed (years),Count,Maker\n"
    old = rc.open_study(File("may.csv", f"{head}1,2,5,A\n2,3,4,A\n3,,40,B\n".encode()))
    new, changes = with_new_data(old, [File("june.csv", f"{head}1,2,2,A\n2,3,1,C\n3,,40,B\n".encode())])
    assert new.reading.fleet is None and new.lifetimes.failures == 3
    assert 'New in Maker: "C".' in changes and "fewer failures" in " ".join(changes)
