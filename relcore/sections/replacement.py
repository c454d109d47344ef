"""When to replace, level by level."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.arrays import Array
from relcore.nhpp.bootstrap import limits
from relcore.nhpp.forms import ConstantRate, PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.outcomes import availability, cost_breakdown, cost_rate, downtime_rate, failure_chance, horizon_cost
from relcore.policy.replacement import ReplacementPlan
from relcore.policy.sensitivity import Sensitivity
from relcore.records.covariates import Conditions
from relcore.records.units import DAYS_IN
from relcore.sections import fleet_views as views
from relcore.sections.charts.base import BLUE, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.contrasts import held_in_words
from relcore.sections.money import PLACEHOLDERS, Money, basis_in_words, costs_in_words, placeholder_cautions, source_of
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.conditions import Level
from relcore.study.decision import Decision, decision_of
from relcore.study.study import Study
from relcore.words import chance, number, percent, span

QUESTION = "When should we replace, and what if costs change?"
FAR = 5  # times the oldest age seen


@dataclass(frozen=True)
class Answer:
    """One level's plan. The arrays have a value for each bootstrap draw, and are empty for a model typed in."""

    level: Level
    plan: ReplacementPlan
    near: tuple[float, float]
    best_ages: Array
    savings: Array
    """What the plan's own age saves per unit of age."""


@analysis
def replacement(study: Study) -> Section:
    decision = decision_of(study)
    answers, money, fitted = [_answer(decision, level) for level in decision.levels], Money(decision), decision.fitted
    doubt = "These data cannot show that failures speed up with age. " * (not _wears_out(decision))
    cautions = [*placeholder_cautions(decision), *(caution for answer in answers for caution in answer.plan.cautions)]
    return Section(
        QUESTION,
        doubt + _advice(answers, money, bool(doubt), decision.model.oldest_age),
        [
            *[PLACEHOLDERS] * bool(decision.unentered),
            *(_outcome(decision, answer, money) for answer in answers),
            f"{costs_in_words(decision)} {basis_in_words(decision)} {held_in_words(decision.levels)}",
        ],
        _figures(decision, answers, money),
        [_curves(decision, answers, money)],
        [*cautions, *(views.decision_cautions(fitted) if fitted else ())],
        [_table(decision, answers, money)],
        [
            "A unit is replaced at the planned age, or sooner if a failure replaces it; other failures are repaired. "
            "The long-run cost is that of one such cycle over its length. Every age is compared, and so is never "
            "replacing. The published formula (equation 9 of Liao, Xiang and Keedy) approximates the cost of repairs.",
            *(views.model_method(fitted) if fitted else ()),
        ],
        [r"C(\tau) = \frac{c_{PM}\,R(\tau) + \sum_k c_k \int_0^\tau \lambda_k R\,dt}{\int_0^\tau R\,dt}"],
        decision.python,
        source=source_of(decision),
    )


def _answer(decision: Decision, level: Level) -> Answer:
    plan, costs, formula = decision.plan(level.at), decision.costs, decision.terms.formula
    near = Sensitivity(decision.model, costs, level.at, **decision.options).near_best()
    if not decision.fitted:
        return Answer(level, plan, near, np.zeros(0), np.zeros(0))
    plans = decision.plan(level.at, draws := decision.fitted.draws)
    with np.errstate(invalid="ignore"):
        savings = plans.run_to_failure_rate - cost_rate(draws, costs, plan.age, level.at, formula)
    return Answer(level, plan, near, plans.age, np.nan_to_num(savings, posinf=np.inf))


@np.errstate(all="ignore")
def _rises(decision: Decision, model: FailureModel, ages: Array) -> Array:
    """Whether the cost of failures per unit of age is higher at the second age than at the first."""
    amounts = decision.costs._total(model, list(model.modes))[1:]
    at = decision.levels[0].at
    rates = np.sum(
        [cost * model.intensity(ages, at, mode=mode) for mode, cost in zip(model.modes, amounts, strict=True)], 0
    )
    return rates[..., 1] > rates[..., 0] * (1 + 1e-9)


