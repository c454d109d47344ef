"""What the Sections say of a decision must follow from the model and agree with the other pages."""

import math
from dataclasses import replace

import altair as alt
import pandas as pd
import pytest

import relcore as rc
from relcore.examples import EXAMPLES
from relcore.sections.catalogue import ANALYSES
from relcore.sections.charts.base import specification
from relcore.sections.charts.plot_design import BACK_TO_FRONT, PlotDesign
from relcore.sections.common.ghost import with_ghost
from relcore.study.advised import on_papers_model
from relcore.study.decision import FLOWMETER_CASE, decision_of, without_typed_model
from relcore.study.settings import Terms, TypedMode, TypedModel
from relcore.study.study import Study
from tests.helpers import reference

COSTS = {"preventive_cost": 1, "failure_costs": {"wear": 5}}


def typed(time_unit="hours", **settings):
    """Weibull (2.5, 1000): at costs of 1 and 5 its best age is 493.047, and its cost per unit of age 0.00346204."""
    modes = [TypedMode(name="wear", shape=2.5, scale=1000, replaces=True)]
    model = TypedModel(modes=modes, time_unit=time_unit, units=2, critical_units=8)
    return Study().set(**{"typed_model": model, "terms": COSTS} | settings)


def test_usage_turns_running_hours_into_yearly_money_for_units_of_either_duty():
    assert "per hour" in ANALYSES["budget"](typed()).verdict
    section = ANALYSES["budget"](typed(usage_per_year=4000))
    assert section.verdict.startswith("For 10 units") and "per year" in section.verdict
    assert section.figures[0].value == pytest.approx(10 * 4000 * 0.00346204, rel=1e-5)


def test_each_level_has_its_cost_split():
    table = ANALYSES["replacement"](typed()).tables[0].frame.set_index("Quantity")["All units"]
    parts = table.filter(like="Of the plan's cost")
    sound = math.exp(-((493.047 / 1000) ** 2.5))
    assert parts.sum() == pytest.approx(0.00346204, rel=1e-5)
    assert parts.iloc[0] / parts.sum() == pytest.approx(sound / (sound + 5 * (1 - sound)), rel=1e-5)


def test_the_aim_of_availability_is_answered_in_hours_down():
    terms = Terms(**COSTS, aim="availability", preventive_hours=1, failure_hours={"wear": 5})
    study = typed(terms=terms, usage_per_year=4000, scenarios={"As entered now": Terms(**COSTS)})
    figure = ANALYSES["replacement"](study).figures[1]
    assert (figure.label, figure.value) == ("Hours down per year", pytest.approx(4000 * 0.00346204, rel=1e-5))
    table = ANALYSES["scenarios"](study).tables[0].frame.set_index("Quantity")
    assert list(table) == ["As entered now", "As entered now (saved)"]
    assert table.loc["Its hours down per year"].iloc[0] == pytest.approx(10 * figure.value)


@pytest.mark.parametrize("key", ["replacement", "budget", "sensitivity", "scenarios"])
@pytest.mark.parametrize("fitted", [False, True], ids=["typed", "fitted"])
def test_the_python_runs_under_the_aim_of_availability(key, fitted, tmp_path, monkeypatch):
    terms = Terms(
        preventive_cost=300,
        failure_costs={"FM1": 50, "FM2": 2000},
        preventive_hours=4,
        failure_hours={"FM2": 90},
        aim="availability",
    )
    study = on_papers_model(Study.of_example("flowmeter_plant")) if fitted else Study().set(**FLOWMETER_CASE)
    study = study.set(terms=terms, scenarios={"paper": FLOWMETER_CASE["terms"]}, current_interval=20)
    monkeypatch.chdir(tmp_path)
    for file in study.files:
        (tmp_path / file.name).write_bytes(file.data)

    section = ANALYSES[key](study)
    scope = {}
    exec(section.python, scope)

    if key == "replacement":
        assert "rc.downtime_rate(" in section.python
    if key == "scenarios":
        table = section.tables[0].frame.set_index("Quantity")
        shown = table.filter(like="Best age", axis=0).to_numpy()
        assert scope["comparison"].ages.T.to_numpy() == pytest.approx(shown, rel=1e-9)
    else:
        assert scope["figures"] == pytest.approx({figure.label: figure.value for figure in section.figures}, rel=1e-9)


def test_the_summary_gets_the_outcome_its_basis_and_the_saving():
    outcome, basis = ANALYSES["replacement"](typed()).summary_details
    assert outcome.startswith("The plan costs") and basis.startswith("Costs:")
    assert ANALYSES["budget"](typed()).summary_figure.label == "Saving per hour on running to failure"


def test_cautions_keep_their_codes():
    study = typed(terms=COSTS | {"max_failure_chance": 0.01}, scenarios={"free": Terms(preventive_cost=0)})
    assert [caution.code for caution in ANALYSES["replacement"](study).cautions] == ["cap_sets_age"]
    assert [caution.code for caution in ANALYSES["scenarios"](study).cautions] == ["scenario_left_out"]


@pytest.mark.parametrize("placeholders", [True, False])
def test_nothing_stands_in_for_a_cost_that_is_not_entered(placeholders):
    example = EXAMPLES["flowmeter_plant"]
    study = rc.open_study(example.paths, **example.choices).set(terms={"preventive_cost": 300})
    study = replace(study, placeholders=placeholders)
    with pytest.raises(rc.RelcoreError, match="Costs are needed: those of “FM1” and “FM2”"):
        ANALYSES["replacement"](study)
    assert [figure.label for figure in ANALYSES["forecast"](study).figures] == ["Failures in the next year"]
    assert "Stock: the plan" not in ANALYSES["spares"](study).tables[0].frame
    assert "Due date" not in ANALYSES["due"](study).tables[0].frame


