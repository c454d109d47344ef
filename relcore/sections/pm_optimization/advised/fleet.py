"""What the advice is worth to the whole fleet."""

import math

import pandas as pd

from relcore.analysis.savings import FleetSaving
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.sections.charts.rows import stacked_bars
from relcore.sections.common import advice_views
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization.advised.words import Classes
from relcore.sections.pm_optimization.plan_words import saving_figure
from relcore.sections.section import Figure, Section, Table
from relcore.study.advised import Advised

METHOD = (
    "These are long-run averages for the units now in service, each treated as advised for its class. The forecast "
    "gives the years just ahead, with the cost of catching up."
)
LEFT_ALONE = "running to failure"
TODAY = "today's interval"
NO_STEADY_COST = "No plan is advised, and the fleet's cost does not settle. The forecast gives the years ahead."
HELD = (
    "Left alone, some units cost ever more as they age. They are priced here at the rate of the oldest age seen, which "
    "the fleet may take years to reach."
)


def whole_fleet(advised: Advised) -> Section:
    classes = Classes(advised)
    if not sum(classes.advice.units.values()):
        raise RelcoreError(topics.NO_FLEET)
    baselines = _baselines(classes)
    savings = {name: classes.advice.fleet_saving(age) for name, age in baselines.items()}
    if not baselines and not any(plan.has_steady_cost for plan in classes.plans.values()):
        return Section(topics.WHOLE_FLEET, NO_STEADY_COST, cautions=classes.cautions, code=advised.python)

    money = classes.money
    figures = [_cost_figure(classes), *(saving_figure(name, saving, money) for name, saving in savings.items())]
    spending = _spending(classes, baselines)
    table = spending.assign(Total=spending.sum(axis=1)).rename_axis("Policy").reset_index()
    return Section(
        question=topics.WHOLE_FLEET,
        verdict=_verdict(classes, savings),
        details=[HELD] if classes.table["saving"].isna().any() else [],
        figures=figures,
        charts=[stacked_bars("Where the money goes", spending, money.title("Cost of the fleet"))],
        cautions=classes.cautions,
        tables=[Table(title=money.title("The fleet's cost"), frame=table, folded=True)],
        method=[advice_views.METHOD, METHOD],
        code=_python(classes, baselines),
        summary_figure=figures[-1],
    )


def _has_plan(classes: Classes) -> bool:
    """Whether any unit in service is to be replaced."""
    units = classes.advice.units
    return any(units[label] for label in classes.doing("replace"))


def _baselines(classes: Classes) -> dict[str, float]:
    """The other policies by name, with their one age for all units."""
    baselines = {LEFT_ALONE: math.inf} if _has_plan(classes) else {}
    today = classes.advised.study.settings.current_interval
    if today:
        baselines[TODAY] = today
    return baselines


def _fleet_size(classes: Classes) -> str:
    return count(sum(classes.advice.units.values()), "unit")


def _verdict(classes: Classes, savings: dict[str, FleetSaving]) -> str:
    money = classes.money
    policy = "the plan" if _has_plan(classes) else LEFT_ALONE
    cost = f"For {_fleet_size(classes)} {policy} costs about {money.rate(classes.advice.fleet_saving().cost_rate)}."
    if all(map(classes.is_sparse, classes.plans)):
        cost += " With so few failures, the true cost could be several times higher or lower."
    if not savings:
        return cost
    name, saving = next(iter(savings.items()))
    direction = "less" if saving.saving > 0 else "more"
    return f"{cost} In the long run that is {money.amount(abs(saving.saving) * money.factor)} {direction} than {name}."


def _cost_figure(classes: Classes) -> Figure:
    money = classes.money
    cost = money.factor * classes.advice.fleet_saving().cost_rate
    return Figure(
        label=f"Cost per {money.period}",
        text=money.amount(cost),
        note=f"for {_fleet_size(classes)}, as advised",
        value=cost,
        expression=f"{money.factor!r} * advice.fleet_saving().cost_rate",
    )


def _spending(classes: Classes, baselines: dict[str, float]) -> pd.DataFrame:
    """Money per period, with a row for each policy and a column for each kind of work."""
    units = classes.advice.units
    policies: dict[str, float | None] = {"The plan" if _has_plan(classes) else "Run to failure": None}
    policies |= {"Run to failure" if name == LEFT_ALONE else name.capitalize(): age for name, age in baselines.items()}
    rows = {
        name: sum(units[label] * plan.cost_breakdown(age or plan.age) for label, plan in classes.plans.items())
        for name, age in policies.items()
    }
    return (classes.money.factor * pd.DataFrame(rows).T).rename(columns=str.capitalize)


def _python(classes: Classes, baselines: dict[str, float]) -> str:
    lines = [classes.advised.python, "savings = {}"]
    for name, age in baselines.items():
        lines.append(f"savings[{name!r}] = advice.fleet_saving({'' if age == math.inf else repr(age)})")
    return "\n".join(lines)