def _wears_out(decision: Decision) -> bool:
    if not (fitted := decision.fitted):
        return True
    fleet, lower = fitted.fit.fleet, fitted.bootstrap.intervals["lower"]
    if all(isinstance(form, PowerLaw) and lower[mode, "shape"] > 1 for mode, form in fitted.model.modes.items()):
        return True  # The draws have heavier tails, and must not gainsay the intervals on the pages of the fit.
    spans = views.young_and_old(fleet), np.quantile(fleet._arrays.age, [0.1, 0.5])  # A curve may rise and level off.
    return any(_rises(decision, fitted.draws, ages).mean() >= 0.975 for ages in spans)


def _advice(answers: list[Answer], money: Money, doubtful: bool, oldest: float) -> str:
    if all(answer.plan.age == np.inf for answer in answers):
        if (seen := min(answer.plan.best_age_seen for answer in answers)) < np.inf:
            return (
                f"No firm answer. Among the ages seen, replacing at about {money.age(seen)} is best. Running to "
                "failure wins only if the fitted curve holds beyond them."
            )
        return "Do not replace early: run to failure."
    if (soonest := min(answer.plan.age for answer in answers)) > FAR * oldest:
        return f"Plan no replacement yet: the best age ({money.age(soonest)}) lies far beyond any age seen."
    lead = "If they do, replace" if doubtful else "Replace"
    if len(answers) == 1:
        return f"{lead} at about {money.age(answers[0].plan.age)}."
    parts = [
        f"{'never early' if answer.plan.age == np.inf else 'at about ' + money.age(answer.plan.age)} "
        f"where {answer.level.label}"
        for answer in sorted(answers, key=lambda answer: answer.plan.age)
    ]
    return f"{lead} {'; '.join(parts)}."


def _outcome(decision: Decision, answer: Answer, money: Money) -> str:
    plan, at, (younger, older) = answer.plan, answer.level.at, answer.near
    lead = f"{answer.level.label}: " * (len(decision.levels) > 1)
    if plan.age == np.inf:
        words = [_why_never(decision, answer, money)]
    else:
        words = [f"The plan costs {money.rate(plan.cost_rate)} for each unit"]
        words[0] += "." if np.isnan(plan.saving) else f", {_less(plan.saving)} than running to failure."
        ages = f"from {money.age(younger)} up" if older == np.inf else f"from {span(younger, older)} {money.unit}"
        least = "best" if decision.terms.aim == "cost" else "least downtime"
        words += [f"Any age {ages} is within 1% of the {least}."] * bool(younger < older)
    if decision.terms.aim != "cost":
        planned, alone = (_hours_down(decision, age, at, money) for age in (plan.age, np.inf))
        against = f", against {number(alone)} when run to failure" * bool(plan.age < np.inf and 0 < alone < np.inf)
        words.insert(0, f"A unit is down for {number(planned)} hours per {money.period}{against}.")
    if np.isnan(plan.saving):
        horizon = comparison_horizon(decision)
        alone, planned = (horizon_cost(decision.model, decision.costs, age, horizon, at) for age in (np.inf, plan.age))
        course = "grows without limit" if plan.run_to_failure_rate else "dies away"
        words.append(
            f"Left alone, a unit's cost {course} with age: "
            f"over its first {money.age(horizon, 3)} it comes to {money.amount(alone)}"
        )
        words[-1] += f", against {money.amount(planned)} under the plan." if plan.age < np.inf else "."
        words += ["The plan ends that time with a younger unit, and pays off later."] * bool(planned > alone)
    if today := decision.study.settings.current_interval:
        rate = cost_rate(decision.model, decision.costs, today, at, decision.terms.formula)
        words.append(f"Today's interval costs {money.rate(rate)}, and this is {_less(1 - plan.cost_rate / rate)}.")
    return lead + " ".join(words)


def _hours_down(decision: Decision, age: float, at: Conditions, money: Money) -> float:
    return money.factor * downtime_rate(decision.model, decision.costs, age, at, decision.terms.formula)


