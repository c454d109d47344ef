import streamlit as st

from pages._ui import costs
from pages._ui.frame import link, next_step, page, working
from pages._ui.show import heading, show
from pages._ui.widgets import amount, day, percentage, pick, row, setting
from relcore.core.words import rounded
from relcore.policy.forecast import MOST_PERIODS
from relcore.policy.service import birth_days
from relcore.sections.forecast import backtest, due, failures, spares
from relcore.study.outlook import YEARS_IN, Outlook
from relcore.study.study import Study

MOST_PERIODS_AHEAD = 60  # The most that the setting takes.
HIGHEST_SERVICE_LEVEL = 99.0  # In percent. A large fleet has too few futures to show more.
SHORTEST_LEAD_TIME = 0.01  # A lead time of 0 is refused.


def horizon_controls(outlook: Outlook) -> None:
    period_column, periods_column, plan_column = row(3, 3)
    with period_column:
        if outlook.name:
            pick("Period", list(YEARS_IN), outlook.name, setting("forecast", "period"))
        else:
            label = f"Period ({outlook.study.fleet.time_unit})"
            amount(label, outlook.period, setting("forecast", "period_length"), min_value=0.0)
    with periods_column:
        choices = {periods: str(periods) for periods in range(1, MOST_PERIODS_AHEAD + 1)}
        pick("Periods ahead", choices, outlook.settings.periods, setting("forecast", "periods"))
    if outlook.decision.model.origin_known:
        with plan_column:
            link("pm_optimization", "Change the costs behind the plan")
    else:  # There is no plan, so that page asks for no costs.
        with st.expander("Costs"):
            costs.cost_boxes(outlook.decision)


def spares_controls(outlook: Outlook) -> None:
    service_column, lead_time_column = row(2, 3)
    with service_column:
        write = setting("forecast", "service_level")
        percentage("Service level (%)", outlook.settings.service_level, write, most=HIGHEST_SERVICE_LEVEL)
    with lead_time_column:
        lead_time_box(outlook)


def lead_time_box(outlook: Outlook) -> None:
    if outlook.name:
        unit = "weeks"
        value = outlook.settings.lead_weeks
        write = setting("forecast", "lead_weeks")
    else:
        unit = outlook.study.fleet.time_unit
        value = outlook.lead_time
        write = setting("forecast", "lead_time")
    longest_allowed = value * MOST_PERIODS * outlook.period / outlook.lead_time
    longest_offered = rounded(longest_allowed / 2)  # Halved, so that rounding up cannot pass the limit.
    amount(
        f"Lead time ({unit})",
        value,
        write,
        min_value=min(value, SHORTEST_LEAD_TIME),
        max_value=max(value, longest_offered),
    )


def backtest_controls(study: Study) -> None:
    settings = study.settings.forecast
    (column,) = row(1, 3)
    with column:
        if birth_days(study.fleet) is None:
            label = f"Fit up to age ({study.fleet.time_unit})"
            write = setting("forecast", "backtest_age")
            amount(label, settings.backtest_age, write, min_value=0.0, placeholder="Two thirds of the records")
        else:
            hint = "Left blank, two thirds of the records lie before it."
            day("Fit up to", settings.backtest_date, setting("forecast", "backtest_date"), help=hint)


with page(failures.QUESTION) as study:
    with working("Fitting…"):
        outlook = Outlook(study)
    costs.usage_box(outlook.decision)
    horizon_controls(outlook)
    answered = show(failures.coming_failures, study)

    if answered or outlook.lead_time > outlook.period:  # A lead time that was refused must stay within reach.
        heading(spares.QUESTION)
        spares_controls(outlook)
    if answered:
        show(spares.spares, study)
        heading(due.QUESTION)
        show(due.due, study)

    heading(backtest.QUESTION)
    backtest_controls(study)
    show(backtest.looking_back, study)
    next_step("report")
