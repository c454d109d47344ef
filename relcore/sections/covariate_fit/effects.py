"""Which conditions change the failure rate, and by how much."""

from collections.abc import Sequence

import pandas as pd

from relcore.analysis.rate_ratios import RateRatios, rate_ratios
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.words import listing, number, p_value, span
from relcore.nhpp.bootstrap import Bootstrap
from relcore.nhpp.cautions import extrapolation_cautions
from relcore.nhpp.fit import NHPPFit, covariates_in
from relcore.nhpp.lives import LifeEstimate
from relcore.records.fleet import ALL, Fleet
from relcore.sections.charts.rows import forest
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import held_in_words
from relcore.sections.common.fit_views import life_figure, lives_at, model_charts, parameter_table
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.conditions import Level
from relcore.study.fitted import Fitted, full_model
from relcore.study.request import Request
from relcore.study.study import Study

QUESTION = "Which conditions change the failure rate, and by how much?"
MOST_SENTENCES = 6  # The weaker effects are left to the table.
LARGEST_AS_PERCENTAGE = 2  # From here on, "3 times as often" reads better than "200% more often".
HEADINGS = {
    "mode": "Mode",
    "label": "Condition",
    "ratio": "Rate ratio",
    "lower": "Lower",
    "upper": "Upper",
    "pvalue": "Likelihood-ratio p",
    "andersen_gill": "Andersen-Gill ratio",
    "proportionality_p": "Proportionality p",
}


@analysis
def effects(study: Study) -> Section:
    fitted = _model_with_effects(study)
    ratios = study.result(Request(_rate_ratios, fitted.fit_request, fitted.bootstrap_request))
    rows = ratios.table.reset_index()
    strongest = rows.sort_values("z", ascending=False, kind="stable")
    sentences = [_sentence(row) for _, row in strongest.head(MOST_SENTENCES).iterrows()]
    levels = fitted.levels
    lives = {level.label: lives_at(fitted, level.at) for level in levels}
    all_lives = [life for of_level in lives.values() for life in of_level]
    return Section(
        question=QUESTION,
        verdict=_verdict(strongest),
        details=[*sentences, "An effect is an association, not proof of a cause."],
        figures=[_figure(row) for _, row in strongest.head(views.MOST_FIGURES).iterrows()],
        charts=[_forest(study.fleet, rows), *model_charts(fitted, levels)],
        cautions=[*fitted.cautions, *ratios.cautions, *extrapolation_cautions(fitted.fit, all_lives)],
        tables=[
            _effect_table(rows),
            _life_table(levels, lives, fitted.model.time_unit),
            parameter_table(fitted, folded=True),
        ],
        method=[
            *views.model_method(fitted),
            "A covariate multiplies the failure rate at every age by its rate ratio. Its p-value is that of the "
            "likelihood-ratio test of leaving it out. The check of proportionality lets the effect differ before and "
            "after the median age of failure. The Andersen-Gill fit (statsmodels) assumes no form for the curve.",
        ],
        formulas=[r"\lambda_k(t \mid x) = \lambda_k(t)\, e^{\alpha_k \cdot x}", *views.model_formulas(fitted)],
        code=f"{fitted.python}\nratios = rc.rate_ratios(fit, bootstrap).table",
    )


def _model_with_effects(study: Study) -> Fitted:
    """The study's model, or a refusal that says why it has no effect to show."""
    if not study.fleet.covariates:
        raise MissingDataError(
            f"{study.title} holds no conditions. It takes a column that describes each asset, such as its duty or "
            "site, in the log or in a register.",
            "covariates",
        )
    fitted = full_model(study)
    if any(covariates_in(fitted.fit, mode) for mode in fitted.model.modes):
        return fitted
    reasons = " ".join(caution for caution in fitted.fit.cautions if caution not in study.fleet.cautions)
    raise RelcoreError(f"No covariate is in the model. {reasons or 'Choose one above.'}")


def _rate_ratios(study: Study, fit: Request[NHPPFit], bootstrap: Request[Bootstrap]) -> RateRatios:
    return rate_ratios(study.result(fit), study.result(bootstrap))


def _lead(row: pd.Series) -> str:
    subject = "failures come" if row["mode"] == ALL else f"{row['mode']} comes"
    return f"With {row['label']}, {subject}"


def _verdict(strongest: pd.DataFrame) -> str:
    clear = strongest[strongest["clear"]]
    if clear.empty:
        return f"No clear effect of {listing(strongest['covariate'].unique(), last='or')} shows in these failures."
    row = clear.iloc[0]
    return f"{_lead(row)} {number(row['ratio'], 2)} times as often."


def _sentence(row: pd.Series) -> str:
    sentence = f"{_lead(row)} {_how_often(row['ratio'])} (ratio {span(row['lower'], row['upper'])})."
    return sentence if row["clear"] else f"{sentence} That could be chance."


def _how_often(ratio: float) -> str:
    if ratio >= LARGEST_AS_PERCENTAGE:
        return f"{number(ratio, 2)} times as often"
    if ratio > 1:
        return f"{ratio - 1:.0%} more often"
    return f"{1 - ratio:.0%} less often"


def _figure(row: pd.Series) -> Figure:
    note = f"95%: {span(row['lower'], row['upper'])}"
    if pd.notna(row["pvalue"]):
        note += f", {p_value(row['pvalue'])}"
    return Figure(
        label=row["label"] if row["mode"] == ALL else f"{row['mode']}: {row['label']}",
        text=f"× {number(row['ratio'])}",
        note=note,
        value=row["ratio"],
        expression=f"ratios.loc[({row['mode']!r}, {row['term']!r}), 'ratio']",
    )


def _forest(fleet: Fleet, rows: pd.DataFrame) -> Chart:
    colours = views.mode_colours(fleet)
    rows = rows.assign(series=rows["mode"].map(views.mode_name), x=rows["ratio"])
    coloured = rows[rows["mode"].isin(views.drawn_modes(fleet))]
    return forest(
        title="Rate ratios, with 95% intervals",
        rows=coloured if len(coloured) else rows,
        x_title="Rate ratio",
        colours=colours,
        caption="Right of the dashed line, failures come more often. An interval that crosses it could be chance.",
    )


def _effect_table(rows: pd.DataFrame) -> Table:
    named = rows.assign(mode=rows["mode"].map(views.mode_name))
    return Table(
        title="Effects and their checks",
        frame=named[list(HEADINGS)].rename(columns=HEADINGS),
        caption="The Andersen-Gill ratio should be near ours. A small proportionality p says that the effect changes "
        "with age.",
    )


def _life_table(levels: Sequence[Level], lives: dict[str, list[LifeEstimate]], time_unit: str) -> Table:
    """`lives` is keyed by the levels' labels."""
    conditions = {level.label: level.at for level in levels}
    rows = []
    for label, at in conditions.items():
        for life in lives[label]:
            figure = life_figure(life, at, time_unit)
            rows.append(
                {"Conditions": label, "Quantity": figure.label, "Estimate": figure.text, "Interval": figure.note}
            )
    return Table(title="Life under each condition", frame=pd.DataFrame(rows), caption=held_in_words(levels))
