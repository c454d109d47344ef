import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

import relcore as rc
from relcore.ingest.files import limits
from relcore.ingest.files.sources import File
from relcore.ingest.files.workbook import write_workbook
from relcore.sections.catalogue import ANALYSES
from relcore.study.saved import MANIFEST, packed
from relcore.study.settings import Notebook, Settings, Terms, TypedModel
from relcore.study.study import Study
from relcore.study.update import with_new_data

SAMPLE = Path(__file__).parent / "saved" / "format_1.relcore"
TEXT, AMOUNT = some.text(max_size=12), some.floats(0, 1e12)
TERMS = some.builds(Terms, preventive_cost=AMOUNT, failure_costs=some.dictionaries(TEXT, AMOUNT, max_size=2))
STUDIES = some.builds(
    Study,
    files=some.lists(some.binary(max_size=50), max_size=3).map(
        lambda each: tuple(File(f"é {n}.csv", d) for n, d in enumerate(each))
    ),
    choices=some.fixed_dictionaries(
        {},
        optional={"asset": TEXT, "freeze": some.dates() | AMOUNT, "keep": some.dictionaries(TEXT, some.tuples(TEXT))},
    ),
    settings=some.builds(
        Settings,
        terms=TERMS,
        scenarios=some.dictionaries(TEXT, TERMS, max_size=3),
        conditions=some.dictionaries(TEXT, AMOUNT | TEXT | some.just("1.5")),
        typed_model=some.none() | some.just(TypedModel()),
        forecast=some.fixed_dictionaries({"backtest_date": some.dates()}),
    ),
    notebook=some.builds(
        Notebook, title=TEXT, order=some.permutations(list(ANALYSES)), notes=some.dictionaries(TEXT, TEXT)
    ),
)


@given(STUDIES)
def test_a_study_comes_back_whole(study):
    again = rc.open_study(packed(study))
    assert again == study
    assert list(again.settings.scenarios) == list(study.settings.scenarios)


def test_the_sample_of_format_1_opens_whole():
    """Every later release must pass this as it stands. Never write the sample again."""
    study = rc.open_study(SAMPLE)
    saved = json.loads(zipfile.ZipFile(SAMPLE).read(MANIFEST))
    assert study.choices == saved["choices"]
    for group, values in (("settings", study.settings), ("notebook", study.notebook)):
        assert holds(values.model_dump(mode="json"), saved[group])
    assert study.notebook.notes == {"replacement": "Agreed in März: =1+1"}
    assert ANALYSES["replacement"](study).verdict.startswith("Replace at about 11 years where Duty is critical")
    assert "dear parts" in ANALYSES["scenarios"](study).tables[0].text().to_string()


def holds(now, then):
    return all(holds(now[key], value) for key, value in then.items()) if isinstance(then, dict) else now == then


def altered(change=lambda manifest: None, **entries):
    source, buffer = zipfile.ZipFile(SAMPLE), io.BytesIO()
    change(manifest := json.loads(source.read(MANIFEST)))
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in ({MANIFEST: json.dumps(manifest), "files/0": source.read("files/0")} | entries).items():
            archive.writestr(name, data)
    return File("my.relcore", buffer.getvalue())


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        (File("my.relcore", SAMPLE.read_bytes()[:900]), "damaged"),
        (File("my.relcore", b"Asset,Date"), "no study"),
        (altered(**{"files/0": "other"}), "was altered"),
        (altered(**{MANIFEST: "[" * 100_000}), "damaged"),
        (altered(lambda m: m.update(format=3, more=1)), "newer Relcore"),
        (altered(lambda m: m["settings"].update(method="guess")), "settings.method"),
        (altered(lambda m: m["choices"].update(keep=5)), "keep"),
        (altered(lambda m: m["choices"].update(colour="red")), "colour"),
    ],
)
def test_a_bad_study_is_refused_with_the_reason(file, reason):
    with pytest.raises(rc.RelcoreError, match=reason):
        rc.open_study(file)


@given(some.integers(0, SAMPLE.stat().st_size - 1), some.integers(1, 255))
def test_a_flipped_byte_is_refused_or_changes_nothing(place, bits):
    data = bytearray(SAMPLE.read_bytes())
    data[place] ^= bits
    try:
        study = rc.open_study(File("my.relcore", bytes(data)))
    except rc.RelcoreError:
        return
    assert study == rc.open_study(SAMPLE)


def test_a_study_past_the_limit_is_refused_and_a_path_in_a_name_is_dropped(monkeypatch):
    assert rc.open_study(altered(lambda m: m["files"][0].update(name="../../x.csv"))).files[0].name == "x.csv"
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(rc.RelcoreError, match="past the limit"):
        rc.open_study(SAMPLE)


def test_next_months_export_keeps_the_choices_and_names_what_changed():
    log = "Asset,Date,Failure mode,Crew\nA,2019-03-14,seal,x\nB,2020-11-19,casing,y\n"
    register = File("register.csv", b"Asset,Installation date\nA,2016-05-01\nB,2017-02-15\nC,2018-01-20\n")
    old = rc.open_study([File("may.csv", log.encode()), register], replacing_modes=["casing"], freeze="2020-12-31")
    old = old.set(currency="EUR").arrange(title="Pumps")
    newer = log.replace(",Crew", "").replace(",x", "").replace(",y", "") + "A,2020-12-20,motor\nB,2021-01-15,seal\n"
    new, changes = with_new_data(old, [File("june.csv", newer.encode())])
    assert (new.settings, new.notebook, new.choices) == (old.settings, old.notebook, old.choices)
    assert (new.fleet.replacing_modes, len(new.fleet.events), new.fleet.units) == (("casing",), 3, 4)
    for change in ('"Crew" is missing', 'New label "motor" (1 row)', "1 more row"):
        assert change in " ".join(changes)


def test_a_workbook_that_holds_only_the_register_is_kept_and_one_that_also_holds_the_log_is_not():
    log = pd.DataFrame({"Asset": list("AABB"), "Date": ["2019-03-14", "2019-08-14", "2020-11-19", "2020-12-19"]})
    register = pd.DataFrame({"Asset": list("ABC"), "Installation date": ["2016-05-21", "2017-02-15", "2018-01-20"]})
    may, june = (File(name, log.to_csv(index=False).encode()) for name in ("may.csv", "june.csv"))
    notes = pd.DataFrame({"Remark": ["exported by hand"]})
    apart = rc.open_study([may, File("plant.xlsx", write_workbook({"Assets": register, "Notes": notes}))])
    together = rc.open_study(File("plant.xlsx", write_workbook({"Log": log, "Assets": register})))
    assert apart.fleet.units == together.fleet.units == 3
    assert [file.name for file in with_new_data(apart, [june])[0].files] == ["june.csv", "plant.xlsx"]
    assert [file.name for file in with_new_data(together, [june])[0].files] == ["june.csv"]


def test_examples_are_shared_between_visitors_and_uploads_are_not():
    files = Study.of_example("flowmeter_location").files
    assert Study(files, owner="a").reading is Study(files, owner="a").reading is not Study(files, owner="b").reading
    assert Study(files, example="valves", owner="a").reading is Study(files, example="valves", owner="b").reading
