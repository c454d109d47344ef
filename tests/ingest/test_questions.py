"""What a question promises, and the kinds of doubt that the made-up cases do not show."""

import pickle
import shlex

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies

import relcore as rc
from relcore.cli import main
from relcore.ingest.layouts.prepared import prepared_workbook
from tests.helpers import seeds
from tests.ingest.owner import answers_that_reach, counts_of, is_right


def dated(assets, rows, *, start="2021-01-13", every="9D", **columns):
    """A log in which the assets fail in turn."""
    table = {"Asset": np.resize(list(assets), rows), "Date": pd.date_range(start, periods=rows, freq=every)}
    return pd.DataFrame(table | {name: np.resize(values, rows) for name, values in columns.items()})


ORDER_TYPES = dated("AB", 30, **{"Order type": ["ZB01", "ZB01", "ZB02"]})


def test_an_open_question_is_warned_of_and_reaches_the_fit():
    with pytest.warns(rc.RelcoreWarning, match="Order type"):
        reading = rc.read(ORDER_TYPES)
    assert "open_question" in {caution.code for caution in rc.fit_nhpp(reading.fleet).cautions}


def test_strict_raises_the_first_open_question():
    with pytest.raises(rc.QuestionError) as raised:
        rc.read_fleet(ORDER_TYPES, strict=True)
    assert raised.value.answers == rc.read(ORDER_TYPES).questions[0].answers


def test_each_answer_leads_to_what_it_says_and_is_not_asked_again():
    [question] = pickle.loads(pickle.dumps(rc.read(ORDER_TYPES))).questions
    assert set(question.cells["Order type"]) == {"ZB01", "ZB02"}
    failures = []
    for wording in question.answers:
        reading = rc.read(ORDER_TYPES, strict=True, **question.choices(wording))
        failures.append(len(reading.fleet.events))
        assert f"{failures[-1]} failures" in wording
        assert reading.fleet.modes == ("all",)
    assert failures == [30, 20, 10]


def test_any_set_of_labels_can_be_ticked():
    [question] = rc.read(ORDER_TYPES).questions
    reading = rc.read(ORDER_TYPES, strict=True, **question.choices_for_failures(["ZB02"]))
    assert reading.orders["meaning"].value_counts().to_dict() == {"planned": 20, "repair": 10}


def test_a_new_label_in_the_next_export_is_asked_about_alone():
    [question] = rc.read(ORDER_TYPES).questions
    answer = question.choices_for_failures(["ZB01"])
    [again] = rc.read(dated("AB", 40, **{"Order type": ["ZB01", "ZB02", "ZB01", "ZB09"]}), **answer).questions
    assert [label.name for label in again.labels] == ["ZB09"]
    assert again.choices_for_failures([])["meanings"] == {"ZB01": "repair", "ZB02": "planned", "ZB09": "planned"}


def test_inspect_prints_flags_that_answer(tmp_path, capsys):
    ORDER_TYPES.to_csv(path := tmp_path / "orders.csv", index=False)
    assert main(["inspect", str(path)]) == 0
    last_flags = capsys.readouterr().out.splitlines()[-1]
    assert main(["inspect", str(path), *shlex.split(last_flags)]) == 0
    printed = capsys.readouterr().out
    assert "10 failures" in printed and "Open questions" not in printed


def test_order_types_that_a_call_names_stay_its_modes():
    fleet = rc.read_fleet(ORDER_TYPES, replacing_modes=["ZB02"], origin="2020-01-01")
    assert fleet.modes == ("ZB01", "ZB02")


SAP = dated("AB", 24, **{"Order type": ["PM01", "PM02", "PM03", "PM01"]})


@pytest.mark.parametrize(
    ("choices", "failures", "modes"),
    [
        ({}, 12, ("all",)),
        ({"keep": {"Order type": ["PM01", "PM02"]}}, 18, ("PM01", "PM02")),
        ({"merge_modes": {"x": ["PM01", "PM02"]}}, 24, ("PM03", "x")),
        ({"event": ""}, 24, ("PM01", "PM02", "PM03")),
    ],
)
def test_the_usual_order_types_give_way_to_what_a_call_says(choices, failures, modes):
    fleet = rc.read_fleet(SAP, **choices)
    assert (len(fleet.events), fleet.modes) == (failures, modes)


