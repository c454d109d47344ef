"""Are failures speeding up or slowing down, and did a change work?"""

from pages._ui.frame import next_step, page, tabs
from pages._ui.remedies import CHANGE_TAB
from pages._ui.show import show
from pages._ui.widgets import amount, day, pick, row, setting, tick
from relcore.sections.trend_tests import change, trend
from relcore.study.study import Study
from relcore.trend.change.history import has_dates

DIRECTIONS = {"two-sided": "Either direction", "increasing": "Only speeding up", "decreasing": "Only slowing down"}
DIRECTION_HELP = "Choose one direction only if you would have done so before seeing the data."
MOMENT_HELP = "Leave it blank, and Relcore looks for the likeliest one, with an allowance for having looked."


def show_trend(study: Study) -> None:
    settings = study.settings
    left, right = row(2, 3)
    with left:
        pick("Test each", trend.partitions(study.fleet), value=settings.trend_by, write=setting("trend_by"))
    with right:
        pick("Look for", DIRECTIONS, value=settings.alternative, write=setting("alternative"), help=DIRECTION_HELP)
    show(trend.trend, study)


def change_tab(study: Study) -> None:
    fleet = study.fleet_over_time
    settings = study.settings.change
    when, mode, cost, report = row(4)
    with when:
        if has_dates(fleet):
            day("Date of the change", settings.day, setting("change", "day"), help=MOMENT_HELP)
        else:
            label = f"Age at the change ({fleet.time_unit})"
            amount(label, settings.age, setting("change", "age"), min_value=0.0, help=MOMENT_HELP)
    with mode:
        modes = {None: "All failures"} | {name: name for name in fleet.modes if len(fleet.modes) > 1}
        pick("Failures of", modes, value=settings.mode, write=setting("change", "mode"), disabled=len(modes) == 1)
    with cost:
        usual = "The usual one" if change.usual_cost(study) else None
        amount("Cost of a failure", settings.cost, setting("change", "cost"), min_value=0.0, placeholder=usual)
    if change.moment_of(study) is None:
        with report:
            tick("Put this search in the report", settings.search, setting("change", "search"))
        study = study.set(change=dict(settings) | {"search": True})
    show(change.change, study)


with page(trend.QUESTION) as study:
    tabs({"Is it getting worse?": show_trend, CHANGE_TAB: change_tab})
    next_step("nhpp_fit")
