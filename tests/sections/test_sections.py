"""What holds for every Section."""

import json
import re
from contextlib import suppress

import pytest

from relcore.core.errors import RelcoreError
from relcore.examples import EXAMPLES
from relcore.ingest.files.sources import File
from relcore.ingest.templates import TEMPLATES
from relcore.sections.catalogue import ANALYSES
from relcore.study.decision import FLOWMETER_CASE
from relcore.study.settings import Terms
from relcore.study.study import Study
from tests.helpers import reference

LAST = {"freeze": "last_event"}
PUBLIC = {
    "fleets/amsaa_vehicles_windows.csv": {},
    "fleets/braking_grids.csv": {},
    "fleets/edp_turbines_modes.csv": {},
    "fleets/halfbeak.csv": {},
    "fleets/offroad_engines_with_pm.csv": LAST,
    "logs/SIMULATED_azure_PdM_failures.csv logs/SIMULATED_azure_PdM_machines.csv": {},
    "repairs/lanl_system20_downtime.csv": {"layout": "repairs"},
    "repairs/verizon.csv": {"layout": "repairs"},
    "repairs/transceiver.csv": {"layout": "repairs"},
    "repairs/kidney.csv": {"layout": "repairs"},
    "rates/pumps.csv": {"exposure": "exposure_khours"},
}
HARD = {
    "one failure": "Lifetime (hours)\n900\n200+\n450+\n700+\n",
    "no failure": "Lifetime (hours),Status\n500,suspended\n800,suspended\n1200,suspended\n",
    "few repairs": "Repair time (hours)\n0\n1.5\n2\n4\n7\n",
    "one source": "Source,Failures,Exposure (hours)\nA,0,900\n",
    "huge ages": "Lifetime (cycles)\n1.1e9\n2.3e9\n3.2e9\n4.8e9\n7.5e9\n",
    "late watch": "Asset,Hours,Event\nA,1000,start\nA,1100,failure\nA,1500,failure\nA,1900,failure\nA,2000,end\n",
}
DEMANDING = Terms(
    downtime_per_hour=20, preventive_hours=4, failure_hours={"FM2": 90}, aim="availability", max_failure_chance=0.2
)


def sections_of(study):
    """Every Section that the study allows. Anything but a RelcoreError fails the test."""
    assert not study.problem
    sections = {}
    for name, analysis in ANALYSES.items():
        with suppress(RelcoreError):
            sections[name] = section = analysis(study)
            words = [
                section.verdict,
                *section.details,
                *section.cautions,
                *(f"{f.text} {f.note}" for f in section.figures),
            ]
            assert not re.search(r"\b(nan|inf|None|unknown)\b|np\.|\{", " ".join(words)), words
            for chart in section.charts:
                json.dumps(chart.spec, allow_nan=False)
            for table in section.tables:
                assert table.text().shape == table.frame.shape
    return sections


STUDIES = {key: Study.of_example(key) for key in EXAMPLES} | {
    "typed": Study().set(**FLOWMETER_CASE, current_interval=10),
    "rates": Study.of_example("gas_station").set(
        rates={
            "source": "Station",
            "components": "Component",
            "component": "Pump",
            "prior": "handbook",
            "handbook_rate": 2e-5,
        }
    ),
    "trial": Study.of_example("pressure_regulator").set(rates={"prior": "paper", "trial": True}),
    "strata": Study.of_example("dump_trucks").set(
        repairs={"components": 1, "covariates": ["Shift"], "strata": "Crews", "frailty": "shared", "group_by": "Shift"}
    ),
    "demanding": Study.of_example("flowmeter_plant").set(
        terms=DEMANDING,
        scenarios={"cheap": Terms(preventive_cost=99)},
        frailty="asset",
        forms={"FM1": "log_linear"},
        group_by="Duty",
        trend_by="Fluid",
        current_interval=20,
        covariates=("Fluid",),
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_each_sections_python_gives_its_numbers(name, tmp_path, monkeypatch):
    study = STUDIES[name]
    monkeypatch.chdir(tmp_path)
    for file in study.files:
        (tmp_path / file.name).write_bytes(file.data)
    sections = sections_of(study)
    assert len(sections) >= 2 and ("forecast" in sections) == ("due" in sections)
    for section in sections.values():
        exec(section.python, scope := {})
        assert scope.get("figures", {}) == pytest.approx({f.label: f.value for f in section.figures}, rel=1e-9)


@pytest.mark.parametrize("names", PUBLIC)
def test_public_data_gives_sections_in_plain_words(names):
    files = tuple(File(name, reference(name).read_bytes()) for name in names.split())
    assert "data" in sections_of(Study(files, choices=PUBLIC[names]))


@pytest.mark.parametrize("name", [*HARD, *TEMPLATES])
def test_scant_data_gives_sections_or_refusals(name):
    texts = TEMPLATES.get(name) or {"hard.csv": HARD[name]}
    assert "data" in sections_of(Study(tuple(File(file, text.encode()) for file, text in texts.items())))
