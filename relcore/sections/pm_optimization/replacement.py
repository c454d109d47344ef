"""When to replace, level by level."""

import numpy as np

from relcore.core.arrays import Array
from relcore.core.words import chance, number, percent, span
from relcore.nhpp.bootstrap import limits
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.outcomes import cost_rate, downtime_rate, failure_chance, horizon_cost
from relcore.policy.sensitivity import Sensitivity
from relcore.records.covariates import Conditions
from relcore.records.fleet import arrays_of
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import held_in_words
from relcore.sections.common.money import (
    PLACEHOLDERS,
    Money,
    basis_in_words,
    costs_in_words,
    placeholder_cautions,
    source_of,
)
from relcore.sections.pm_optimization.plan_views import (
    Answer,
    comparison_horizon,
    plan_curves,
    plan_table,
    taken_as_constant,
)
from relcore.sections.section import Figure, Section, analysis
from relcore.study.conditions import Level
from relcore.study.decision import Decision, decision_of
from relcore.study.study import Study

QUESTION = "When should we replace, and what if costs change?"
FAR = 5  # times the oldest age seen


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
        [plan_curves(decision, answers, money)],
        [*cautions, *(views.decision_cautions(fitted) if fitted else ())],
        [plan_table(decision, answers, money)],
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
    spans = views.young_and_old(fleet), np.quantile(arrays_of(fleet).age, [0.1, 0.5])  # A curve may rise and level off.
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
    if taken_as_constant(decision):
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
        note = "at a constant rate" if taken_as_constant(decision) else note.replace("never to never", "never")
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
