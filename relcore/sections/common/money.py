"""Money and ages in words, for the Sections about a decision."""

import math

from relcore.core.words import listing, number
from relcore.records.units import one
from relcore.sections.common.fleet_views import model_in_words
from relcore.study.decision import Decision, work_name

PLACEHOLDERS = "This rests on placeholder costs, until you enter your own."


class Money:
    """Rates are shown per year where the calendar is known, and otherwise per unit of age."""

    def __init__(self, decision: Decision) -> None:
        self.currency, self.unit = decision.study.settings.currency.strip(), decision.model.time_unit
        self.factor = decision.ages_per_year or 1.0
        self.period = "year" if decision.ages_per_year else one(self.unit)

    def amount(self, value: float, digits: int = 3) -> str:
        return f"{number(value, digits)} {self.currency}".strip()

    def rate(self, per_age: float, digits: int = 3) -> str:
        return f"{self.amount(per_age * self.factor, digits)} per {self.period}"

    def title(self, what: str) -> str:
        return f"{what} per {self.period}" + f" ({self.currency})" * bool(self.currency)

    def age(self, age: float, digits: int = 2) -> str:
        return f"{number(age, digits)} {self.unit}" if age < math.inf else "never"


def costs_in_words(decision: Decision) -> str:
    costs, model, money = decision.costs, decision.model, Money(decision)
    amounts, hours = (kind(model, list(model.modes)) for kind in (costs._direct, costs._hours))
    parts = [
        f"{work_name(mode)} {amount:,.10g}" + f" and {down:g} hours down" * bool(down)
        for mode, amount, down in zip([None, *model.modes], amounts, hours, strict=True)
    ]
    parts += [f"an hour of downtime {costs.downtime_per_hour:,.10g}"] * bool(costs.downtime_per_hour)
    aim = " The aim is the highest availability." * (decision.terms.aim != "cost")
    return f"Costs{f' in {money.currency}' * bool(money.currency)}: {'; '.join(parts)}.{aim}"


def placeholder_cautions(decision: Decision) -> list[str]:
    names = listing(map(work_name, decision.unentered))
    return [f"Placeholder costs stand in for {names}. Enter your own before you act on this."] * bool(names)


def source_of(decision: Decision) -> str:
    return decision.study.source if decision.fitted else "A model typed in: no data is used here."


def basis_in_words(decision: Decision) -> str:
    if decision.fitted:
        return model_in_words(decision.fitted)
    return "The model was typed in, so nothing here allows for its being wrong."
