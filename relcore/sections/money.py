"""Money and ages in words, for the Sections about a decision."""

import math

from relcore.records.units import one
from relcore.sections.fleet_views import model_in_words
from relcore.study.decision import Decision, work_name
from relcore.words import listing, number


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


def placeholder_cautions(decision: Decision) -> list[str]:
    names = listing(map(work_name, decision.unentered))
    return [f"Placeholder costs stand in for {names}. Enter your own before you act on this."] * bool(names)


def basis_in_words(decision: Decision) -> str:
    if decision.fitted:
        return model_in_words(decision.fitted)
    return "The model was typed in, so nothing here allows for its being wrong."
