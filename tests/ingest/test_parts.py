"""Parts, positions and replacements from descriptions, and classes from names."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from calibration.parts import labelled_orders, replacements_found, share_in_right_group
from relcore.ingest.parts.editing import corrected
from relcore.ingest.parts.labelling import with_parts
from relcore.ingest.reading import asset_classes
from tests.helpers import reference
from tests.ingest.descriptions import LANGUAGES, UNKNOWN, simulated

QUICK = settings(max_examples=12, deadline=None, derandomize=True)


def log(descriptions, **columns):
    dates = pd.date_range("2020-01-01", periods=len(descriptions), freq="9D")
    return pd.DataFrame({"Asset": "A1", "Date": dates, "Description": descriptions, **columns})


def orders_of(descriptions, rules=None, *, words=None, **columns):
    table = log(descriptions, **columns)
    return rc.read(table, description="Description", part_rules=rules, replacement_words=words).orders


RULES = {
    "engine": ["engine", "eng"],
    "pump": ["pump"],
    "fuel pump": ["fuel pump"],
    "light": ["light"],
    "bearing": ["bearing"],
    "roller": ["roller"],
    "hose": ["hose"],
}
# The description; then its part, position and whether it renews the part.
EXAMPLES = [
    ("replace l/h engine", "engine", "left", True),
    ("CHANGEOUT ~ RIGHT ENGINE", "engine", "right", True),
    ("X120C-R.H. ENG C/O", "engine", "right", True),
    ("LH ENGINE FAILURE - CHANGE OUT", "engine", "left", True),
    ("LH engine overheating", "engine", "left", False),
    ("Repair engine", "engine", "", False),
    ("engine checked, not replaced", "engine", "", False),
    ("Replace RH engine dipstick", "engine", "right", False),
    ("replace turbo l/h engine", "engine", "left", False),
    ("replace heads on lhs eng", "engine", "left", False),
    ("Change engine oil and filters", "engine", "", False),
    ("engine oil to be changed", "engine", "", False),
    ("REPLACE 6 ENGINE BAY LIGHTS", "light", "", True),
    ("Repalce fuel pump r/h engine", "fuel pump", "right", True),
    ("Pump noisy, replaced NDE baering", "bearing", "non-drive end", True),
    ("bearing on pump replaced", "bearing", "", True),
    ("Replacement of bearings", "bearing", "", True),
    ("Inspect bearing and replace if required", "bearing", "", False),
    ("C/OUT LH NO-2 ROLLER", "roller", "left 2", True),
    ("Replace roller 4", "roller", "4", True),
    ("replace 4 rollers", "roller", "", True),
    ("replace L+R front rollers", "roller", "both front", True),
    ("hose leaking at top of tank", "hose", "", False),
    ("changed hose as per schedule", "hose", "", True),
    ("replace hose please john", "hose", "", True),
    ("blown gasket on engine", "engine", "", False),
    ("replace pump check valve", "pump", "", False),
    ("blown hose", "hose", "", True),
    ("replace engineer's chair", "", "", False),
    ("", "", "", False),
]


def test_each_order_gets_the_part_that_was_worked_on_its_position_and_whether_it_was_renewed():
    orders = orders_of([example[0] for example in EXAMPLES], RULES)
    found = orders[["description", "part", "position", "renews"]].fillna("").itertuples(index=False, name=None)
    assert list(found) == EXAMPLES


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_parts_of_a_simulated_log_are_found_in_any_language(language):
    truth = simulated(language, orders=300, seed=1)
    orders = orders_of(truth["description"], "suggest")
    together = pd.crosstab(orders["part"], truth["part"])
    assert together.shape[0] == together.shape[1]
    assert together.max().sum() >= 0.98 * len(truth)
    if language not in UNKNOWN:
        assert (orders["renews"] == truth["replaced"]).mean() >= 0.98


def test_in_an_unknown_language_the_user_can_give_the_words_for_a_replacement():
    truth = simulated("finnish", orders=200, slips=0)
    orders = orders_of(truth["description"], "suggest", words=["vaihda", "vaihdettu", "uusi"])
    assert orders["renews"].tolist() == truth["replaced"].tolist()


def test_abbreviations_and_misspellings_join_their_word_but_near_words_stay_apart():
    texts = ["replace cylinder", "repair bearing", "check seal", "replace seat", "replace belt", "tighten bolt"] * 12
    rules = rc.suggest_parts([*texts, "replace cyl", "brg noisy", "cylnder leaking", "replace baering"])
    assert rules == {
        "cylinder": ["cylinder", "cyl"],
        "bearing": ["bearing", "brg"],
        **{word: [word] for word in ("seal", "seat", "belt", "bolt")},
    }
    next_month = orders_of(["cylidner scored", "new bearigns", "Seats torn", "belts"], rules)
    assert next_month["part"].tolist() == ["cylinder", "bearing", "seat", "belt"]


def test_a_rule_holds_only_the_ways_in_which_its_part_was_written():
    texts = ["replace oil filter", "check gearbox", "replace gearbox"] * 10 + ["g/box noisy", "replace gear box"] * 2
    rules = {part: set(words) for part, words in rc.suggest_parts(texts).items()}
    assert rules == {"oil filter": {"oil filter"}, "gearbox": {"gearbox", "g/box", "gear box"}}


def test_a_name_is_turned_round_only_where_its_last_word_usually_says_where():
    texts = ["replace boom hose", "crack on boom", "replace hose", "leak on pump", "check seal flush"] * 6
    rules = {name: [name] for name in ("boom", "pump", "hose", "seal")}
    orders = orders_of([*texts, "replace hose boom", "replace pump seal"], rules)
    assert orders["part"].tolist()[-2:] == ["hose", "seal"]


def test_with_costs_a_rare_but_dear_part_takes_a_place():
    texts = ["replace light"] * 10 + ["replace hose"] * 20 + ["replace gearbox"] * 3
    assert set(rc.suggest_parts(texts, most=2)) == {"hose", "light"}
    assert set(rc.suggest_parts(texts, most=2, costs=[10] * 30 + [9000] * 3)) == {"hose", "gearbox"}


def test_a_failure_that_does_not_say_what_was_done_is_a_replacement_if_it_cost_as_much():
    texts = ["replace gearbox", "gearbox changed", "gearbox noisy", "gearbox failed to engage", "gearbox leaking"]
    rules = {"gearbox": ["gearbox"]}
    mostly_dear = orders_of(texts, rules, Cost=[9000, 11000, 9500, 200, 7000])
    assert mostly_dear["renews"].tolist() == [True, True, True, False, True]
    mostly_cheap = orders_of(texts, rules, Cost=[9000, 11000, 300, 8000, 150])
    assert mostly_cheap["renews"].tolist() == [True, True, False, True, False]


def test_with_a_column_of_parts_the_description_and_the_type_say_what_was_renewed():
    rows = [
        ("Engine", "Corrective", "replace LH engine", "left", True),
        ("Engine", "Corrective", "replace RH eng fan belt", "right", False),
        ("Engine", "Corrective", "replace starter", "", False),
        ("Engine", "Corrective", "repair", "", False),
        ("Bearing", "Corrective", "changed DE brg", "drive end", True),
        ("Bearing", "Corrective", "", "", True),
        ("Bearing", "Inspection", "", "", False),
        ("Bearing", "Planned", "bearing replaced", "", True),
        ("Bearing", "Planned replacement", "", "", True),
        ("X-17", "Corrective", "replace gland", "", True),
    ]
    part, kind, texts, position, renews = map(list, zip(*rows, strict=True))
    orders = orders_of(texts, Part=part, **{"Order type": kind})
    assert orders["position"].fillna("").tolist() == position
    assert orders["renews"].tolist() == renews


def test_with_no_description_a_failed_part_is_taken_to_be_replaced():
    text = "Asset,Date,Part,Type\nA,2020-01-13,seal,Failure\nA,2020-03-13,seal,Inspection\nB,2020-05-13,,Failure\n"
    assert rc.read(text).orders["renews"].tolist() == [True, False, False]


def test_rules_take_the_place_of_a_guessed_column_and_fill_the_gaps_of_a_named_one():
    table = log(["replace hose", "replace light", "replace pump"], Part=["Hydraulics", None, "Hydraulics"])
    overruled = rc.read(table, part_rules=RULES)
    assert overruled.orders["part"].tolist() == ["hose", "light", "pump"] and "part" not in overruled.roles
    assert rc.read(table, part="Part", part_rules=RULES).orders["part"].tolist() == [
        "Hydraulics",
        "light",
        "Hydraulics",
    ]


def test_rules_change_neither_the_fleet_nor_the_account():
    table = log(simulated("english", orders=60)["description"], Mode=["wear", "leak"] * 30)
    plain = rc.read(table)
    ruled = rc.read(table, part_rules="suggest", class_rules="suggest")
    pd.testing.assert_frame_equal(ruled.fleet.events, plain.fleet.events)
    pd.testing.assert_frame_equal(ruled.fleet.windows, plain.fleet.windows)
    assert str(ruled) == str(plain) and plain.orders["part"].isna().all()
    written_out = rc.read(table, part_rules=rc.suggest_parts(table["Description"]))
    pd.testing.assert_frame_equal(ruled.orders, written_out.orders)


@pytest.mark.parametrize(
    ("rules", "message"),
    [("auto", 'Give "suggest"'), (["seal"], 'Give "suggest"'), ({"seal": []}, "a word"), ({"seal": [" - "]}, "a word")],
)
def test_a_faulty_rule_is_refused_with_what_to_do(rules, message):
    with pytest.raises(rc.RelcoreError, match=message):
        orders_of(["replace seal", "replace hose"], rules)


def test_rules_with_nothing_to_apply_to_say_so():
    with pytest.raises(rc.RelcoreError, match="description="):
        rc.read("Asset,Date\nA,2020-01-13\nA,2020-05-13\n", part_rules="suggest")
    reading = rc.read("Lifetime (hours)\n900\n200+\n450\n", part_rules="suggest")
    assert "choice_unused" in [caution.code for caution in reading.cautions]


@QUICK
@given(st.lists(st.text(st.characters(codec="utf-8"), max_size=12) | st.sampled_from([row[0] for row in EXAMPLES])))
def test_any_texts_give_rules_that_can_be_applied_and_that_each_find_an_order(texts):
    rules = rc.suggest_parts(texts)
    assert len(rules) <= 60 and all(rules.values())
    orders = pd.DataFrame({"part": None, "description": texts, "meaning": "repair", "label": None, "cost": 1.0})
    labelled = with_parts(orders.astype({"part": "str", "description": "str", "label": "str"}), rules)
    assert set(labelled["part"].dropna()) == set(rules)


@QUICK
@given(st.randoms(use_true_random=False))
def test_neither_case_nor_the_order_of_the_rows_changes_the_parts(random):
    texts = simulated("english", orders=80, seed=random.randrange(5))["description"].tolist()
    shuffled = [random.choice([str.upper, str.lower])(text) for text in random.sample(texts, len(texts))]
    assert rc.suggest_parts(shuffled) == rc.suggest_parts(texts)


def test_a_correction_renames_merges_or_adds_and_its_words_leave_the_other_rules():
    rules = {"tooth": ["tooth"], "seal": ["seal", "seat"], "tip": ["tip"]}
    assert list(corrected(rules, ["seal"], "Seals", ["seal"])) == ["tooth", "Seals", "tip"]
    merged = {"GET": ["tip", "tooth"], "seal": ["seal", "seat"]}
    assert corrected(rules, ["tip", "tooth"], "GET", ["tip", " tooth", ""]) == merged
    assert corrected(rules, ["tip"], "tooth", ["tip"]) == {"tooth": ["tip", "tooth"], "seal": ["seal", "seat"]}
    assert list(corrected(rules, [], "seat", ["seat"]).items())[:3:2] == [("seat", ["seat"]), ("seal", ["seal"])]


@pytest.mark.parametrize(
    ("names", "classes"),
    [
        (["P-101A", "P-101B", "PV-7", "PV-8", "p102"], ["P", "P", "PV", "PV", "P"]),
        (["10-P-101", "20-P-102", "10-K-301", "20-K-302"], ["P", "P", "K", "K"]),
        (["NTH-PMP-01", "NTH-PMP-02", "NTH-FAN-01", "NTH-FAN-02"], ["NTH-PMP", "NTH-PMP", "NTH-FAN", "NTH-FAN"]),
        (["Pump A", "Pump B", "Fan north", "Fan south"], ["Pump", "Pump", "Fan", "Fan"]),
        (["A", "B", "C", "D"], [""] * 4),
        (["T01", "T02", "T03"], [""] * 3),
    ],
)
def test_classes_come_from_the_prefixes_of_names(names, classes):
    table = log(["leak"] * len(names)).assign(Asset=names)
    assert rc.read(table, class_rules="suggest").orders["asset_class"].fillna("").tolist() == classes


def test_an_asset_that_only_the_register_has_gets_its_class_too():
    table = log(["leak", "leak"]).assign(Asset=["P1", "F1"])
    register = pd.DataFrame({"Asset": ["P1", "P2", "F1"], "Installed": "2019-01-13"})
    reading = rc.read(table, register=register, class_rules={"Pumps": ["P"], "Fans": "F"})
    assert asset_classes(reading).to_dict() == {"F1": "Fans", "P1": "Pumps", "P2": "Pumps"}


def test_on_the_excavators_the_parts_agree_with_the_published_labels():
    orders = labelled_orders(reference("field/excavators_labelled.csv"))
    assert orders["part"].nunique() <= 60
    assert share_in_right_group(orders) >= 0.6
    assert orders.loc[orders["part"].notna(), "cost"].sum() >= 0.9 * orders["cost"].sum()
    found, right = replacements_found(orders)
    assert found >= 0.9 and right >= 0.9

    engines = orders[(orders["part"] == "engine") & orders["renews"]]
    assert 11 <= len(engines) <= 13 and (engines["meaning"] == "planned").sum() == 7
    assert set(engines["position"]) == {"left", "right"}
