"""The life page's Sections, and the decisions that rest on a life distribution."""

import math

import altair as alt
import numpy as np
import pytest
from scipy.integrate import quad

import relcore as rc
from relcore.ingest.files.sources import File
from relcore.life.distributions import DISTRIBUTIONS
from relcore.sections.catalogue import ANALYSES
from relcore.sections.report.outline import brief_of, opening_of, report_of
from relcore.study.advised import on_papers_model
from relcore.study.life_fit import life_model
from relcore.study.study import Study
from tests.helpers import reference
from tests.sections.test_sections import check_form

COSTS = {"preventive_cost": 1, "failure_costs": {"all": 8}}
NO_FAILURES = "Lifetime (hours),Status\n500,suspended\n800,suspended\n1200,suspended\n"
BEARINGS = Study.of_example("pump_bearings")
ROLLERS = Study.of_example("conveyor_rollers")


def public(name, **life):
    return rc.open_study(reference(name)).set(life=life, terms=COSTS)


def typed(text, **life):
    return Study((File("lives.csv", text.encode()),)).set(life=life)


def figures(section):
    return {figure.label: figure.value for figure in section.figures}


def codes(section):
    return {caution.code for caution in section.cautions}


@pytest.mark.parametrize(
    ("name", "life", "b10"),
    [
        ("bearing_cage", {}, 3903.1),
        ("bearing_cage", {"distribution": "lognormal"}, 6388),
        ("bearing_cage", {"method": "rank_regression"}, 2591),
        ("turbine_wheels", {"method": "rank_regression"}, 16.628),  # Inspections pass the regression over.
        ("heat_exchanger_tubes", {}, 4.4353),
    ],
)
def test_the_page_gives_the_b10_of_other_software(name, life, b10):
    section = ANALYSES["life"](public(f"lives/{name}.csv", **life))
    assert figures(section)["B10"] == pytest.approx(b10, rel=1e-3)


def test_the_plot_is_weibull_paper_with_b10_and_the_suspensions_drawn_in():
    spec = ANALYSES["life"](public("lives/bearing_cage.csv")).charts[0].spec
    alt.LayerChart.from_dict(spec | {"config": {}})  # The schema lacks the layout of legends.
    data = spec["datasets"]
    assert len(data["failures"]) == 6
    assert sum(mark["count"] for mark in data["suspensions"]) == 1697
    (b10,) = data["readings"]
    assert (b10["x"], b10["y"]) == pytest.approx((3903.1, math.log(-math.log(0.9))), rel=1e-3)
    slope, _ = np.polyfit([math.log(row["x"]) for row in data["lines"]], [row["y"] for row in data["lines"]], 1)
    assert slope == pytest.approx(2.03532, rel=1e-3)


def test_many_lives_are_thinned_for_drawing_and_every_suspension_still_counts():
    ages = 1000 * np.random.default_rng(0).weibull(2, 6000)
    rows = [f"{age:.3f}{'+' if place % 2 else ''}" for place, age in enumerate(ages)]
    data = ANALYSES["life"](typed("\n".join(["Lifetime (hours)", *rows]))).charts[0].spec["datasets"]
    assert len(data["failures"]) <= 1000 and len(data["suspensions"]) <= 151
    assert sum(mark["count"] for mark in data["suspensions"]) == 3000


def test_a_held_shape_bounds_the_life_of_units_that_never_failed():
    section = ANALYSES["life"](typed(NO_FAILURES, shape=2))
    least_scale = math.sqrt((500**2 + 800**2 + 1200**2) / -math.log(0.05))
    assert figures(section)["B10, at least"] == pytest.approx(least_scale * math.sqrt(-math.log(0.9)), rel=1e-6)
    assert section.charts[0].spec["datasets"]["bounds"]


@pytest.mark.parametrize(
    "text",
    [
        NO_FAILURES,
        "Lifetime (hours)\n900\n200+\n450+\n700+\n",
        "Lifetime (hours)\n900\n900\n900\n",
        "Last seen good (days),Found failed (days)\n100,200\n100,200\n100,200\n",
    ],
)
def test_lives_without_a_shape_get_no_invented_one(text):
    section = ANALYSES["life"](typed(text))
    check_form(section)
    assert list(figures(section)) == ["Failures"]
    assert codes(section) & {"no_shape", "no_failures"}


def test_a_bend_is_named_until_its_distribution_is_chosen():
    study = public("lives/aarset.csv")
    assert "bathtub" in ANALYSES["life"](study).verdict
    assert "bend" in codes(ANALYSES["life"](study))
    assert life_model(study).bend_distributions == ["competing"]
    assert "bend" not in codes(ANALYSES["life"](study.set(life={"distribution": "competing"})))