def _taken_as_constant(decision: Decision) -> bool:
    """Then "never" follows from the form, and the draws say nothing of how sure it is."""
    return all(isinstance(form, ConstantRate) for form in decision.model.modes.values())


def comparison_horizon(decision: Decision) -> float:
    model = decision.model
    default = model.oldest_age if decision.fitted else 2 * model.median_time_to_failure(decision.levels[0].at)
    return decision.study.settings.comparison_horizon or default


def _less(saving: float) -> str:
    return f"{percent(abs(saving))} {'less' if saving >= 0 else 'more'}"


def _why_never(decision: Decision, answer: Answer, money: Money) -> str:
    plan = answer.plan
    cost = f" Running to failure costs {money.rate(plan.cost_rate)} for each unit." * bool(0 < plan.cost_rate < np.inf)
    if plan.best_age_seen < np.inf:
        rate = cost_rate(decision.model, decision.costs, plan.best_age_seen, answer.level.at, decision.terms.formula)
        return (
            f"Replacing at {money.age(plan.best_age_seen)} costs {money.rate(rate)} for each unit. The other figures "
            f"follow the curve, and so run to failure. To plan on lasting wear, choose the power law.{cost}"
        )
    if _taken_as_constant(decision):
        return f"The rate is taken as constant, and then replacing buys nothing. That does not rule out wear.{cost}"
    flip = Sensitivity(decision.model, decision.costs, answer.level.at, **decision.options).break_even()
    if not flip:
        return f"An old unit is no worse than a new one in the long run, so replacing it buys nothing.{cost}"
    bound = f"cost under {money.amount(flip)}" if decision.terms.aim == "cost" else f"take under {number(flip)} hours"
    return f"Wear is too mild for these figures: to pay, a planned replacement would have to {bound}.{cost}"


def _figures(decision: Decision, answers: list[Answer], money: Money) -> list[Figure]:
    ages, costs, chances = [], [], []
    for answer in answers:
        plan, call = answer.plan, f"rc.optimal_replacement(model, costs, {answer.level.at}, **options)"
        whose = f": {answer.level.label}" * (len(answers) > 1)
        note = f"95%: {span(*limits(answer.best_ages)).replace('infinite', 'never')}" if decision.fitted else ""
        note = "at a constant rate" if _taken_as_constant(decision) else note.replace("never to never", "never")
        if (seen := plan.best_age_seen) < np.inf:
            ages.append(Figure(f"Best of the ages seen{whose}", money.age(seen), "", seen, f"{call}.best_age_seen"))
            note = "if the curve holds beyond the ages seen"
        ages.append(Figure(f"Best age{whose}", money.age(plan.age), note, plan.age, f"{call}.age"))
        sure = (
            f"Chance that it beats running to failure: {chance((answer.savings > 0).mean())}"
            if decision.fitted and plan.age < np.inf and not np.isnan(plan.saving)
            else ""
        )
        if decision.terms.aim != "cost":
            down = _hours_down(decision, plan.age, answer.level.at, money)
            code = f"rc.downtime_rate(model, costs, {call}.age, {answer.level.at}, options['formula'])"
            label = f"Hours down per {money.period}{whose}"
            costs.append(Figure(label, number(down), "for each unit", down, f"{money.factor!r} * {code}"))
        elif plan.cost_rate:
            value = plan.cost_rate * money.factor
            costs.append(
                Figure(
                    f"Cost of a unit per {money.period}{whose}",
                    money.amount(value),
                    sure,
                    value,
                    f"{money.factor!r} * {call}.cost_rate",
                )
            )
        risk = failure_chance(decision.model, plan.age, answer.level.at)
        if plan.age < np.inf:
            code = f"rc.failure_chance(model, {call}.age, {answer.level.at})"
            chances.append(Figure(f"Fail before that age{whose}", percent(risk), "of all new units", risk, code))
    return [*ages, *costs, *chances][: 4 if len(answers) != 3 else 3]


