"""What each candidate model would advise by itself."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.advice.outlook import Outlook
from relcore.analysis.advice.plan import candidate_rates
from relcore.analysis.advice.pricing import FITS
from relcore.analysis.advice.result import own_advice
from relcore.analysis.advice.ruled_out import ruled_out
from relcore.core.errors import MissingDataError
from relcore.core.words import chance, count
from relcore.sections.charts.base import level_colours
from relcore.sections.common import advice_views
from relcore.sections.common.life_views import capital
from relcore.sections.pm_optimization.advised.curves import age_axis, ages_drawn, cost_plot
from relcore.sections.pm_optimization.advised.ratio import at_ratio, python_at_ratio
from relcore.sections.pm_optimization.advised.words import CLOCKS, Classes
from relcore.sections.section import Chart, Section, Table, analysis
from relcore.study.advised import Advised, advises_replacement
from relcore.study.request import Request
from relcore.study.study import Study

QUESTION = "What would each model advise?"

RATIO_WITHOUT_COSTS = 10
MOST_CURVES = 4
"""More hide one another, since the models that fit lie close together."""


@analysis
def candidates(study: Study) -> Section:
    if not advises_replacement(study):
        raise MissingDataError("This plan rests on one model, so there are no others to compare it with.", "any")
    classes = classes_compared(study)
    advised = classes.advised
    label = classes.chosen
    own = classes.advice.candidates.xs(label, level="class")
    python = classes.python if advised.priced else python_at_ratio(advised, RATIO_WITHOUT_COSTS)
    details = [advice_views.choice_in_words(advised)]
    if not advised.priced:
        details.append(f"No costs are entered, so this takes a failure to cost {RATIO_WITHOUT_COSTS} planned jobs.")
    others = study.result(Request(_ruled_out, advised.request, label))
    return Section(
        question=QUESTION,
        verdict=_verdict(classes, label, own),
        details=details,
        charts=[_chart(classes, label, own)],
        cautions=classes.cautions,
        tables=[_weighed(classes, own), *_ruled_out_tables(classes, others)],
        method=[advice_views.METHOD],
        code=f"{python}\nprint(advice.candidates)",
    )


def classes_compared(study: Study) -> Classes:
    advised = Advised(study)
    return Classes(advised, None if advised.priced else at_ratio(advised, RATIO_WITHOUT_COSTS))


def _verdict(classes: Classes, label: Any, own: pd.DataFrame) -> str:
    ages = own.loc[own["weight"] >= min(FITS, own["weight"].max()), "age"]
    money = classes.money
    models = "The one model that fits" if len(ages) == 1 else f"The {count(len(ages), 'model')} that fit"
    lead = f"{models}{classes.where(label)} would"
    planned = ages[np.isfinite(ages)]
    if planned.empty:
        return f"{lead} run to failure."
    when = money.age(planned.min())
    if when != money.age(planned.max()):
        when = money.ages(planned.min(), planned.max(), around=planned.min())
    verdict = f"{lead} replace at {when}."
    if len(planned) < len(ages):
        verdict = f"{lead} not agree: {len(planned)} would replace at {when}, and {len(ages) - len(planned)} never."
    if classes.plans[label].action != "replace":
        return f"{verdict} Weighed together, they do not support a plan."
    return verdict


def _advice_columns(classes: Classes, own: pd.DataFrame) -> dict[str, Any]:
    replaces = np.isfinite(own["age"])
    return {
        "Would replace at": own["age"].map(classes.money.age),
        "Counted from": own["clock"].map(CLOCKS).where(replaces),
        "Saving that it claims (%)": 100 * own["saving"].where(replaces),
    }


def _weighed(classes: Classes, own: pd.DataFrame) -> Table:
    models = [f"{place}. {capital(title)}" for place, title in enumerate(own.index, 1)]
    frame = pd.DataFrame({"Model": models, "Weight": own["weight"].map(chance), **_advice_columns(classes, own)})
    return Table("The models that count", frame.reset_index(drop=True), digits=2)


def _ruled_out(study: Study, assessment: Request[Any], label: Any) -> dict[str, Outlook]:
    return ruled_out(study.result(assessment), label)


def _ruled_out_tables(classes: Classes, outlooks: dict[str, Outlook]) -> list[Table]:
    if not outlooks:
        return []
    decisions = [own_advice(classes.advice, outlook) for outlook in outlooks.values()]
    own = pd.DataFrame(
        {
            "age": [decision.own_ages[0] for decision in decisions],
            "clock": [outlook.clock for outlook in outlooks.values()],
            "saving": [decision.own_savings[0] for decision in decisions],
        }
    )
    frame = pd.DataFrame({"Model": [capital(title) for title in outlooks], **_advice_columns(classes, own)})
    return [Table("The models that the records rule out", frame, "Each has under 1% of the weight.", digits=2)]


def _chart(classes: Classes, label: Any, own: pd.DataFrame) -> Chart:
    """Of the candidates on the class's own clock, since another would need an axis of its own."""
    plan = classes.plans[label]
    places = np.flatnonzero(own["clock"] == plan.clock)[:MOST_CURVES]
    names = [f"Model {place + 1} ({chance(own['weight'].iloc[place])})" for place in places]
    ages = ages_drawn([plan], [plan.age])
    plot = cost_plot(classes, level_colours(names), [plan], ages)
    curves = classes.money.factor * candidate_rates(plan, ages)
    factor = age_axis(classes).factor
    for name, place in zip(names, places, strict=True):
        plot.line(name, factor * ages, curves[place])
        best = own["age"].iloc[place]
        if ages[0] <= best <= ages[-1]:
            plot.dots(name, [factor * best], [np.interp(best, ages, curves[place])])
    return plot.chart("Each model's own curve", "A dot is a model's best age. The table names the models.")