@pytest.mark.parametrize(
    ("life", "code"),
    [({"distribution": "exponential"}, "distribution_rejected"), ({"shape": 1.2}, "held_shape_rejected")],
)
def test_what_the_user_states_is_followed_and_contradicted_aloud(life, code):
    assert code in codes(ANALYSES["life"](ROLLERS.set(life=life)))
    assert code in codes(ANALYSES["replacement"](ROLLERS.set(life=life | {"plan_from": True})))
    assert "life_fit_unused" in codes(ANALYSES["replacement"](ROLLERS.set(life=life)))
    assert code not in codes(ANALYSES["life"](ROLLERS))


def test_the_age_planned_from_inspections_costs_within_one_percent_of_the_true_best():
    def true_cost(age):
        survival = math.exp(-((age / 900) ** 2.4))
        return (120 * survival + 900 * (1 - survival)) / quad(lambda t: math.exp(-((t / 900) ** 2.4)), 0, age)[0]

    age = figures(ANALYSES["replacement"](ROLLERS))["Best age"]
    assert true_cost(age) < 1.01 * min(map(true_cost, range(200, 600, 5)))


def test_a_plan_keeps_its_model_until_the_user_chooses_and_says_so():
    study = on_papers_model(public("lives/diesel_fans.csv"))
    looked_at = study.set(life={"distribution": "lognormal"})
    chosen = study.set(life={"distribution": "lognormal", "plan_from": True})
    for key in ("replacement", "forecast", "spares", "due"):
        assert figures(ANALYSES[key](looked_at)) == figures(ANALYSES[key](study))
        assert "life_fit_unused" in codes(ANALYSES[key](looked_at)) - codes(ANALYSES[key](study))
        assert "Model: power law" in " ".join(ANALYSES[key](looked_at).details)
        assert "Model: the lognormal" in " ".join(ANALYSES[key](chosen).details)
    assert "life_plot_bends" in codes(ANALYSES["replacement"](on_papers_model(public("lives/aarset.csv"))))


def test_a_defective_fraction_claims_no_long_run_saving():
    study = public("lives/turbine_part_cracks.csv", distribution="defective", plan_from=True)
    assert "no long-run cost" in ANALYSES["replacement"](study).verdict
    assert not ANALYSES["budget"](study).figures


def test_the_times_between_repairs_carry_the_caution_of_a_trend():
    study = public("fleets/halfbeak.csv")
    with pytest.raises(rc.RelcoreError, match="every failure is repaired"):
        ANALYSES["life"](study)
    assert "trend_forbids_renewal" in codes(ANALYSES["life"](study.set(life={"between_repairs": True})))


def test_a_forecast_from_the_times_between_repairs_names_the_assets_that_it_cannot_count():
    rows = [f"{asset},{age},failure" for asset in "ABC" for age in (90, 210, 280, 400)]
    study = typed("\n".join(["Asset,Hours,Event", *rows, "A,450,end"]), between_repairs=True, plan_from=True)
    cautions = ANALYSES["forecast"](study.choose(freeze="last_event")).cautions
    assert any(each.code == "assets_without_running_life" and "2 assets" in each for each in cautions)


@pytest.mark.parametrize(
    "life",
    [
        *({"distribution": name} for name in DISTRIBUTIONS if name != "weibull"),
        {"mode": "Fatigue", "shape": 3, "share": 0.01, "age": 8000, "method": "rank_regression", "group_by": "mode"},
    ],
)
def test_every_choice_gives_plain_sections_whose_python_gives_their_numbers(life, tmp_path, monkeypatch):
    study = BEARINGS.set(life=life | {"plan_from": True})
    monkeypatch.chdir(tmp_path)
    (tmp_path / study.files[0].name).write_bytes(study.files[0].data)
    for key in ("life", "life_curves", "life_groups", "life_left", "replacement"):
        section = ANALYSES[key](study)
        check_form(section)
        if key == "life" or "mode" in life:
            scope = {}
            exec(section.python, scope)
            assert scope["figures"] == pytest.approx(figures(section), rel=1e-9)


def test_lives_lead_a_report_only_where_they_are_its_subject():
    assert any(line.startswith("Life: ") for line in opening_of(ROLLERS).summary.details)
    assert "B10" in " ".join(brief_of(ROLLERS.set(terms={})).summary.details)
    log = report_of(Study.of_example("flowmeter_location"))
    assert [entry.key for entry in log.entries if entry.key.startswith("life")] == ["life"]
    assert not any(line.startswith("Life: ") for line in log.summary.details)
