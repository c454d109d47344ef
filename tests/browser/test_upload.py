import pandas as pd
import pytest

import relcore as rc
from tests.browser.test_first_screen import LONGEST_PAGE, share_on_screen
from tests.helpers import AWKWARD_NAMES, reference

QUESTION = 'Which values of "Order type" are failures?'


def orders(path, types):
    """A log of three pumps, with an order of the next type every 20 days."""
    days = pd.date_range("2020-01-13", periods=len(types), freq="20D")
    pumps = [f"P{place % 3}" for place in range(len(types))]
    pd.DataFrame({"Asset": pumps, "Date": days, "Order type": types}).to_csv(path, index=False)
    return path


TYPES = ["ZB01", "ZB02", "ZB01", "ZB03", "ZB01"] * 8  # 24 of the first, and 8 of each other.


@pytest.fixture
def log(tmp_path):
    return orders(tmp_path / "may.csv", TYPES)


def test_ticks_answer_a_question_carry_over_and_are_taken_back(visitor, log, tmp_path):
    assert visitor.open().upload(log).sees(QUESTION).verdicts == [QUESTION]
    visitor.click('Only "ZB01"').sees("I read this as 24 failures of 3 assets from 2020 to 2022, leaving out 16")
    assert visitor.charts()[0] and share_on_screen(visitor.main.get_by_test_id("stVegaLiteChart").first) == 1
    assert visitor.main.evaluate("page => page.scrollHeight") <= LONGEST_PAGE
    listed = pd.read_excel(visitor.download("All orders", tmp_path / "orders.xlsx"), engine="calamine")
    assert listed["label"].tolist() == TYPES

    assert visitor.tab("Answers").click("Take back").verdicts == [QUESTION]
    visitor.tick("ZB03 (8 rows)")  # All three were ticked.
    visitor.click("Use the ticked ones").sees("I read this as 32 failures")
    visitor.sees(f'{QUESTION} "ZB01" and "ZB02"')

    visitor.upload(orders(tmp_path / "june.csv", [*TYPES, "ZB09", "ZB01", "ZB09"])).click("Use it in place of")
    asked = visitor.main.locator(".st-key-question")
    assert [box.inner_text() for box in asked.get_by_test_id("stCheckbox").all()] == ["ZB09 (2 rows)"]
    visitor.click("35 failures").sees("I read this as 35 failures")


def test_no_result_comes_before_the_answer_or_the_likeliest(visitor, log):
    visitor.open().click("Example: Location F42XX").upload(log).sees(QUESTION)
    for page in ("Is it getting worse?", "Report"):
        assert visitor.go(page).sees(QUESTION).verdicts == ["First, a question about may.csv"]
        assert not visitor.charts()
    visitor.click("Answer the question").click("Use the likeliest for all").sees("One question is open.")
    assert visitor.go("Is it getting worse?").sees("The results rest on the likeliest answer").charts()[0]
    visitor.click("Answer the question", "link").click('Only "ZB02"').sees("I read this as 8 failures")
    assert "likeliest answer" not in visitor.go("Is it getting worse?").text


def test_a_saved_study_shows_its_results_though_a_question_is_open(visitor, log, tmp_path):
    rc.save_study(rc.open_study(log), tmp_path / "may.relcore")
    visitor.open().upload(tmp_path / "may.relcore").sees("One question is open.")
    assert visitor.go("Is it getting worse?").sees("The results rest on the likeliest answer").charts()[0]


def test_a_question_about_labels_takes_another_column(visitor, log):
    pd.read_csv(log).assign(Crew=["N", "N", "N", "S"] * 10).to_csv(log, index=False)
    visitor.open().upload(log).sees(QUESTION).unfold("It is another column").pick("Record type", "Crew")
    visitor.click("Use this").tab("Answers").sees("Record type: Crew")
    assert QUESTION not in visitor.verdicts


def test_a_question_about_the_period_takes_any_date(visitor):
    visitor.open().upload(reference("field/SIMULATED_refinery.xlsx")).click("The asset was new then")
    visitor.date("Or on another date", "2025-07-01").sees("from July to December 2025")


def test_a_bad_file_is_explained_and_the_loaded_data_stays(visitor, tmp_path):
    (tmp_path / "empty.csv").write_bytes(b"")
    visitor.open().click("Example: Location F42XX").upload(tmp_path / "empty.csv").sees('"empty.csv" is empty')
    visitor.go("Is it getting worse?").sees("With 6 failures only a strong one would show")


def test_excavator_orders_become_modes_by_rules_and_the_tables_read_back(visitor, tmp_path):
    visitor.open().upload(reference("logs/excavators_raw_one_shifted_row.csv")).click("Use the likeliest for all")
    visitor.unfold("to keep in mind").sees("Line 3454").tab("Filter, merge and group").unfold("Filter rows")
    visitor.pick("Filter on", "PMType").pick("Keep only", "PM01").sees("I read this as 5,216 failures")
    visitor.unfold("Modes from descriptions").fill("Words", "leak, weep", "Tab").fill("Mode that", "leak", "Tab")
    visitor.click("Add the rule").sees("leak: leak or weep (catches").tab("Timeline and counts")
    aside = pd.read_excel(visitor.download("All rows set aside", tmp_path / "aside.xlsx"), engine="calamine")
    assert len(aside) == 5485 - 5216
    visitor.upload(visitor.download("Prepared tables", tmp_path / "prepared.xlsx")).sees("prepared.xlsx")
    visitor.sees("I read this as 5,216 failures of 5 assets")


def test_a_register_dropped_in_after_its_log_is_joined_in_one_click(visitor):
    visitor.open().upload(reference("logs/SIMULATED_azure_PdM_failures.csv")).sees("of 98 assets")
    visitor.upload(reference("logs/SIMULATED_azure_PdM_machines.csv")).click("Read it together").sees("of 100 assets")


def test_a_wrong_role_is_fixed_in_place_and_pasted_text_is_read(visitor):
    text = "Tag\tSite\tHours\tEvent\nA\tN\t5\tfailure\nA\tN\t9\tend\nB\tN\t4\tfailure\nB\tN\t9\tend"
    visitor.open().unfold("Paste or type").fill("Cells copied", text, "Tab").click("Use the pasted text")
    visitor.sees("2 failures of 2 assets").tab("Columns").pick("Asset", "Site").sees("2 failures of 1 asset ")


def test_users_text_stays_text(visitor, tmp_path):
    names = [*AWKWARD_NAMES, "**:red[a]** $x$ :smile:"]
    rows = [
        (f"{name} {n}", age, "failure", name, name) for n in range(3) for name in names for age in range(2 + n, 40, 5)
    ]
    log = pd.DataFrame(rows, columns=["Asset", "Hours", "Event", "Mode", "Load [kN]"]).assign(
        **{"Temp.C": lambda t: t["Asset"].str[-1]}
    )
    log.drop(columns="Load [kN]").rename(columns={"Temp.C": "Load [kN]"}).to_csv(tmp_path / "odd.csv", index=False)
    visitor.open().upload(tmp_path / "odd.csv").click("All ran on to")
    for page in ("Data", "Is it getting worse?", "What drives failures", "When to replace"):
        text = visitor.go(page).text
        assert all(name in text for name in names), page
        assert all(visitor.charts())
        assert not visitor.main.locator("img").count()
