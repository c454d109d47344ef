"""Money and ages in words, for the Sections about a decision."""

import math

from relcore.core.cautions import Caution, Severity
from relcore.core.words import listing, number
from relcore.policy.costs import direct_costs, downtime_hours
from relcore.records.units import one
from relcore.sections.common.fleet_views import model_in_words
from relcore.study.decision import Decision, work_name

PLACEHOLDERS = "This rests on placeholder costs, until you enter your own."


class Money:
    """Rates are shown per year where the calendar is known, and otherwise per unit of age.

    `factor` turns a rate per unit of age into one per `period`.
    """

    def __init__(self, decision: Decision) -> None:
        self.currency = decision.study.settings.currency.strip()
        self.unit = decision.model.time_unit
        self.factor = decision.ages_per_year or 1.0
        self.period = "year" if decision.ages_per_year else one(self.unit)

    def amount(self, value: float, digits: int = 3) -> str:
        return f"{number(value, digits)} {self.currency}".strip()

    def rate(self, per_age: float, digits: int = 3) -> str:
        return f"{self.amount(per_age * self.factor, digits)} per {self.period}"

    def title(self, what: str) -> str:
        """The title of an axis or a column that holds money per period."""
        if self.currency:
            return f"{what} per {self.period} ({self.currency})"
        return f"{what} per {self.period}"

    def age(self, age: float, digits: int = 2) -> str:
        return f"{number(age, digits)} {self.unit}" if age < math.inf else "never"


def costs_in_words(decision: Decision) -> str:
    costs = decision.costs
    modes = list(decision.model.modes)
    amounts = direct_costs(costs, decision.model, modes)
    hours = downtime_hours(costs, decision.model, modes)
    parts = []
    for mode, amount, hours_down in zip([None, *modes], amounts, hours, strict=True):
        downtime = f" and {hours_down:g} hours down" if hours_down else ""
        parts.append(f"{work_name(mode)} {amount:,.10g}{downtime}")
    if costs.downtime_per_hour:
        parts.append(f"an hour of downtime {costs.downtime_per_hour:,.10g}")

    currency = Money(decision).currency
    lead = f"Costs in {currency}" if currency else "Costs"
    aim = "" if decision.by_cost else " The aim is the highest availability."
    return f"{lead}: {'; '.join(parts)}.{aim}"


def placeholder_cautions(decision: Decision) -> list[Caution]:
    if not decision.unentered:
        return []
    names = listing(map(work_name, decision.unentered))
    text = f"Placeholder costs stand in for {names}. Enter your own before you act on this."
    return [Caution(text, "placeholder_costs", Severity.CHANGES_ANSWER)]


def source_of(decision: Decision) -> str:
    return decision.study.source if decision.fitted else "A model typed in: no data is used here."


def basis_in_words(decision: Decision) -> str:
    if decision.fitted:
        return model_in_words(decision.fitted)
    return "The model was typed in, so nothing here allows for its being wrong."
