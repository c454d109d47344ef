"""Are failures speeding up or slowing down?"""

from pages._ui.frame import next_step, page
from pages._ui.show import show
from pages._ui.widgets import pick, row, setting
from relcore.sections.trend_tests import trend
from relcore.study.study import Study

DIRECTIONS = {"two-sided": "Either direction", "increasing": "Only speeding up", "decreasing": "Only slowing down"}
DIRECTION_HELP = "Choose one direction only if you would have done so before seeing the data."


def show_trend(study: Study) -> None:
    settings = study.settings
    left, right = row(2, 3)
    with left:
        pick("Test each", trend.partitions(study.fleet), value=settings.trend_by, write=setting("trend_by"))
    with right:
        pick("Look for", DIRECTIONS, value=settings.alternative, write=setting("alternative"), help=DIRECTION_HELP)
    show(trend.trend, study)


with page(trend.QUESTION) as study:
    show_trend(study)
    next_step("nhpp_fit")
