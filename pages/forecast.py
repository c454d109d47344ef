import streamlit as st

from pages._ui import costs
from pages._ui.frame import link, next_step, page, working
from pages._ui.show import heading, show
from pages._ui.widgets import amount, day, percentage, pick, row, setting
from relcore.core.words import rounded
from relcore.policy.forecast import MOST_PERIODS
from relcore.policy.service import birth_days
from relcore.sections.forecast import backtest, due, failures
from relcore.study.outlook import YEARS_IN, Outlook

with page(failures.QUESTION) as study:
    with working("Fitting…"):
        outlook = Outlook(study)
    settings, unit = outlook.settings, study.fleet.time_unit
    costs.usage_box(outlook.decision)
    period, periods, plan = row(3, 3)
    with period:
        if outlook.name:
            pick("Period", list(YEARS_IN), outlook.name, setting("forecast", "period"))
        else:
            amount(f"Period ({unit})", outlook.period, setting("forecast", "period_length"), min_value=0.0)
    with periods:
        pick("Periods ahead", {n: str(n) for n in range(1, 61)}, settings.periods, setting("forecast", "periods"))
    if outlook.decision.model.origin_known:
        with plan:
            link("pm_optimization", "Change the costs behind the plan")
    else:  # There is no plan, so that page asks for no costs.
        with st.expander("Costs"):
            costs.cost_boxes(outlook.decision)
    shown = show(failures.coming_failures, study)
    if shown or outlook.lead_time > outlook.period:  # A lead time that was refused must stay within reach.
        heading(failures.SPARES)
        level, lead = row(2, 3)
        with level:
            percentage("Service level (%)", settings.service_level, setting("forecast", "service_level"), most=99.0)
        with lead:
            label, name = ("weeks", "lead_weeks") if outlook.name else (unit, "lead_time")
            now = settings.lead_weeks if outlook.name else outlook.lead_time
            most = max(now, rounded(now * MOST_PERIODS * outlook.period / outlook.lead_time / 2))
            amount(f"Lead time ({label})", now, setting("forecast", name), min_value=min(now, 0.01), max_value=most)
    if shown:
        show(failures.spares, study)

        heading(due.QUESTION)
        show(due.due, study)

    heading(backtest.QUESTION)
    with row(1, 3)[0]:
        if birth_days(study.fleet) is None:
            label, write = f"Fit up to age ({unit})", setting("forecast", "backtest_age")
            amount(label, settings.backtest_age, write, min_value=0.0, placeholder="Two thirds of the records")
        else:
            hint = "Left blank, two thirds of the records lie before it."
            day("Fit up to", settings.backtest_date, setting("forecast", "backtest_date"), help=hint)
    show(backtest.looking_back, study)
    next_step("report")
