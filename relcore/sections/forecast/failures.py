"""What the coming periods will bring, under the plan and when running to failure."""

import numpy as np
import pandas as pd

from relcore.core.words import count, listing, number, percent, quoted, span
from relcore.policy.forecast import Forecast
from relcore.policy.service import in_service, known_rows, unsure_assets
from relcore.records.fleet import ALL
from relcore.sections.charts.base import level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.common.money import PLACEHOLDERS, Money, placeholder_cautions
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.outlook import NEVER, PLAN, Outlook
from relcore.study.study import Study

QUESTION = "What will fail next year, and how many spares do we need?"
SPARES = "How many spares should we hold?"
HOPELESS = 100  # times the lower limit


@analysis
def coming_failures(study: Study) -> Section:
    outlook = Outlook.of(study)
    forecasts, money, priced = outlook.forecasts, Money(outlook.decision), outlook.decision.priced
    first, horizon = next(iter(forecasts.values())), outlook.span(outlook.settings.periods)
    costs = {name: own.cost(outlook.decision.costs) for name, own in forecasts.items() if priced}
    soon, totals = first.failures().loc[1], {name: table.loc["total"] for name, table in costs.items()}
    since = f" from {outlook.today:%Y-%m-%d}" if outlook.today is not None else ""
    details = [
        f"That is for the {count(first.units, 'unit')} still in service{since}, "
        f"{'under the plan' if PLAN in forecasts else 'none being replaced early'}."
    ]
    if priced and outlook.decision.unentered:
        details.append(PLACEHOLDERS)
    verdict = (
        f"Expect about {number(soon['mean'], 2)} failures in the next {outlook.span(1)}, and plan for {_counts(soon)}."
    )
    if soon["mean"] > HOPELESS * (soon["lower"] + 1):
        verdict = f"No usable forecast: the next {outlook.span(1)} could bring {_counts(soon)} failures."
    figures = [
        Figure(
            f"Failures in the next {outlook.span(1)}",
            number(soon["mean"], 2),
            f"95%: {_counts(soon)}",
            soon["mean"],
            "plan.failures().loc[1, 'mean']",
        )
    ]
    for name, total in totals.items():
        code = f"{'plan' if name == PLAN else 'never'}.cost(costs).loc['total', 'mean']"
        figures.append(
            Figure(
                f"Cost of the next {horizon}: {name.lower()}",
                money.amount(total["mean"], 2),
                f"95%: {span(total['lower'], total['upper'])}",
                total["mean"],
                code,
            )
        )
    if PLAN in forecasts:
        catch_up = first.catch_up * outlook.decision.costs._total(first.model, [])[0]
        code = "plan.catch_up * (costs.preventive + costs.preventive_hours * costs.downtime_per_hour)"
        figures.append(
            Figure(
                "Cost of catching up",
                money.amount(catch_up),
                f"{count(first.catch_up, 'unit')} past the planned age",
                catch_up,
                code,
            )
        )
        verdict += f" The plan starts by replacing {count(first.catch_up, 'overdue unit')}." * bool(first.catch_up)
        gain = totals[NEVER]["mean"] - totals[PLAN]["mean"]
        details.append(
            f"Over {horizon} the plan costs {money.amount(abs(gain), 2)} {'less' if gain > 0 else 'more'} than running "
            "to failure, catching up included. The long-run comparison is under “When to replace”."
        )
    return Section(
        QUESTION,
        verdict,
        details,
        figures,
        [
            _chart(outlook, "Failures", {name: own.failures() for name, own in forecasts.items()}),
            *([_chart(outlook, f"Cost ({money.currency})" if money.currency else "Cost", costs)] if costs else []),
        ],
        [*_runaway_cautions(outlook), *placeholder_cautions(outlook.decision) * priced, *_cautions(outlook)],
        [_table(outlook, name, own, costs.get(name), folded=own is not first) for name, own in forecasts.items()],
        [
            f"{first.futures:,} futures were simulated from each unit's present age and conditions. Each takes one "
            "draw of the fitted model, so the intervals hold both chance and the uncertainty of the fit. A unit that "
            "is replaced starts again from new, and one past its planned age is replaced at once. Costs are those of "
            "“When to replace”, and are not discounted. A count is capped at about three times its upper limit, so "
            "that one wild draw cannot make up the mean.",
            *views.model_method(outlook.fitted),
        ],
        code=outlook.python,
    )


