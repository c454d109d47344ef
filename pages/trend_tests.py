from pages._ui.frame import next_step, page
from pages._ui.show import show
from pages._ui.widgets import pick, row, setting
from relcore.sections.trend_tests import trend

DIRECTIONS = {"two-sided": "Either direction", "increasing": "Only speeding up", "decreasing": "Only slowing down"}

with page(trend.QUESTION) as study:
    parts = trend.partitions(study.fleet)
    left, right = row(2, 3)
    with left:
        pick("Test each", parts, study.settings.trend_by, setting("trend_by"))
    with right:
        advice = "Choose one direction only if you would have done so before seeing the data."
        pick("Look for", DIRECTIONS, study.settings.alternative, setting("alternative"), help=advice)
    show(trend.trend, study)
    next_step("nhpp_fit")
