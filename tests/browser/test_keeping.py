import json

import relcore as rc
from relcore.examples import DATA
from tests.browser.visitor import Visitor
from tests.helpers import awkward_study


def test_work_survives_a_refresh_reaches_no_other_browser_and_opens_again(visitor, browser, address, tmp_path):
    visitor.open().upload(DATA / "flowmeter_location.csv").tab("Meanings").pick(
        "FM2 (2 rows)", "Failure that replaces the unit"
    )
    visitor.go("When to replace").fill("Cost of a planned", 120).fill("Cost of “FM1”", 70).fill("Cost of “FM2”", 900)
    verdict = visitor.sees("a planned replacement 120; “FM1” 70; “FM2” 900").verdicts[0]
    assert visitor.open("pm_optimization").sees("“FM2” 900").verdicts[0] == verdict

    visitor.go("Report").sees(f"Decision: {verdict}")
    assert visitor.click("Brief for management", "tab").verdicts[0] == verdict
    assert visitor.download("Brief for management", tmp_path / "brief.pdf").read_bytes().startswith(b"%PDF")
    visitor.click("Notes and order", "tab")
    entry = visitor.main.locator(".st-key-entry_budget")
    entry.get_by_role("button", name="Up").click()
    visitor.settle().tick("What would change our mind?")
    entry.get_by_text("Note", exact=True).click()
    entry.locator("textarea").fill("For the June board")
    entry.locator("textarea").press("Tab")
    visitor.settle().click("Findings", "tab").sees("For the June board").click("Other formats")
    sections = json.loads(visitor.download("JSON", tmp_path / "report.json").read_text())["sections"]
    assert [(each["key"], each["note"]) for each in sections[1:4]] == [
        ("budget", "For the June board"),
        ("replacement", ""),
        ("candidates", ""),
    ]
    saved = visitor.download("The study", tmp_path / "study.relcore")

    other = Visitor(browser, address).open(visitor.page.url.removeprefix(f"{address}/")).sees("nothing to report")
    assert other.go("Data").upload(saved).go("When to replace").sees("“FM2” 900").verdicts[0] == verdict
    (tmp_path / "cut.relcore").write_bytes(saved.read_bytes()[:300])
    other.go("Data").upload(tmp_path / "cut.relcore").sees("is damaged").sees("I read this as 6 failures")
    (tmp_path / "june.csv").write_text((DATA / "flowmeter_location.csv").read_text().replace("FM1", "FM3", 1))
    other.upload(tmp_path / "june.csv").click("Use it in place of").sees('New label "FM3"')
    assert other.go("When to replace").box("Cost of “FM2”").locator("input").first.input_value() == "900"
    other.context.close()


def test_the_exported_page_draws_its_charts_with_the_network_off(browser, tmp_path):
    report = rc.write_report(awkward_study(), tmp_path / "report.html")
    reader = Visitor(browser, "", offline=True)
    reader.page.goto((tmp_path / "report.html").as_uri())
    charts = sum(len(entry.section.charts) for entry in report.entries)
    reader.page.locator(".chart svg.marks").nth(charts - 1).wait_for()
    drawn = reader.page.eval_on_selector_all(
        ".chart", "all => all.map(c => c.querySelectorAll('.role-mark > *').length)"
    )
    assert len(drawn) == charts and all(drawn)
    assert "</script>" in reader.page.locator("#trend .chart").first.text_content()
    assert not reader.errors and all(url.startswith(("file:", "data:")) for url in reader.requests)
    reader.context.close()
