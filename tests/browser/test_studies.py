import json
import re
from dataclasses import replace

from playwright.sync_api import expect

import relcore as rc
from relcore.examples import DATA
from tests.browser.visitor import PATIENCE, Visitor, serving


def in_list(visitor, *buttons):
    visitor.page.locator(".st-key-studies button").first.click()
    for name in buttons:
        visitor.page.get_by_role("dialog").get_by_role("button", name=name, exact=True).first.click()
        visitor.settle()
    return visitor.page.get_by_role("dialog")


def test_two_tabs_hold_two_studies_through_a_kill_in_the_middle_of_a_fit(browser, tmp_path):
    flags = ["--data-dir", tmp_path / "store"]
    log = tmp_path / "terminal.txt"
    plant = replace(rc.Study.of_example("flowmeter_plant"), example=None)
    rc.save_study(plant, tmp_path / "plant.relcore")

    with log.open("w") as terminal, serving(flags=flags, stdout=terminal) as address:
        first = Visitor(browser, address).open().upload(DATA / "pressure_regulator.csv").go("Report")
        second = Visitor(browser, address, beside=first).open().upload(tmp_path / "plant.relcore")
        first.click("Other formats")
        report = first.download("JSON", tmp_path / "report.json").read_text()
        assert json.loads(report)["sections"] and "pressure_regulator" in report and "flowmeter" not in report
        assert f"saved in {tmp_path / 'store'}" in log.read_text()
        place = second.page.url.removeprefix(f"{address}/")
        second.page.goto(f"{address}/{place.replace('upload?', 'report?report_tab=Findings&')}")
        second.main.get_by_test_id("stSpinner").get_by_text("Running every analysis").wait_for()
    expect(first.main).to_have_css("pointer-events", "none", timeout=PATIENCE)
    assert "Running every analysis" in second.text
    second.page.goto("about:blank")  # Or it would start the fits again.
    first.page.evaluate("window.isFromBeforeTheKill = true")

    port = int(address.rpartition(":")[2])
    with log.open("w") as terminal, serving(flags=flags, port=port, stdout=terminal):
        first.page.wait_for_function("!window.isFromBeforeTheKill")  # The page loads again by itself.
        first.sees("Data: pressure_regulator.csv")
        saved = second.open(place).download("Save the study", tmp_path / "again.relcore")
        assert rc.open_study(saved) == plant

        stranger = Visitor(browser, address).open(place).sees("A link hands no study over")
        assert "flowmeter_plant.csv" not in stranger.page.inner_text("body")
        stranger.open(re.findall(r"\?key=\w+", log.read_text())[0]).sees("simulated_flowmeter_plant.csv")
        assert "key=" not in stranger.page.url
        in_list(stranger, "Delete", "Delete for good")
        second.go("Report").sees("is gone")
        stored = (tmp_path / "store" / "studies.sqlite").read_bytes()
        assert b"pressure_regulator" in stored and b"flowmeter" not in stored
    assert not first.errors + second.errors + stranger.errors
    first.context.close()
    stranger.context.close()