@analysis
def spares(study: Study) -> Section:
    outlook = Outlook.of(study)
    level, forecasts = outlook.settings.service_level, outlook.forecasts
    tables = {name: own.spares(level) for name, own in forecasts.items()}
    first, wild = next(iter(forecasts.values())), outlook.runaways
    stock = next(iter(tables.values()))["stock"]
    stock = (stock if stock.index.isin(wild).all() else stock.drop(wild, errors="ignore")).nlargest(4)
    lead = (
        f"{outlook.settings.lead_weeks:g} weeks" if outlook.name else f"{outlook.lead_time:,g} {first.model.time_unit}"
    )
    names = {item: _spare(item, "s") for item in tables[NEVER].index}
    planned = first.catch_up + first.replacements().loc[1, "mean"]
    table = pd.concat(tables, axis=1).rename(index=names)
    table.columns = [f"{'Stock' if kind == 'stock' else 'Mean demand'}: {name.lower()}" for name, kind in table.columns]
    return Section(
        SPARES,
        f"Hold {listing(count(n, _spare(item), names[item]) for item, n in stock.items() if n)}."
        if stock.any()
        else "Failures are too rare to need a stock.",
        [
            f"That meets the failures of one lead time ({lead}) with a chance of at least {percent(level)}, if each "
            f"part is ordered again as it is used. It is sized for the worst time in the next "
            f"{outlook.span(outlook.settings.periods)}.",
            f"Planned work needs no stock, but order ahead for it: about {count(round(planned), 'unit')} in the next "
            f"{outlook.span(1)}." * bool(round(planned)),
        ],
        [
            Figure(
                names[item][0].upper() + names[item][1:],
                f"{n:,}",
                "in stock",
                n,
                f"plan.spares({level!r}).loc[{item!r}, 'stock']",
            )
            for item, n in stock.items()
        ],
        cautions=[*_runaway_cautions(outlook), *placeholder_cautions(outlook.decision) * outlook.planned],
        tables=[Table("Spares", table.rename_axis("Item").reset_index(), folded=True)],
        method=[
            "The stock is a quantile of the simulated failures within one lead time, for the worst period in which "
            "that may start."
        ],
        code=outlook.python,
    )


def _spare(item: str, plural: str = "") -> str:
    if item == "whole units":
        return f"whole unit{plural}"
    return f"repair kit{plural}" + f" for {item}" * (item != ALL)


def _counts(row: pd.Series) -> str:
    return f"{row['lower']:,.0f} to {row['upper']:,.0f}"


def _runaway_cautions(outlook: Outlook) -> list[str]:
    wild, steadied = outlook.runaways, outlook.steadied
    return [
        f"Too few failures pin down the curve{f' of {quoted(wild)}' * (wild != [ALL])}, so its forecast and its spares "
        "run to many times the past rate. Choose a constant rate on “Failures by age”, or merge modes."
    ] * bool(wild) + [
        f"A curve through the few failures{f' of {quoted(steadied)}' * (steadied != [ALL])} can run to many times "
        "the past rate, so this page takes the rate as constant. If it really is rising, this is too low."
    ] * bool(steadied)


def _cautions(outlook: Outlook) -> list[str]:
    fleet, fitted = outlook.study.fleet, outlook.fitted
    units, horizon = in_service(fleet), outlook.period * outlook.settings.periods
    cautions = views.decision_cautions(fitted)
    if (beyond := (units["age"] + horizon > fleet.oldest_age).mean()) > 0.25:
        cautions.append(
            f"Left alone, {percent(beyond)} of the units pass the oldest age seen ({number(fleet.oldest_age)} "
            f"{fleet.time_unit}) within this time. There the forecast rests on the curve going on as it began."
        )
    if left := len(units) - len(known_rows(fitted.model, units)):
        cautions.append(f"The forecast leaves out {count(left, 'unit')} with a blank covariate. Fill it in.")
    if unsure := unsure_assets(fleet):
        cautions.append(
            f"For {count(unsure, 'asset')}, several lives ended in no failure. The last is taken to be in service."
        )
    if outlook.study.settings.typed_model:
        cautions.append("The forecast and its plan rest on the model fitted to the data, not on the one typed in.")
    if outlook.today is None:
        cautions.append(
            "The records have no dates, so each unit is taken to be in service, and as old as when last seen."
        )
    return cautions


def _chart(outlook: Outlook, what: str, tables: dict[str, pd.DataFrame]) -> Chart:
    unit = f"{outlook.name}s" if outlook.name else outlook.decision.model.time_unit
    step = 1 if outlook.name else outlook.period
    plot = Plot(f"Time from the end of the records ({unit})", f"{what} per {outlook.span(1)}", level_colours(tables))
    for name, table in tables.items():
        rows = table.iloc[np.r_[: len(table) - 1, len(table) - 2]]
        plot.line(name, step * np.arange(len(rows)), rows["mean"], rows["lower"], rows["upper"], steps=True)
    caption = "Bands are 95% prediction intervals." + " Catching up is not drawn." * (
        what != "Failures" and PLAN in tables
    )
    return plot.chart(f"{what.split()[0]} in each period", caption)


def _table(outlook: Outlook, name: str, own: Forecast, cost: pd.DataFrame | None, *, folded: bool) -> Table:
    frame = own.failures().astype({"lower": int, "upper": int}).set_axis(["Failures", "From", "To"], axis=1)
    if cost is not None:
        frame[["Cost", "Cost from", "Cost to"]] = cost
    parts = {"Planned replacements": own.replacements()} if name == PLAN else {}
    parts |= {f"Failures of {mode}": own.failures(mode) for mode in own.model.modes if len(own.model.modes) > 1}
    for title, part in parts.items():
        frame[title], frame[f"{title}: range"] = part["mean"], part.apply(_counts, axis=1)
    frame = frame.rename(index=lambda period: str(period).capitalize()).rename_axis(
        (outlook.name or "period").capitalize()
    )
    caption = "Means, with 95% prediction intervals." + " The total cost includes catching up." * (name == PLAN)
    return Table(f"{name}, period by period", frame.reset_index(), caption, folded=folded)
