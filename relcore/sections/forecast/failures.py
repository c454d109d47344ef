"""What the coming periods will bring, under the plan and when running to failure."""

import numpy as np
import pandas as pd

from relcore.core.words import about, count
from relcore.policy.forecast import Forecast
from relcore.records.units import DAYS_IN
from relcore.sections.charts.base import level_colours
from relcore.sections.charts.plot import Calendar, Plot
from relcore.sections.common.money import Money, basis_in_words, basis_method, costs_in_words
from relcore.sections.forecast.policies import Policy, forecast_cautions, policies_of
from relcore.sections.forecast.spares import spares as spares
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.outlook import Outlook
from relcore.study.study import Study

QUESTION = "What will fail next, and how many spares do we need?"
BANDS = "Bands are 95% prediction intervals."
COST_COLUMNS = ["Cost", "Cost from", "Cost to"]


@analysis
def coming_failures(study: Study) -> Section:
    outlook = Outlook.of(study)
    policies = policies_of(outlook)
    leading = policies[0]
    figures = [_failures_figure(outlook, leading.forecast)]
    charts = [_failures_chart(outlook, policies)]
    if outlook.decision.priced:
        figures += [_cost_figure(outlook, policy) for policy in policies]
        charts.append(_cost_chart(outlook, policies))
    if outlook.plan:
        figures.append(_catch_up_figure(outlook, outlook.plan))
    return Section(
        question=QUESTION,
        verdict=_verdict(outlook, leading.forecast),
        details=_details(outlook, leading),
        summary_details=_cost_with_catching_up(outlook),
        figures=figures,
        charts=charts,
        cautions=forecast_cautions(outlook),
        tables=[_table(outlook, policy, folded=policy is not leading) for policy in policies],
        method=[
            f"{leading.forecast.futures:,} futures were simulated from each unit's present age and conditions. Each "
            "takes one draw of the fitted model, so the intervals hold both chance and the uncertainty of the fit. A "
            "unit that is replaced starts again from new, and one past its planned age is replaced at once. Costs are "
            "those of “When to replace”, and are not discounted. A count is capped at about three times its upper "
            "limit, so that one wild draw cannot make up the mean.",
            *basis_method(outlook.decision),
        ],
        code=outlook.python,
    )


def _verdict(outlook: Outlook, forecast: Forecast) -> str:
    soon = forecast.failures().loc[1]
    period = outlook.span(1)
    if forecast.usable:
        verdict = f"Expect {_failures_in_words(soon['mean'])} in the next {period}, and plan for {_range(soon)}."
    else:
        verdict = f"No usable forecast: the next {period} could bring {_range(soon)} failures."
    if forecast.catch_up:
        verdict += f" The plan starts by replacing {count(forecast.catch_up, 'overdue unit')}."
    return verdict


def _failures_in_words(mean: float) -> str:
    if mean < 1:
        return "less than one failure"
    amount = about(mean)
    return "about 1 failure" if amount == "1" else f"about {amount} failures"


def _details(outlook: Outlook, leading: Policy) -> list[str]:
    decision = outlook.decision
    since = "" if outlook.today is None else f" from {outlook.today:%Y-%m-%d}"
    policy = "under the plan" if leading.is_plan else "none being replaced early"
    details = [f"That is for the {count(leading.forecast.units, 'unit')} still in service{since}, {policy}."]
    if not decision.priced:
        details.append("Enter the costs to see what this comes to in money, and whether replacing early would pay.")
    else:
        details.append(costs_in_words(decision))
    return [*details, *_cost_with_catching_up(outlook), basis_in_words(decision)]


def _cost_with_catching_up(outlook: Outlook) -> list[str]:
    if not outlook.plan:
        return []
    saving = outlook.plan.saving(outlook.run_to_failure, outlook.decision.costs)
    direction = "less" if saving > 0 else "more"
    return [
        f"Over the next {outlook.span(outlook.settings.periods)} the plan costs "
        f"{Money(outlook.decision).amount(abs(saving))} "
        f"{direction} than running to failure, catching up included. In the long run the comparison can differ."
    ]


def _failures_figure(outlook: Outlook, forecast: Forecast) -> Figure:
    soon = forecast.failures().loc[1]
    return Figure(
        label=f"Failures in the next {outlook.span(1)}",
        text=about(soon["mean"]),
        note=f"95%: {_range(soon)}",
        value=soon["mean"],
        expression="plan.failures().loc[1, 'mean']",
    )


