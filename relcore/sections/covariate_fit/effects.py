"""Which conditions change the failure rate, and by how much."""

from collections.abc import Sequence

import pandas as pd

from relcore.analysis.rate_ratios import RateRatios, rate_ratios
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.words import about, listing, quoted
from relcore.ingest.reading import unused_columns
from relcore.nhpp.bootstrap import Bootstrap
from relcore.nhpp.cautions import extrapolation_cautions
from relcore.nhpp.fit import NHPPFit, covariates_in
from relcore.nhpp.lives import LifeEstimate
from relcore.records.fleet import ALL, Fleet
from relcore.sections.charts.rows import forest
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import contrast_caption, contrast_clause, contrasts, held_in_words
from relcore.sections.common.estimates import change_in_words, ratio_note
from relcore.sections.common.fit_views import life_figure, lives_at, model_charts, parameter_table
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.conditions import Level
from relcore.study.fitted import Fitted, covariates_left_out, full_model
from relcore.study.request import Request
from relcore.study.study import Study

QUESTION = "Which conditions change the failure rate, and by how much?"
CAUSE = "A condition that goes with more failures need not be their cause."
MOST_LEFT_OUT = 12  # So many names fill two lines.
HEADINGS = {
    "Likelihood-ratio p": "Test of no effect (p)",
    "Andersen-Gill ratio": "Ratio with no curve assumed",
    "Proportionality p": "Same at every age (p)",
}
COLUMNS = {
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
    rows = _in_words(ratios.table.reset_index(), fitted.fit)
    strongest = rows.sort_values("z", ascending=False, kind="stable")
    figures = [_figure(row) for _, row in strongest.head(views.MOST_FIGURES).iterrows()]
    levels = fitted.levels
    lives = {level.title: lives_at(fitted, level.at) for level in levels}
    all_lives = [life for of_level in lives.values() for life in of_level]
    return Section(
        question=QUESTION,
        verdict=_verdict(strongest),
        details=[CAUSE, *_left_out(study)] if rows["clear"].any() else _left_out(study),
        figures=figures,
        headline=[figure.label for figure, firm in zip(figures, strongest["firm"], strict=False) if firm],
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
            "after the median age of failure. The Andersen-Gill fit assumes no form for the curve.",
        ],
        formulas=[r"\lambda_k(t \mid x) = \lambda_k(t)\, e^{\alpha_k \cdot x}", *views.model_formulas(fitted)],
        code=f"{fitted.python}\nratios = rc.rate_ratios(fit, bootstrap).table",
    )


def _model_with_effects(study: Study) -> Fitted:
    """The study's model, or a refusal that says why it has no effect to show."""
    if not study.fleet.covariates:
        raise MissingDataError(
            f"{study.title} holds no conditions. It takes a column that describes each asset, such as its duty or "
            f"site, in the log or in a register. {' '.join(_left_out(study))}".strip(),
            "covariates",
        )
    fitted = full_model(study)
    if any(covariates_in(fitted.fit, mode) for mode in fitted.model.modes):
        return fitted
    reasons: list[str] = [caution for caution in fitted.fit.cautions if caution not in study.fleet.cautions]
    sentences = ["No condition is in the model.", *_left_out(study), *(reasons or ["Choose one to include."])]
    raise RelcoreError(" ".join(sentences))


def _left_out(study: Study) -> list[str]:
    """Every column of the files that has no role and is not in the model, with the reason."""
    sentences = []
    if left_out := covariates_left_out(study):
        reasons = (f'"{name}" {reason}' for name, reason in left_out.items())
        sentences.append(f"Not in the model: {listing(reasons, MOST_LEFT_OUT)}.")
    if unused := unused_columns(study.reading):
        sentences.append(
            f"Not read as conditions: {quoted(unused, MOST_LEFT_OUT)}. A condition describes an asset, as a number or "
            "in a few levels. Others can be named or grouped on the Data page."
        )
    return sentences


def _rate_ratios(study: Study, fit: Request[NHPPFit], bootstrap: Request[Bootstrap]) -> RateRatios:
    return rate_ratios(study.result(fit), study.result(bootstrap))


