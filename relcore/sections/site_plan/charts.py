"""The charts of the site plan."""

import numpy as np
import pandas as pd

from relcore.analysis.site_plan.result import SitePlan
from relcore.sections.charts.base import BLUE, MODE_COLOURS
from relcore.sections.charts.plot import HEADROOM, Plot
from relcore.sections.charts.rows import stacked_bars
from relcore.sections.common.money import Money
from relcore.sections.section import Chart
from relcore.sections.site_plan.common import ACTIONS, name_of
from relcore.study.site_plan import Planned

MOST_STEPS = 300
MOST_BARS = 8

BEYOND = 1.15
"""The axis of budgets runs on by this factor, to show that more money buys nothing."""

BEST = "Best saving"
CHOSEN = "This plan"


def of_plan(planned: Planned, money: Money) -> list[Chart]:
    """The budget leads where there is a choice. Otherwise it is what stands in the way."""
    plan = planned.plan
    table = plan.table
    charts = []
    if len(plan.frontier) > 1:
        charts.append(_saving_by_budget(plan, money))
    elif plan.saving > 0:
        charts.append(_savings(table, money))
    waiting = table.loc[table["code"].str.startswith("needs"), "pays_below"].dropna()
    if len(waiting):
        bars = _by_name(100 * waiting.head(MOST_BARS)).to_frame("Replacing pays")
        title = "Up to what cost of a planned job would replacing pay?"
        charts.append(stacked_bars(title, bars, "A planned job's cost (% of a failure's)"))
    if table["cost_today"].notna().any():
        charts.append(_cost_today(table, money))
    return charts


def _by_name(values: pd.Series) -> pd.Series:
    return values.set_axis([name_of(key) for key in values.index])


def _saving_by_budget(plan: SitePlan, money: Money) -> Chart:
    frontier = plan.frontier
    kept = np.unique(np.linspace(0, len(frontier) - 1, MOST_STEPS).round().astype(int))
    outlays = np.append(frontier.index[kept], BEYOND * frontier.index[-1])
    savings = np.append(frontier.iloc[kept], frontier.iloc[-1])
    plot = Plot(
        money.heading("Budget for the first year's outlay"),
        money.heading("Saving a year"),
        {BEST: BLUE, CHOSEN: MODE_COLOURS[1]},
        top=BEYOND * max(savings.max(), 0) or None,
        bottom=HEADROOM * min(savings.min(), 0),
        rises=True,
    )
    plot.line(BEST, outlays, savings, steps=True)
    plot.mark(CHOSEN, plan.outlay, plan.saving, money.amount(plan.saving, plan.saving_interval))
    caption = "Below 0, the budget is too small for planned work that pays today." if savings.min() < 0 else ""
    return plot.chart("Saving against budget", caption)


def _savings(table: pd.DataFrame, money: Money) -> Chart:
    bars = _by_name(table.loc[table["saving"] > 0, "saving"].head(MOST_BARS)).to_frame("Saving")
    return stacked_bars("The largest savings", bars, money.heading("Saving a year"))


def _cost_today(table: pd.DataFrame, money: Money) -> Chart:
    dearest = table.nlargest(MOST_BARS, "cost_today").dropna(subset="cost_today")
    columns = {
        title: _by_name(dearest["cost_today"].where(dearest["action"] == action, 0))
        for action, title in ACTIONS.items()
    }
    return stacked_bars("What costs most today", pd.DataFrame(columns), money.heading("Cost a year"))


def balance(plan: SitePlan, money: Money, *, paid_back: str) -> Chart:
    years = np.append(0, plan.balance.index)
    amounts = np.append(0, plan.balance)
    plot = Plot(
        "Years from the start of the plan",
        money.heading("Saved so far"),
        {"Balance": BLUE},
        bottom=min(amounts.min(), -amounts.max() / 10) * HEADROOM,
    )
    plot.line("Balance", years, amounts)
    if 0 < plan.payback < np.inf:
        plot.mark("Balance", plan.payback, 0, f"Paid back: {paid_back}")
    return plot.chart("The balance against today's practice")


def jobs_by_month(schedule: pd.DataFrame, money: Money, *, ages_per_year: float) -> Chart:
    months = np.floor(12 * schedule["due_in"] / ages_per_year)
    by_month = schedule["cost"].groupby(months).sum()
    plot = Plot("Months from the end of the records", money.heading("Cost of the jobs due"), {"Jobs": BLUE})
    plot.bars("Jobs", by_month.index, by_month.index + 1, by_month.to_numpy())
    return plot.chart("When each part is next due")


def scenario_savings(savings: pd.Series, money: Money) -> Chart:
    return stacked_bars("The saving under each scenario", savings.to_frame("Saving"), money.heading("Saving a year"))
