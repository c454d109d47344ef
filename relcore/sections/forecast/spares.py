"""How many spares to hold."""

import pandas as pd

from relcore.core.words import count, listing, percent
from relcore.policy.forecast import Forecast
from relcore.policy.forecast_result import WHOLE_UNITS
from relcore.records.fleet import ALL
from relcore.sections.common.money import basis_in_words
from relcore.sections.forecast.policies import Policy, forecast_cautions, policies_of
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.outlook import Outlook
from relcore.study.study import Study

QUESTION = "How many spares should we hold?"

MOST_HEADLINES = 4
"""As many figures as fit in a row. The table has every item."""


@analysis
def spares(study: Study) -> Section:
    outlook = Outlook.of(study)
    service_level = outlook.settings.service_level
    policies = policies_of(outlook)
    forecast = policies[0].forecast
    all_stock = forecast.spares(service_level)["stock"]
    stock = _headline_stock(outlook, all_stock)
    left_to_table = int((all_stock.drop(stock.index) > 0).sum())
    return Section(
        question=QUESTION,
        verdict=_verdict(stock, left_to_table),
        details=[_what_it_meets(outlook), _planned_work(outlook, forecast), basis_in_words(outlook.decision)],
        figures=[_figure(item, number, service_level) for item, number in stock.items()],
        cautions=forecast_cautions(outlook),
        tables=[_table(policies, service_level)],
        method=[
            "The stock is a quantile of the simulated failures within one lead time, for the worst period in which "
            "that may start."
        ],
        code=outlook.python,
    )


def _headline_stock(outlook: Outlook, stock: pd.Series) -> pd.Series:
    """The largest stocks. One that comes from a runaway curve is no headline, unless there is no other."""
    trusted = stock.drop(list(outlook.guarded.runaway_modes), errors="ignore")
    return (stock if trusted.empty else trusted).nlargest(MOST_HEADLINES)


def _verdict(stock: pd.Series, left_to_table: int) -> str:
    if not stock.any():
        return "Failures are too rare to need a stock."
    held = [count(number, _name(item), _name(item, plural=True)) for item, number in stock.items() if number]
    more = f" The table has {count(left_to_table, 'more item')}." if left_to_table else ""
    return f"Hold {listing(held)}.{more}"


def _what_it_meets(outlook: Outlook) -> str:
    settings = outlook.settings
    if outlook.name:
        lead_time = f"{settings.lead_weeks:g} weeks"
    else:
        lead_time = f"{outlook.lead_time:,g} {outlook.decision.model.time_unit}"
    return (
        f"With that stock, the chance is at least {percent(settings.service_level)} that you do not run out while "
        f"waiting for an order ({lead_time}), if each part is ordered again as it is used. It is sized for the worst "
        f"time in the next {outlook.span(settings.periods)}."
    )


def _planned_work(outlook: Outlook, forecast: Forecast) -> str:
    units = round(forecast.catch_up + forecast.replacements().loc[1, "mean"])
    if not units:
        return ""
    return (
        f"Planned work needs no stock, but order ahead for it: about {count(units, 'unit')} in the next "
        f"{outlook.span(1)}."
    )


def _figure(item: str, number: int, service_level: float) -> Figure:
    name = _name(item, plural=True)
    return Figure(
        label=name[0].upper() + name[1:],
        text=f"{number:,}",
        note="in stock",
        value=number,
        expression=f"plan.spares({service_level!r}).loc[{item!r}, 'stock']",
    )


def _table(policies: list[Policy], service_level: float) -> Table:
    columns = {}
    for policy in policies:
        needed = policy.forecast.spares(service_level)
        columns[f"Stock: {policy.label.lower()}"] = needed["stock"]
        columns[f"Mean demand: {policy.label.lower()}"] = needed["demand"]
    frame = pd.DataFrame(columns).rename(index=lambda item: _name(item, plural=True))
    return Table(title="Spares", frame=frame.rename_axis("Item").reset_index(), folded=True)


def _name(item: str, *, plural: bool = False) -> str:
    ending = "s" if plural else ""
    if item == WHOLE_UNITS:
        return f"whole unit{ending}"
    if item == ALL:
        return f"repair kit{ending}"
    return f"repair kit{ending} for {item}"
