"""Which conditions go with longer repairs, and two sets of them side by side."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.words import listing, number, percent, span
from relcore.maintainability.effects import time_ratios
from relcore.maintainability.summary import repair_summary
from relcore.records.covariates import outside_range
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.rows import forest
from relcore.sections.common.contrasts import conditions_in_words, contrasts
from relcore.sections.maintainability.curves import conditions_chart
from relcore.sections.maintainability.wording import FORMULAS, TimeFigures, method, time_figures, time_in_words
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "Which conditions go with longer repairs?"
SIDE_BY_SIDE = "How do two sets of conditions compare?"
MOST_SENTENCES = 6  # The table holds the rest.
MOST_FIGURES = 4  # They fill one row.
SAID_AS_MULTIPLE = 2  # From here on, "3 times as long" reads better than "200% longer".
COLUMNS = {
    "label": "Condition",
    "ratio": "Ratio of typical times",
    "lower": "Lower",
    "upper": "Upper",
    "rate_ratio": "Ratio of repair rates",
    "pvalue": "Likelihood-ratio p",
    "proportionality_pvalue": "Proportionality p",
}


@analysis
def repair_effects(study: Study) -> Section:
    fitted = _fit_with_covariates(study)
    covariates = fitted.model.covariates
    if not covariates:
        raise RelcoreError("The model has strata but no covariate. Compare their levels side by side, below.")
    changes = contrasts(fitted.fit.repairs.table, covariates)
    numeric = {covariate.name for covariate in covariates if not covariate.levels}
    steps = {change.covariate: change.step for change in changes if change.covariate in numeric}
    labels = pd.Series({change.term: change.label for change in changes})
    ratios = fitted.derived(time_ratios, steps).assign(label=labels)
    strongest = ratios.sort_values("strength", ascending=False, kind="stable")
    table = ratios[list(COLUMNS)].rename(columns=COLUMNS).reset_index(drop=True)
    return Section(
        question=QUESTION,
        verdict=_verdict(ratios, strongest),
        details=[
            *(_detail(row) for _, row in strongest.head(MOST_SENTENCES).iterrows()),
            "An effect is an association, not proof of a cause: hard jobs draw more crews.",
        ],
        figures=[_ratio_figure(term, row) for term, row in strongest.head(MOST_FIGURES).iterrows()],
        charts=[_ratio_chart(ratios)],
        cautions=_proportionality_cautions(ratios),
        tables=[Table("Effects and their checks", table, folded=True)],
        method=[
            *method(fitted),
            "A covariate multiplies the repair rate at every time. The ratio of median times is taken with the other "
            "conditions at their usual values. The check of proportionality lets the effect differ before and after "
            "the median duration.",
        ],
        formulas=FORMULAS,
        code=f"{fitted.python}\nratios = rc.time_ratios(fit, steps={steps!r})",
    )


@dataclass(frozen=True)
class _Side:
    """One of the two sets of conditions, with its figures and the line of Python that gives them."""

    letter: str
    label: str
    conditions: dict[str, Any]
    figures: TimeFigures
    code: str

    def lettered(self, figure: Figure) -> Figure:
        return replace(figure, label=f"{self.letter}: {figure.label}", caption=f"{self.letter}: {figure.caption}")


@analysis
def side_by_side(study: Study) -> Section:
    fitted = _fit_with_covariates(study)
    first, second = fitted.conditions()
    differing = [name for name in first if first[name] != second[name]]
    named = differing or list(first)
    a = _side(fitted, letter="A", conditions=first, named=named)
    b = _side(fitted, letter="B", conditions=second, named=named)
    return Section(
        question=SIDE_BY_SIDE,
        verdict=(
            f"A typical repair takes {time_in_words(a.figures.median.value, fitted.unit, digits=2)} under A, and "
            f"{time_in_words(b.figures.median.value, fitted.unit, digits=2)} under B."
        ),
        details=[
            f"{a.label}. {b.label}.",
            f"The deadline is met by {a.figures.within_deadline.text} of repairs under A, and "
            f"{b.figures.within_deadline.text} under B.",
        ],
        figures=[
            a.lettered(a.figures.median),
            b.lettered(b.figures.median),
            a.lettered(a.figures.within_deadline),
            b.lettered(b.figures.within_deadline),
        ],
        charts=[conditions_chart(fitted, {a.label: a.conditions, b.label: b.conditions})],
        cautions=[*outside_range(fitted.fit.covariates, first), *outside_range(fitted.fit.covariates, second)],
        tables=[_sides_table([a, b])],
        method=method(fitted),
        code=f"{fitted.python}\n{a.code}\n{b.code}",
    )


def _fit_with_covariates(study: Study) -> RepairFit:
    if not study.repairs.covariates:
        raise MissingDataError(
            f"{study.title} holds no conditions. It takes a column that describes each repair, such as its shift.",
            "repairs",
        )
    fitted = repair_fit(study)
    if not fitted.fit.covariates:
        raise RelcoreError("No covariate is in the model. Choose one at the top; a caution says why any was left out.")
    return fitted


def _verdict(ratios: pd.DataFrame, strongest: pd.DataFrame) -> str:
    clear = strongest[strongest["clear"]]
    if clear.empty:
        return f"No clear effect of {listing(ratios['covariate'].unique(), last='or')} shows in these repairs."
    return f"{_effect_in_words(clear.iloc[0])}."


def _effect_in_words(row: pd.Series) -> str:
    ratio = row["ratio"]
    if ratio <= 1:
        change = f"about {percent(1 - ratio)} less time"
    elif ratio < SAID_AS_MULTIPLE:
        change = f"about {percent(ratio - 1)} longer"
    else:
        change = f"{number(ratio, 2)} times as long"
    return f"With {row['label']}, repairs take {change}"


def _detail(row: pd.Series) -> str:
    sentence = f"{_effect_in_words(row)} (ratio {span(row['lower'], row['upper'])})."
    return sentence if row["clear"] else f"{sentence} That could be chance."


def _ratio_figure(term: str, row: pd.Series) -> Figure:
    return Figure(
        label=row["label"],
        text=f"× {number(row['ratio'])}",
        note=f"95%: {span(row['lower'], row['upper'])}",
        value=row["ratio"],
        expression=f"ratios.loc[{term!r}, 'ratio']",
    )


def _ratio_chart(ratios: pd.DataFrame) -> Chart:
    return forest(
        title="The typical repair time, as a ratio",
        rows=ratios.assign(x=ratios["ratio"], series="Ratio").reset_index(drop=True),
        x_title="Ratio of median times",
        colours={"Ratio": BLUE},
        caption="Right of the dashed line, repairs take longer. An interval that crosses it could be chance.",
    )


def _proportionality_cautions(ratios: pd.DataFrame) -> tuple[Caution, ...]:
    varying = ratios.loc[ratios["varies"], "covariate"].unique()
    if not len(varying):
        return ()
    text = (
        f"The effect of {listing(varying)} differs between short and long repairs, so one ratio is only an "
        "average. Give each of its levels its own baseline, under “Model”."
    )
    return (Caution(text, "not_proportional", Severity.WORTH_KNOWING),)


def _side(fitted: RepairFit, *, letter: str, conditions: dict[str, Any], named: list[str]) -> _Side:
    """`named` are the covariates that its label speaks of."""
    summary = repair_summary(fitted.fit, conditions, deadline=fitted.deadline)
    variable = f"under_{letter.lower()}"
    return _Side(
        letter=letter,
        label=f"{letter}: {conditions_in_words({name: conditions[name] for name in named})}",
        conditions=conditions,
        figures=time_figures(summary, fitted.unit, variable),
        code=f"{variable} = rc.repair_summary(fit, {conditions!r}, deadline={summary.deadline!r})",
    )


def _sides_table(sides: list[_Side]) -> Table:
    columns = {}
    for side in sides:
        columns[side.label] = {figure.label: f"{figure.text} ({figure.note})" for figure in side.figures.as_list()}
    return Table("Side by side", pd.DataFrame(columns).rename_axis("Quantity").reset_index(), folded=True)