def _cost_figure(outlook: Outlook, policy: Policy) -> Figure:
    total = policy.forecast.cost(outlook.decision.costs).loc["total"]
    money = Money(outlook.decision)
    manner = "under the plan" if policy.is_plan else "if run to failure"
    return Figure(
        label=f"Cost of the next {outlook.span(outlook.settings.periods)}: {policy.label.lower()}",
        caption=f"Cost of the next {outlook.span(outlook.settings.periods)}, {manner}",
        text=money.amount(total["mean"], (total["lower"], total["upper"])),
        note=f"95%: {money.span(total['lower'], total['upper'])}",
        value=total["mean"],
        expression=f"{policy.variable}.cost(costs).loc['total', 'mean']",
    )


def _catch_up_figure(outlook: Outlook, plan: Forecast) -> Figure:
    cost = plan.catch_up_cost(outlook.decision.costs)
    return Figure(
        label="Cost of catching up",
        text=Money(outlook.decision).amount(cost),
        note=f"{count(plan.catch_up, 'unit')} past the planned age",
        value=cost,
        expression="plan.catch_up_cost(costs)",
    )


def _failures_chart(outlook: Outlook, policies: list[Policy]) -> Chart:
    tables = {policy.label: policy.forecast.failures() for policy in policies}
    return _plot(outlook, f"Failures per {outlook.span(1)}", tables).chart("Failures in each period", BANDS)


def _cost_chart(outlook: Outlook, policies: list[Policy]) -> Chart:
    tables = {policy.label: policy.forecast.cost(outlook.decision.costs) for policy in policies}
    y_title = Money(outlook.decision).heading(f"Cost per {outlook.span(1)}")
    caption = f"{BANDS} Catching up is not drawn." if outlook.plan else BANDS
    return _plot(outlook, y_title, tables).chart("Cost in each period", caption)


def _plot(outlook: Outlook, y_title: str, tables: dict[str, pd.DataFrame]) -> Plot:
    step = 1 if outlook.name else outlook.period
    calendar = _calendar(outlook)
    unit = f"{outlook.name}s" if outlook.name else outlook.decision.model.time_unit
    x_title = "Date" if calendar else f"Time from the end of the records ({unit})"
    plot = Plot(x_title, y_title, level_colours(tables), calendar=calendar)
    for label, table in tables.items():
        periods = table.drop(index="total")
        rows = pd.concat([periods, periods.tail(1)])  # The last step needs a point at its end too.
        band = (rows["lower"], rows["upper"])
        plot.line(label, step * np.arange(len(rows)), rows["mean"], *band, steps=True)
    return plot


def _calendar(outlook: Outlook) -> Calendar | None:
    """Counts in periods from the end of the records, where that has a date."""
    if outlook.today is None:
        return None
    return Calendar(outlook.today, pd.Timedelta(days=outlook.period * DAYS_IN[outlook.decision.model.time_unit]))


def _table(outlook: Outlook, policy: Policy, *, folded: bool) -> Table:
    forecast = policy.forecast
    frame = forecast.failures().astype({"lower": int, "upper": int}).set_axis(["Failures", "From", "To"], axis=1)
    if outlook.decision.priced:
        frame[COST_COLUMNS] = forecast.cost(outlook.decision.costs)

    caption = "Means, with 95% prediction intervals."
    parts = {}
    if policy.is_plan:
        caption += " The total cost includes catching up."
        parts["Planned replacements"] = forecast.replacements()
    if len(forecast.model.modes) > 1:
        parts |= {f"Failures of {mode}": forecast.failures(mode) for mode in forecast.model.modes}
    for title, part in parts.items():
        frame[title] = part["mean"]
        frame[f"{title}: range"] = part.apply(_range, axis=1)

    frame = frame.rename(index=lambda period: str(period).capitalize())
    frame = frame.rename_axis((outlook.name or "period").capitalize()).reset_index()
    headings = {name: Money(outlook.decision).heading(name) for name in COST_COLUMNS}
    title = f"{policy.label}, period by period"
    return Table(title=title, frame=frame, caption=caption, folded=folded, headings=headings)


def _range(row: pd.Series) -> str:
    return f"{row['lower']:,.0f} to {row['upper']:,.0f}"
