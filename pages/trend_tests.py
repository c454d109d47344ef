from pages._ui.frame import next_step, page
from pages._ui.show import show
from pages._ui.widgets import pick, row, setting
from relcore.sections.trend_tests import trend

DIRECTIONS = {"two-sided": "Either direction", "increasing": "Only speeding up", "decreasing": "Only slowing down"}
DIRECTION_HELP = "Choose one direction only if you would have done so before seeing the data."

with page(trend.QUESTION) as study:
    partitions = trend.partitions(study.fleet)
    left, right = row(2, 3)
    with left:
        pick("Test each", partitions, value=study.settings.trend_by, write=setting("trend_by"))
    with right:
        pick(
            "Look for", DIRECTIONS, value=study.settings.alternative, write=setting("alternative"), help=DIRECTION_HELP
        )
    show(trend.trend, study)
    next_step("nhpp_fit")