def _in_words(rows: pd.DataFrame, fit: NHPPFit) -> pd.DataFrame:
    """Gives each row a `caption`, and a `clause` for a sentence."""
    of_term = {contrast.term: contrast for contrast in contrasts(fit.fleet.windows, fit.covariates)}
    own = rows["term"].map(of_term.get)
    return rows.assign(caption=own.map(contrast_caption), clause=own.map(contrast_clause))


def _verdict(strongest: pd.DataFrame) -> str:
    firm = strongest[strongest["firm"]]
    clear = strongest[strongest["clear"]]
    if len(firm):
        row = firm.iloc[0]
        if row["never_failed"]:
            subject = "No failure has come" if row["mode"] == ALL else f"{row['mode']} has never come"
            return f"{subject} where {row['covariate']} is {row['never_failed']}, and that is more than chance."
        subject = "Failures come" if row["mode"] == ALL else f"{row['mode']} comes"
        return f"{subject} {_how_often(row['ratio'])} {row['clause']}."
    if len(clear):
        row = clear.iloc[0]
        subject = "Failures" if row["mode"] == ALL else row["mode"]
        how = "more" if row["ratio"] > 1 else "less"
        return f"{subject} may come {how} often {row['clause']}, but the evidence is not firm."
    names = listing(strongest["covariate"].unique(), views.MOST_NAMED, last="or")
    return f"No clear effect of {names} shows in these failures."


def _how_often(ratio: float) -> str:
    return change_in_words(ratio, more="more often", less="less often", times="as often")


def _figure(row: pd.Series) -> Figure:
    lead = "" if row["mode"] == ALL else f"{row['mode']}: "
    return Figure(
        label=lead + row["label"],
        caption=row["caption"] + views.for_modes([row["mode"]]),
        text=f"No failures where it is {row['never_failed']}" if row["never_failed"] else _how_often(row["ratio"]),
        note=_one_limit(row) if row["never_failed"] else ratio_note(row["ratio"], row["lower"], row["upper"]),
        value=row["ratio"],
        expression=f"ratios.loc[({row['mode']!r}, {row['term']!r}), 'ratio']",
    )


def _one_limit(row: pd.Series) -> str:
    if row["ratio"] < 1:
        return f"At most {about(row['upper'])} times as often"
    return f"At least {about(row['lower'])} times as often"


def _forest(fleet: Fleet, rows: pd.DataFrame) -> Chart:
    colours = views.mode_colours(fleet)
    rows = rows.assign(series=rows["mode"].map(views.mode_name), x=rows["ratio"], label=rows["caption"])
    coloured = rows[rows["mode"].isin(views.drawn_modes(fleet))]
    return forest(
        title="How each condition changes the failure rate",
        rows=coloured if len(coloured) else rows,
        x_title="Times as often (rate ratio)",
        colours=colours,
        caption="Right of the dashed line, failures come more often. A bar (95% interval) that crosses it could be "
        "chance.",
    )


def _effect_table(rows: pd.DataFrame) -> Table:
    named = rows.assign(mode=rows["mode"].map(views.mode_name))
    return Table(
        title="Effects and their checks",
        frame=named[list(COLUMNS)].rename(columns=COLUMNS),
        caption="The ratio with no curve assumed (Andersen-Gill) should be near ours. A small p in the last column "
        "says "
        "that the effect changes with age.",
        headings=HEADINGS,
    )


def _life_table(levels: Sequence[Level], lives: dict[str, list[LifeEstimate]], time_unit: str) -> Table:
    """`lives` is keyed by the levels' titles."""
    conditions = {level.title: level.at for level in levels}
    rows = []
    for label, at in conditions.items():
        for life in lives[label]:
            figure = life_figure(life, at, time_unit)
            rows.append(
                {"Conditions": label, "Quantity": figure.label, "Estimate": figure.text, "Interval": figure.note}
            )
    return Table(title="Life under each condition", frame=pd.DataFrame(rows), caption=held_in_words(levels))