def test_a_question_that_stops_the_reading_keeps_the_order_of_its_answers():
    with pytest.raises(rc.QuestionError) as raised:
        rc.read("Hours\n100\n250\n300\n700\n")
    assert list(raised.value.answers.values()) == ["log", "lifetimes", "repairs"]


def test_cost_class_and_part_stay_covariates_and_the_part_stays_the_mode():
    log = dated("AB", 12, Component=["seal", "belt", "motor"], Type=["fan", "pump"], Cost=[10.5, 20], Downtime=[1, 2])
    for roles in ({}, {"cost": "Cost", "asset_class": "Type", "part": "Component"}):
        reading = rc.read(log, strict=True, **roles)
        assert reading.fleet.modes == ("belt", "motor", "seal")
        assert {"Type", "Cost"} <= set(reading.fleet.covariates)
        assert reading.orders.loc[0, ["asset_class", "part", "cost", "line"]].tolist() == ["fan", "seal", 10.5, 2]


def test_costs_of_labour_and_material_add_up_and_an_undated_order_is_kept():
    header = "Asset,Date,Labour cost,Material cost,Planned cost\n"
    text = header + "A,2021-01-13,$10,$5,99\nA,,(2.50),,99\nB,2021-03-13,n/a,7,9\n"
    orders = rc.read(text).orders
    assert (orders["cost"].tolist(), orders["failures"].tolist()) == ([15, -2.5, 7], [1, 0, 1])