def _curves(decision: Decision, answers: list[Answer], money: Money) -> Chart:
    model, costs, formula = decision.model, decision.costs, decision.terms.formula
    by_cost = decision.terms.aim == "cost"
    rate = cost_rate if by_cost else downtime_rate
    finite = [answer.plan.age for answer in answers if answer.plan.age < np.inf]
    today = decision.study.settings.current_interval
    last = max(2.2 * max(finite, default=comparison_horizon(decision)), 1.2 * (today or 0))
    ages = np.geomspace(min(finite, default=last / 2) / 8, last, 48)
    best = [money.factor * rate(model, costs, min(a.plan.age, last), a.level.at, formula) for a in answers]
    colours = level_colours(a.level.label for a in answers) if len(answers) > 1 else {answers[0].level.label: BLUE}
    y_title = money.title("Cost of a unit") if by_cost else f"Hours down per {money.period}"
    plot = Plot(f"Age of planned replacement ({money.unit})", y_title, colours, top=1.9 * max(best))
    plot.shade(max(model.oldest_age, ages[0]), last, views.BEYOND)
    for answer, lowest in zip(answers, best, strict=True):
        label, at = answer.level.label, answer.level.at
        band = (
            limits(rate(decision.fitted.draws, costs, ages, at, formula))
            if decision.fitted and len(answers) < 4
            else ()
        )
        plot.line(label, ages, *(money.factor * values for values in (rate(model, costs, ages, at, formula), *band)))
        if 0 < (never := rate(model, costs, np.inf, at, formula)) < np.inf:
            plot.level(label, money.factor * never, "run to failure")
        if answer.plan.age < np.inf:
            plot.mark(label, answer.plan.age, lowest, money.age(answer.plan.age))
        elif (seen := answer.plan.best_age_seen) < np.inf:
            plot.mark(label, seen, money.factor * rate(model, costs, seen, at, formula), money.age(seen))
        if today:
            plot.mark(label, today, money.factor * rate(model, costs, today, at, formula), "today")
    caption = "The dot is the best age. Bands are 95% intervals." if decision.fitted else "The dot is the best age."
    return plot.chart(f"{'Cost' if by_cost else 'Downtime'} against the age of replacement", caption)


def _table(decision: Decision, answers: list[Answer], money: Money) -> Table:
    model, costs, columns = decision.model, decision.costs, {}
    per_year = decision.ages_per_year
    hours = 24 * (DAYS_IN.get(model.time_unit) or (DAYS_IN["years"] / per_year if per_year else 0))
    for answer in answers:
        plan, at = answer.plan, answer.level.at
        row = {
            f"Best age ({money.unit})": plan.age,
            "Within 1% from": answer.near[0],
            "Within 1% to": answer.near[1],
            money.title("Cost under the plan"): plan.cost_rate * money.factor,
            money.title("Cost of running to failure"): plan.run_to_failure_rate * money.factor,
            "Chance of failing before the best age (%)": 100 * failure_chance(model, plan.age, at),
        }
        if not np.isnan(plan.saving):
            row[money.title("Saving")] = (plan.run_to_failure_rate - plan.cost_rate) * money.factor
        if plan.cost_rate < np.inf:
            parts = money.factor * cost_breakdown(model, costs, plan.age, at, decision.terms.formula)
            row |= {f"Of the plan's cost: {kind}": part for kind, part in parts.items()}
        if decision.fitted and not _taken_as_constant(decision):
            if not np.isnan(plan.saving):
                row["Saving, lower 95% limit"], row["Saving, upper 95% limit"] = money.factor * np.array(
                    limits(answer.savings)
                )
            if plan.age < np.inf:
                row["Chance that the plan beats running to failure (%)"] = 100 * (answer.savings > 0).mean()
            row["Chance that replacing early never pays (%)"] = 100 * np.isinf(answer.best_ages).mean()
        if hours and costs._hours(model, list(model.modes)).any():
            for name, age in (("under the plan", plan.age), ("when run to failure", np.inf)):
                row[f"Unavailable {name} (%)"] = 100 * (1 - availability(model, costs, age, at, hours_per_age=hours))
        columns[answer.level.label] = row
    return Table("The plan for one unit", pd.DataFrame(columns).rename_axis("Quantity").reset_index(), folded=True)