def test_without_costs_the_best_age_follows_their_ratio():
    modes = [TypedMode(name="leak", shape=2, scale=1000, replaces=False)]
    section = ANALYSES["cost_ratio"](Study().set(typed_model=TypedModel(modes=modes, time_unit="hours")))
    # Under minimal repair with a shape of 2, the best age is the scale over the root of the ratio.
    best_ages = [1000 / math.sqrt(ratio) for ratio in (3, 10, 30)]
    assert [figure.value for figure in section.figures] == pytest.approx(best_ages, rel=1e-4)
    assert "3 times as much as a planned replacement, it is about 580 hours" in section.verdict
    scope = {}
    exec(section.python, scope)
    assert list(scope["figures"].values()) == pytest.approx(best_ages, rel=1e-4)


def test_an_examples_costs_are_marked_as_its_own_until_all_are_changed():
    study = Study.of_example("flowmeter_location")
    assert "The example's costs: a planned replacement 300 USD" in ANALYSES["replacement"](study).details[-1]
    mixed = study.set(terms={"preventive_cost": 100, "failure_costs": {"FM1": 50, "FM2": 900}})
    assert "partly the example's" in ANALYSES["replacement"](mixed).details[-1]
    own = study.set(terms={"preventive_cost": 100, "failure_costs": {"FM1": 60, "FM2": 900}})
    assert "example" not in ANALYSES["replacement"](own).details[-1]


def test_the_costs_of_the_preset_do_not_stay_behind_on_the_users_data():
    study = rc.open_study("Lifetime (days)\n900\n200+\n").set(**FLOWMETER_CASE)
    assert without_typed_model(study).settings.terms == Terms()


def test_the_ghost_is_the_earlier_curve_and_verdict():
    earlier = ANALYSES["replacement"](typed())
    section = with_ghost(ANALYSES["replacement"](typed(terms=COSTS | {"preventive_cost": 2})), earlier)
    (mark,) = section.charts[0].spec["datasets"]["earlier_marks"]
    assert (mark["x"], mark["text"]) == (pytest.approx(493.047, rel=1e-5), "was 490 hours")
    assert earlier.verdict in section.details[0] and earlier.verdict != section.verdict


def test_a_plot_with_every_kind_of_layer_is_valid_vega_lite():
    design = PlotDesign("x", "y", (("a", "red"), ("b", "blue")), False, False, False, True, BACK_TO_FRONT, ("p", "q"))
    alt.LayerChart.validate({"layer": specification(design, {})["layer"]})


def test_a_change_of_cost_keeps_the_fit_and_the_mix():
    study = Study.of_example("flowmeter_plant")
    before = decision_of(study)
    after = decision_of(study.set(terms={"preventive_cost": 1}))
    assert after.model is before.model and after.mix is before.mix


def test_a_constant_rate_that_stands_in_claims_no_certainty():
    study = rc.open_study("Lifetime (days)\n900\n200+\n450+\n700+\n")
    study = study.set(terms={"preventive_cost": 1, "failure_costs": {"all": 5}})
    section = ANALYSES["replacement"](on_papers_model(study))
    assert section.figures[0].note == "at a constant rate"
    assert not section.tables[0].frame["Quantity"].str.contains("never pays").any()


@pytest.mark.parametrize("key", ["budget", "sensitivity", "forecast"])
def test_an_answer_in_a_tab_of_its_own_says_that_the_wear_is_not_shown(key):
    study = on_papers_model(Study.of_example("flowmeter_location"))
    assert ANALYSES["replacement"](study).verdict.startswith("These data cannot show")
    assert "wear_not_shown" in [caution.code for caution in ANALYSES[key](study).cautions]


def test_the_decision_does_not_doubt_wear_that_the_fit_shows():
    study = on_papers_model(rc.open_study(reference("fleets/valve_seats.csv")))
    assert "wear-out" in ANALYSES["ageing"](study).verdict
    study = study.set(terms={"preventive_cost": 1, "failure_costs": {"all": 5}})
    assert ANALYSES["replacement"](study).verdict.startswith("Replace at")


def test_a_curve_that_runs_away_from_two_failures_gives_way_to_their_rate():
    rows = [("A", age, "seal") for age in range(10, 1000, 20)] + [("A", 990, "shaft"), ("A", 995, "shaft")]
    study = rc.open_study(pd.DataFrame(rows, columns=["Asset", "Age (days)", "Mode"]), freeze=1000)
    assert ANALYSES["forecast"](study).figures[0].value == pytest.approx(52 / 1000 * 365.25 / 4, rel=0.2)
    study = on_papers_model(study)
    section = ANALYSES["forecast"](study)
    assert section.figures[0].value == pytest.approx(52 / 1000 * 365.25 / 4, rel=0.2)
    assert "takes the rate as constant" in section.cautions[0]
    insisting = study.set(forms={"shaft": "power_law"})
    assert ANALYSES["forecast"](insisting).verdict.startswith("No usable forecast")


def test_an_endless_lead_time_is_refused():
    study = rc.open_study("Asset,Age (days)\nA,100\nA,500\nA,700\n", freeze=1000)
    with pytest.raises(rc.RelcoreError, match="lead time is over 240 periods"):
        ANALYSES["spares"](study.set(forecast={"lead_weeks": 1e9}))
