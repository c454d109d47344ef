"""Whatever a label holds, and however many there are, every format of report can be written and read back."""

import io
import json
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

import relcore as rc
from relcore.export.formats import FORMATS
from relcore.ingest.files.sources import File
from relcore.sections.catalogue import ANALYSES
from relcore.sections.charts.image import svg
from relcore.sections.charts.rows import stacked_bars
from relcore.sections.report.outline import report_of

CASES = Path(__file__).with_name("cases")
AWKWARD = "\x01\x08\x0b\x0c\x1b\x1f\x7f\x85\u2028\u202e\ufffe\uffff\r\n\t\\\"'`<>&$#{}[]%_😀שد中"
TEXTS = st.text(st.one_of(st.sampled_from(AWKWARD), st.characters(codec="utf-8", min_codepoint=1)), min_size=3)
IN_NO_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
SHOWING_EVERY_LABEL = ("replacement", "scenarios", "due", "losses", "trend", "effects", "repair_effects")


def study_labelled(text):
    """The text is in every asset, mode, class, part, level, description, header and name, and in the author's words."""
    rng = np.random.default_rng(0)
    asset = np.arange(72) % 6
    days = 1500 * rng.random(72) ** (1 / (2 + asset % 2))
    column = f"Duty {text}"
    log = pd.DataFrame(
        {
            "Asset": [f"P{each} {text} x" for each in asset],
            "Date": (pd.Timestamp("2018-01-01") + pd.to_timedelta(days, "D")).date,
            "Installation date": "2018-01-01",
            "Failure mode": [f"m{row // 6 % 2} {text} x" for row in range(72)],
            "Asset class": [f"c{each // 3} {text} x" for each in asset],
            "Part": [f"p{row % 5} {text} x" for row in range(72)],
            "Description": text,
            "Cost": rng.integers(50, 900, 72),
            "Downtime (hours)": rng.gamma(2, 3, 72).round(1),
            column: [f"d{each % 2} {text} x" for each in asset],
        }
    )
    study = rc.open_study(File(f"{text}.csv", log.to_csv(index=False, quoting=1).encode()), separator=",")
    terms = {"preventive_cost": 100, "failure_costs": dict.fromkeys(study.fleet.modes, 500)}
    study = study.set(terms=terms, scenarios={text: terms}, currency=text, repairs={"components": 1})
    left_out = [key for key in ANALYSES if key not in SHOWING_EVERY_LABEL]
    return study.arrange(title=text, notes={"summary": text}, left_out=left_out)


def check_every_format(report):
    written = {suffix: each.export(report) for suffix, each in FORMATS.items()}
    assert PdfReader(io.BytesIO(written[".pdf"])).pages[0].extract_text()
    assert json.loads(written[".json"])["title"] == report.title
    nbformat.validate(notebook := nbformat.reads(written[".ipynb"].decode(), as_version=4))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            compile(cell.source, "cell", "exec")
    with zipfile.ZipFile(io.BytesIO(written[".xlsx"])) as workbook:
        for name in workbook.namelist():
            ElementTree.fromstring(workbook.read(name))
    before_the_scripts = written[".html"].decode().partition('<script id="specs"')[0]
    assert not IN_NO_XML.search(before_the_scripts) and "<script" not in before_the_scripts


@settings(
    max_examples=2,
    deadline=None,
    derandomize=True,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@example(AWKWARD + "</script><script>")
@given(TEXTS)
def test_any_text_in_every_label_reaches_every_export(text):
    report = report_of(study_labelled(text))
    assert {"replacement", "losses", "trend"} <= {entry.key for entry in report.entries}
    check_every_format(report)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(TEXTS)
def test_any_text_can_be_drawn_however_it_is_shortened(text):
    """Drawing is what can abort a process, and alone it is quick enough for many more texts."""
    labels = [text, 20 * text]
    chart = stacked_bars(text, pd.DataFrame(1.0, index=labels, columns=labels), x_title=text)
    assert ElementTree.fromstring(svg(chart, width=400)).tag.endswith("svg")


def test_a_vertical_tab_in_an_assets_name_gives_a_pdf(tmp_path):
    rc.write_report(rc.open_study(CASES / "control_character.csv"), tmp_path / "report.pdf")
    assert "P-101 north" in "".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages)


@pytest.fixture(scope="module")
def many_modes():
    return rc.open_study(CASES / "500_modes.csv")


def test_rare_modes_are_pooled_and_named_as_such(many_modes):
    failures = pd.read_csv(CASES / "500_modes.csv")["Failure mode"].value_counts()
    pooled = many_modes.fleet.events["mode"].value_counts()
    assert len(pooled) <= 51 and pooled.sum() == 2000
    kept = pooled.drop("Rare modes (pooled)")
    assert kept.to_dict() == failures.head(len(kept)).to_dict() and kept.min() > failures.iloc[len(kept)]
    assert len(many_modes.reading.fleet.modes) == len(failures)

    section = ANALYSES["trend"](many_modes)
    assert "rare_modes_pooled" in [caution.code for caution in section.cautions]
    assert "rc.pool_rare_modes(fleet)" in section.python


def test_a_pool_costs_the_mean_of_its_modes_by_their_failures(many_modes):
    modes = pd.read_csv(CASES / "500_modes.csv")["Failure mode"]
    costs = {mode: float(mode[1:]) for mode in modes.unique()}
    terms = many_modes.set(terms={"preventive_cost": 1, "failure_costs": costs}).terms
    rare = modes[~modes.isin(many_modes.fleet.modes)]
    assert terms.failure_costs["Rare modes (pooled)"] == pytest.approx(rare.map(costs).mean(), rel=1e-3)


def test_lives_are_pooled_too_and_modes_that_replace_stay_apart():
    lives = rc.Lifetimes(pd.DataFrame({"lower": [1, 2, 3, 4], "upper": [1, 2, 3, 4], "mode": [*"aabc"]}), time_unit="h")
    assert set(rc.pool_rare_modes(lives, most=1).modes) == {"a", "Rare modes that replace (pooled)"}
    events = pd.DataFrame({"unit": "P", "age": [1, 2, 3, 4], "mode": [*"aabc"]})
    windows = pd.DataFrame({"unit": ["P"], "entry": 0, "exit": 4})
    pooled = rc.pool_rare_modes(rc.Fleet(windows, events, time_unit="h", replacing_modes=["c"]), most=1)
    assert len(pooled.modes) == 3 and pooled.replacing_modes == ("Rare modes that replace (pooled)",)
