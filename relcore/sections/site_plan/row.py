"""What the site plan says of one group, for that group's own pages."""

from typing import NamedTuple

from relcore.analysis.site_plan.survey import key_of
from relcore.sections.common.money import Money
from relcore.sections.site_plan.common import action_of
from relcore.study.site_plan import Planned
from relcore.study.study import Study


class RowInWords(NamedTuple):
    text: str
    is_own_advice: bool
    """Whether the row says just what the group's own advice does."""


def row_in_words(study: Study) -> RowInWords | None:
    """None unless the focus is on one of the plan's groups. A budget is left aside."""
    planned = Planned(study)
    key = key_of(study.focus)
    if study.focus.asset or key not in planned.groups:
        return None
    money = Money(planned)
    course = planned.row(key).advised
    text = action_of(course.action, course.code)
    if course.action == "replace":
        text += f", at {money.age(course.age)}"
    text += f". {course.reason}"
    if course.saving:
        text += f" Against today's practice that saves about {money.amount(course.saving)} a year"
        is_discounted = money.amount(course.saving) != money.amount(course.own_saving)
        text += f", or {money.amount(course.own_saving)} before allowing for luck." if is_discounted else "."
    return RowInWords(text, course.code in ("start", "shorten", "stretch", "no_plan_pays"))
