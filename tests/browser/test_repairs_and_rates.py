import re

import pandas as pd

from tests.helpers import reference


def test_real_repair_times_answer_a_deadline_and_give_each_repairs_process(visitor, tmp_path):
    source = reference("repairs/lanl_system20_downtime.csv")
    minutes = pd.read_csv(source)["minutes"]
    visitor.open().upload(source).click("Repair durations").go("How long repairs take").sees("A typical repair takes")
    visitor.fill("Deadline", 480).sees("Done within 480 minutes")
    assert abs(int(re.search(r"Done within 480 minutes\s+(\d+)%", visitor.text)[1]) - 100 * (minutes <= 480).mean()) < 2
    assert all(visitor.charts())
    members = pd.read_excel(visitor.download("The process of each", tmp_path / "each.xlsx"), engine="calamine")
    assert len(members) == len(minutes) and members["process"].nunique() > 1
    visitor.tab("What slows repairs").sees("where cause is ").tab("Simpler models").sees("The models, best first")


def test_both_rate_examples_answer(visitor):
    visitor.open("rate_comparison").click("Example: Pressure regulator").sees("14 per million hours")
    visitor.pick("Prior", "The paper's").sees("17 per million").sees("13 per million").sees("LSE needs the times")
    visitor.go("Data").click("Example: Gas stations").go("Rates from few failures")
    visitor.tab("Components").sees("Filter fails most often")
    visitor.tab("Which method to trust").click("Simulate many data sets").sees("If sources differ, trust HBM")
    assert all(visitor.charts())