FAILED = "Serial,Hours\nA,1200\nB,1800\nC,2600\n"
SALES = pd.DataFrame({"Sold": pd.date_range("2020-01-13", periods=12, freq="20D")})
MIXED_SITES = dated([11, 12], 12, Site=["north", "north", "south", "south"])
KINDS = {
    "survivors on a like sheet": (
        {"Removals.csv": FAILED, "Still fitted.csv": "Serial,Hours\nD,3000\nE,900\n"},
        (5, 3),
    ),
    "survivors under other headers": ({"a.csv": FAILED, "b.csv": "S/N,Current age (h)\nD,3000\nE,900\n"}, (5, 3)),
    "two lists of ages": ({"a.csv": "Failures,Suspensions\n120,300\n180,300\n,410\n"}, (5, 2)),
    "a life table": ({"a.csv": "Hours,Failures,Suspensions\n100,2,0\n200,3,4\n300,0,11\n"}, (20, 5)),
    "inspected once": ({"a.csv": "Hours,Inspected,Failed\n400,39,0\n1000,53,4\n1400,33,2\n"}, (125, 6)),
    "an endless upper end": ({"a.csv": "left,right\n0,5\n5,10\n10,15\n15,Inf\n15,Inf\n"}, (5, 3)),
    "a coded status": ({"a.csv": "Life (h),Status\n100,2\n200,2\n300,1\n310,2\n400,1\n"}, (5, 3)),
    "sold and returned": (
        {"a.csv": SALES.assign(Returned=(SALES["Sold"] + pd.Timedelta(days=200)).iloc[:4]).to_csv(index=False)},
        (12, 4),
    ),
    "batches sold and returned": (
        {
            "a.csv": "Sold,Returned,Quantity\n2020-01-13,2020-09-13,2\n2020-01-13,,98\n"
            "2020-04-13,2021-03-13,1\n2020-04-13,,49\n"
        },
        (150, 3),
    ),
    "one name at two sites": ({"a.csv": MIXED_SITES.to_csv(index=False)}, (4, 12)),
    "the steps of an order": (
        {"a.csv": dated("A", 9, every="1D", Order=[41, 41, 41, 42, 42, 42, 43, 43, 43]).to_csv(index=False)},
        (1, 3),
    ),
    "gaps under a plain header": ({"a.csv": "Days\n9\n12\n11\n4\n7\n2\n5\n8\n"}, (1, 8)),
    "failures by period": ({"a.csv": "times,failures\n100,2\n250,1\n400,3\n700,2\n"}, (1, 8)),
    "R's flag named cens": ({"a.csv": "time,cens\n90,1\n20,1\n70,0\n40,1\n50,1\n"}, (5, 4)),
    "a blank mode": ({"a.csv": "Life (h),Failure mode\n100,seal\n200,\n300,rod\n400,\n450,\n"}, (5, 2)),
    "the year beside the date": (
        {
            "a.csv": dated("A", 12, every="70D")
            .assign(Asset=lambda log: log["Date"].dt.year)
            .rename(columns={"Asset": "Jg"})
            .to_csv(index=False)
        },
        (1, 12),
    ),
    "orders that stay open": (
        {"a.csv": dated("A", 12).assign(Completed=lambda log: log["Date"] + pd.Timedelta(days=20)).to_csv(index=False)},
        (1, 12),
    ),
    "Unix times": ({"a.csv": "Asset,Start time\nA,1516911660\nB,1526911660\nA,1536911660\n"}, (2, 3)),
    "HTML named xls": (
        {"a.xls": "<html><table><tr><th>Asset<th>Date<tr><td>A<td>2021-01-13<tr><td><b>B</b><td>2021-03-13</table>"},
        (2, 2),
    ),
    "a header with spaces above tabs": ({"a.txt": "Life Failed Count\n40\t1\t3\n80\t0\t9\n"}, (12, 3)),
    "monthly counts": ({"a.csv": "Asset,Date,Number of failures\nA,2021-01-31,3\nA,2021-02-28,0\n"}, (1, 3)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_of_table_reaches_its_right_reading(kind, tmp_path):
    texts, (units, failures) = KINDS[kind]
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert answers_that_reach({"units": units, "failures": failures}, sorted(tmp_path.iterdir())) is not None


def test_an_unnamed_age_below_every_life_may_be_the_entry():
    text = "Life (h),Failed,T0\n" + "".join(f"{100 * n + 150},{n % 2},{70 * n}\n" for n in range(10))
    assert answers_that_reach({"units": 10, "exposure": 10 * 150 + 30 * 45}, text)


def test_the_end_of_a_warranty_is_no_finish_and_does_not_outlast_the_records():
    log = dated("ABCD", 60).assign(**{"Warranty end": "2026-01-01"})
    register = pd.DataFrame({"Asset": list("ABCD"), "Installed": "2021-01-01", "Warranty end": "2026-01-01"})
    assert is_right(rc.read([log, register]), {"failures": 60, "exposure": 4 * (60 * 9 + 3) / 365.25})


def test_a_second_date_may_be_the_finish_and_a_registers_date_the_origin():
    log = dated("ABC", 12).assign(**{"Gone date": lambda log: log["Date"] + pd.Timedelta(days=2)})
    assert answers_that_reach({"failures": 12, "repairs": 12, "repair_time": 12 * 48}, log)
    register = pd.DataFrame({"Asset": list("ABC"), "Retail": "2021-01-01", "Made": "2020-03-01"})
    assert rc.read([dated("ABC", 12), register]).fleet.windows["installed"].unique() == [pd.Timestamp("2021-01-01")]


def test_a_reading_that_loses_many_rows_says_so():
    reading = rc.read("Source,Failures,Hours\n" + "".join(f"S{n},{'' if n % 3 else 2},900\n" for n in range(30)))
    assert "many_faulty_rows" in {caution.code for caution in reading.counts.cautions}


def test_a_waiting_order_may_be_an_open_repair():
    text = "Downtime (h),Status\n1,done\n2,done\n3,open\n4,Waiting\n"
    assert answers_that_reach({"repairs": 2, "open_repairs": 2}, text)


@pytest.mark.parametrize(("stray", "option"), [("2011-05-13", "records_start"), ("2031-05-13", "freeze")])
def test_a_stray_date_does_not_set_the_period(stray, option):
    log = pd.concat([dated("ABC", 40), dated("A", 1, start=stray)])
    reading = rc.read(log)
    assert [question.option for question in reading.questions] == [option]
    assert reading.fleet.exposure == pytest.approx(3 * 40 * 9 / 365.25, rel=0.06)


@given(seeds, strategies.sampled_from([1, 2, 3.5]))
@settings(max_examples=10)
def test_true_wear_is_not_taken_for_a_thin_start(seed, shape):
    days = 2000 * np.random.default_rng(seed).random(200) ** (1 / shape)
    log = pd.DataFrame(
        {"Asset": np.resize(list("ABCD"), 200), "Date": pd.to_datetime(15000 + days, unit="D").floor("D")}
    )
    assert rc.read(log).questions == []


def test_a_freeze_years_after_the_last_record_is_cautioned_about():
    assert [caution.code for caution in rc.read(dated("AB", 40), freeze="2026-01-01").cautions] == ["silent_years"]


def test_a_service_does_not_renew_unless_the_owner_says_so():
    log = dated("AB", 40, Type=["PM", "PM", "Failure", "PM", "PM"], Installed=["2021-01-01"])
    [question] = rc.read(log).questions
    units = [rc.read(log, **question.choices(wording)).fleet.units for wording in list(question.answers)[:2]]
    assert units == [2, 2 + 31]  # The last order is a PM, after which no unit ran.


INSPECTED = "Months,Event,Count\n6,Left,1\n12,Interval,2\n12,Right,40\n"


def test_a_model_that_needs_exact_ages_refuses_inspections():
    with pytest.raises(rc.RelcoreError, match="only at an inspection"):
        rc.read_fleet(INSPECTED)


def test_prepared_inspections_read_back():
    reading = rc.read(INSPECTED)
    pd.testing.assert_frame_equal(rc.read(prepared_workbook(reading)).lifetimes.table, reading.lifetimes.table)


def test_impossible_inspections_are_named_by_line():
    reading = rc.read(
        "Lower,Upper,Count\n0,5,2\n9,5,1\n-1,5,1\n5,10,1.5\n5,10,3\n5,10,1\n10,,7\n0,5,2\n10,15,2\n1,2,1\n"
    )
    assert reading.accounts["records"].set_aside["line"].tolist() == [3, 4, 5]


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("Life (h)\n100\n200+\n", {"freeze": 150}),
        ("Life (h),Part\n100,a\n200+,a\n", {"part": "Part"}),
        ("Source,Failures,Hours\nA,1,80\n", {"meanings": {"A": "ignore"}}),
        ("Asset,Date\nA,2021-01-13\nA,2021-03-13\n", {"start_is": "watch"}),
        ("Asset,Date\nA,2021-01-13\nA,2021-03-13\n", {"sheets": ["Log"]}),
        ("Asset,Date\nA,2021-01-13\nA,2021-03-13\n", {"duration_unit": "hours"}),
        ("Asset,Date,Installed\nA,2021-01-13,2021-01-01\nA,2021-03-13,\n", {"origin": "2020-01-01"}),
    ],
)
def test_a_choice_without_effect_is_cautioned_about(text, choice):
    [caution] = rc.read(text, **choice).cautions
    assert caution.code == "choice_unused" and next(iter(choice)) in caution


