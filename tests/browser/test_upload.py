import pandas as pd

from tests.helpers import AWKWARD_NAMES, reference


def test_a_bad_file_is_explained_and_the_loaded_data_stays(visitor, tmp_path):
    (tmp_path / "empty.csv").write_bytes(b"")
    visitor.open().click("Example: Location F42XX").upload(tmp_path / "empty.csv").sees('"empty.csv" is empty')
    visitor.go("Is it getting worse?").sees("With 6 failures only a strong one would show")


def test_excavator_orders_become_modes_by_rules_and_the_tables_read_back(visitor, tmp_path):
    visitor.open().upload(reference("logs/excavators_raw_one_shifted_row.csv")).sees("Line 3454")
    visitor.unfold("Filter, merge and group").pick("Filter on", "PMType").pick("Keep only", "PM01").sees("5,216 used")
    visitor.click("Modes from descriptions", "tab").fill("Words", "leak, weep", "Tab").fill("Mode that", "leak", "Tab")
    visitor.click("Add the rule").sees("leak: leak or weep (catches")
    aside = pd.read_excel(visitor.download("All rows set aside", tmp_path / "aside.xlsx"), engine="calamine")
    assert len(aside) == 5485 - 5216
    visitor.upload(visitor.download("Prepared tables", tmp_path / "prepared.xlsx")).sees("prepared.xlsx")
    visitor.sees("Found 5,216 failures on 5 assets")


def test_a_register_dropped_in_after_its_log_is_joined_in_one_click(visitor):
    visitor.open().upload(reference("logs/SIMULATED_azure_PdM_failures.csv")).sees("on 98 assets")
    visitor.upload(reference("logs/SIMULATED_azure_PdM_machines.csv")).click("Read it together").sees("on 100 assets")


def test_a_wrong_role_is_fixed_in_place_and_pasted_text_is_read(visitor):
    text = "Tag\tSite\tHours\tEvent\nA\tN\t5\tfailure\nA\tN\t9\tend\nB\tN\t4\tfailure\nB\tN\t9\tend"
    visitor.open().unfold("Paste or type").fill("Cells copied", text, "Tab").click("Use the pasted text")
    visitor.sees("Found 2 failures on 2 assets").pick("Asset", "Site").sees("Found 2 failures on 1 asset.")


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
