"""Which conditions go with longer repairs, and two sets of them side by side."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from relcore.analysis.covariate_choice import default_covariates
from relcore.core.cautions import Caution, Severity
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.words import listing
from relcore.maintainability.effects import time_ratios
from relcore.maintainability.summary import repair_summary
from relcore.records.covariates import outside_range
from relcore.records.scales import Scale
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.rows import forest
from relcore.sections.common.contrasts import (
    conditions_in_words,
    contrast_caption,
    contrast_clause,
    contrasts,
    where_in_words,
)
from relcore.sections.common.estimates import change_in_words, ratio_note
from relcore.sections.maintainability.curves import conditions_chart
from relcore.sections.maintainability.wording import (
    FORMULAS,
    TimeFigures,
    method,
    repair_scale,
    time_figures,
)
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "Which conditions go with longer repairs?"
SIDE_BY_SIDE = "How do two sets of conditions compare?"
MOST_FIGURES = 4  # They fill one row.
NEVER_SEEN = "These records cannot tell, since no repair was made under such conditions."
CAUSE = "A condition that goes with longer repairs need not be their cause: hard jobs draw more crews."
HEADINGS = {"Likelihood-ratio p": "Test of no effect (p)", "Proportionality p": "Same for short and long (p)"}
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
        raise RelcoreError("Each group has its own curve here, so there is no ratio. Compare them side by side.")
    changes = contrasts(fitted.fit.repairs.table, covariates)
    numeric = {covariate.name for covariate in covariates if not covariate.levels}
    steps = {change.covariate: change.step for change in changes if change.covariate in numeric}
    ratios = fitted.derived(time_ratios, steps).assign(
        label=pd.Series({change.term: change.label for change in changes}),
        caption=pd.Series({change.term: contrast_caption(change) for change in changes}),
        clause=pd.Series({change.term: contrast_clause(change) for change in changes}),
    )
    strongest = ratios.sort_values("strength", ascending=False, kind="stable")
    table = ratios[list(COLUMNS)].rename(columns=COLUMNS).reset_index(drop=True)
    return Section(
        question=QUESTION,
        verdict=_verdict(ratios, strongest),
        details=[CAUSE] if ratios["clear"].any() else [],
        headline=strongest.loc[strongest["clear"], "label"].tolist(),
        figures=[_ratio_figure(term, row) for term, row in strongest.head(MOST_FIGURES).iterrows()],
        charts=[_ratio_chart(ratios)],
        cautions=_proportionality_cautions(ratios),
        tables=[Table("Effects and their checks", table, folded=True, headings=HEADINGS)],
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
    scale = repair_scale(min(fitted.model.median(first), fitted.model.median(second)), fitted.unit)
    a = _side(fitted, letter="A", conditions=first, named=named, scale=scale)
    b = _side(fitted, letter="B", conditions=second, named=named, scale=scale)
    unseen = [*outside_range(fitted.fit.covariates, first), *outside_range(fitted.fit.covariates, second)]
    return Section(
        question=SIDE_BY_SIDE,
        verdict=NEVER_SEEN if unseen else _comparison(a, b, differing),
        details=[f"{a.label}. {b.label}."],
        headline=[] if unseen else None,
        figures=[
            a.lettered(a.figures.median),
            b.lettered(b.figures.median),
            a.lettered(a.figures.within_deadline),
            b.lettered(b.figures.within_deadline),
        ],
        charts=[conditions_chart(fitted, {a.label: a.conditions, b.label: b.conditions})],
        cautions=unseen,
        tables=[_sides_table([a, b])],
        method=method(fitted),
        code=f"{fitted.python}\n{a.code}\n{b.code}",
    )


def _comparison(a: _Side, b: _Side, differing: list[str]) -> str:
    def where(side: _Side) -> str:
        if len(differing) != 1:
            return f"under {side.letter}"
        return where_in_words({name: side.conditions[name] for name in differing})

    return f"A typical repair takes {a.figures.median.text} {where(a)}, and {b.figures.median.text} {where(b)}."


def _fit_with_covariates(study: Study) -> RepairFit:
    if not study.repairs.covariates:
        raise MissingDataError(
            f"{study.title} holds no conditions. It takes a column that describes each repair, such as its shift.",
            "repairs",
        )
    fitted = repair_fit(study)
    if not fitted.fit.covariates:
        reasons = [f'"{name}" {why}' for name, why in default_covariates(study.repairs).passed_over.items()]
        left_out = f" Left out by default: {listing(reasons)}." if reasons else ""
        raise RelcoreError(f"No condition is in the model.{left_out} Choose one to include.")
    return fitted


def _verdict(ratios: pd.DataFrame, strongest: pd.DataFrame) -> str:
    clear = strongest[strongest["clear"]]
    if clear.empty:
        return (
            f"No clear effect of {listing(ratios['covariate'].unique(), MOST_FIGURES, last='or')} shows in these "
            "repairs."
        )
    row = clear.iloc[0]
    return f"Repairs take {_how_long(row['ratio'])} {row['clause']}."


def _how_long(ratio: float) -> str:
    return change_in_words(ratio, more="longer", less="less time", times="as long")


def _ratio_figure(term: str, row: pd.Series) -> Figure:
    return Figure(
        label=row["label"],
        caption=row["caption"],
        text=_how_long(row["ratio"]),
        note=ratio_note(row["ratio"], row["lower"], row["upper"]),
        value=row["ratio"],
        expression=f"ratios.loc[{term!r}, 'ratio']",
    )


def _ratio_chart(ratios: pd.DataFrame) -> Chart:
    return forest(
        title="How each condition changes the typical repair time",
        rows=ratios.assign(x=ratios["ratio"], series="Ratio", label=ratios["caption"]).reset_index(drop=True),
        x_title="Times as long",
        colours={"Ratio": BLUE},
        caption="Right of the dashed line, repairs take longer. A bar (95% interval) that crosses it could be chance.",
    )


def _proportionality_cautions(ratios: pd.DataFrame) -> tuple[Caution, ...]:
    varying = ratios.loc[ratios["varies"], "covariate"].unique()
    if not len(varying):
        return ()
    text = (
        f"The effect of {listing(varying)} differs between short and long repairs, so one ratio is only an "
        "average. Give each of its levels its own curve (strata) in the model."
    )
    return (Caution(text, "not_proportional", Severity.WORTH_KNOWING),)


def _side(fitted: RepairFit, *, letter: str, conditions: dict[str, Any], named: list[str], scale: Scale) -> _Side:
    """`named` are the covariates that its label speaks of."""
    summary = repair_summary(fitted.fit, conditions, deadline=fitted.deadline)
    variable = f"under_{letter.lower()}"
    return _Side(
        letter=letter,
        label=f"{letter}: {conditions_in_words({name: conditions[name] for name in named})}",
        conditions=conditions,
        figures=time_figures(summary, fitted.unit, variable, scale),
        code=f"{variable} = rc.repair_summary(fit, {conditions!r}, deadline={summary.deadline!r})",
    )


def _sides_table(sides: list[_Side]) -> Table:
    columns = {}
    for side in sides:
        columns[side.label] = {figure.label: f"{figure.text} ({figure.note})" for figure in side.figures.as_list()}
    return Table("Side by side", pd.DataFrame(columns).rename_axis("Quantity").reset_index(), folded=True)