def lives(rng, rows):
    ages = (1000 * rng.weibull(2, rows)).round() + 1
    failed = rng.random(rows) < 0.6
    failed[:2] = [True, False]
    marks = [(1, 0), (0, 1), ("K", "Q"), ("да", "нет")][rng.integers(4)]
    counts = rng.integers(1, 6, rows) if rng.random() < 0.5 else np.ones(rows, int)
    columns = [ages, np.where(failed, *marks), *([counts] if counts.max() > 1 else [])]
    return columns, {"units": counts.sum(), "failures": counts[failed].sum()}


def orders(rng, rows):
    assets = np.resize(np.arange(rng.integers(2, 6)), rows)
    columns = [[f"M{asset}" for asset in assets], pd.to_datetime(np.sort(rng.integers(18000, 19000, rows)), unit="D")]
    failed = np.ones(rows, bool)
    if rng.random() < 0.7:
        failed = rng.random(rows) < 0.6
        failed[:6] = True
        columns.append(np.where(failed, "故障", "点検"))
    return columns, {"assets": assets.max() + 1, "failures": failed.sum()}


def inspections(rng, rows):
    counts = rng.integers(1, 30, 6)
    lower = 50 * np.arange(6)
    return [lower, np.append(lower[1:], np.nan), counts], {"units": counts.sum(), "intervals": counts[:5].sum()}


@given(
    seeds, strategies.sampled_from([lives, orders, inspections]), strategies.sampled_from(["xq{}", "列{}", "Поле {}"])
)
@settings(max_examples=25)
def test_data_under_meaningless_headers_is_right_or_a_question(seed, make, header):
    rng = np.random.default_rng(seed)
    columns, right = make(rng, int(rng.integers(12, 60)))
    order = rng.permutation(len(columns))
    text = pd.DataFrame({header.format("abc"[place]): columns[which] for place, which in enumerate(order)}).to_csv(
        index=False
    )
    reading = rc.read(text, likeliest=True)
    assert reading.questions or is_right(reading, right), counts_of(reading)
