"""Which conditions change the failure rate, and by how much."""

import numpy as np
import pandas as pd

from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import listing, number, p_value, span
from relcore.nhpp.effects import andersen_gill, effect_tests, proportionality_test
from relcore.records.fleet import ALL
from relcore.sections.charts.rows import forest
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import contrasts, held_in_words
from relcore.sections.nhpp_fit.ageing import parameter_table
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.fitted import Fitted, full_model
from relcore.study.study import Study
from relcore.trend.table import holm

QUESTION = "Which conditions change the failure rate, and by how much?"
MOST_SAID = 6


@analysis
def effects(study: Study) -> Section:
    if not study.fleet.covariates:
        raise MissingDataError(
            f"{study.title} holds no conditions. It takes a column that describes each asset, such as its duty or "
            "site, in the log or in a register.",
            "covariates",
        )
    fitted = full_model(study)
    if not any(own.problem.terms for own in fitted.fit._modes.values()):
        reasons = [caution for caution in fitted.fit.cautions if caution not in study.fleet.cautions]
        raise RelcoreError(" ".join(["No covariate is in the model.", *(reasons or ["Choose one above."])]))
    rows, levels = fitted.remember(("effects", study.settings.interval), lambda: _rows(fitted)), fitted.levels
    strongest = rows.sort_values("z", ascending=False, kind="stable")
    lives = {level.label: views.life_figures(fitted, level) for level in levels}
    return Section(
        QUESTION,
        _verdict(strongest),
        [
            *(_sentence(row) for _, row in strongest.head(MOST_SAID).iterrows()),
            "An effect is an association, not proof of a cause.",
        ],
        [_figure(row) for _, row in strongest.head(4).iterrows()],
        [
            _forest(study, rows),
            *views.mode_curves(fitted, levels),
            views.observed_against_expected(fitted, levels),
            views.lifetime_chart(fitted, levels),
        ],
        [*fitted.cautions, *_doubts(rows), *views.reach_cautions(fitted, [f for each in lives.values() for f in each])],
        [_effect_table(rows), _life_table(lives, held_in_words(levels)), parameter_table(fitted, folded=True)],
        [
            *views.model_method(fitted),
            "A covariate multiplies the failure rate at every age by its rate ratio. Its p-value is that of the "
            "likelihood-ratio test of leaving it out. The check of proportionality lets the effect differ before and "
            "after the median age of failure. The Andersen-Gill fit (statsmodels) assumes no form for the curve.",
        ],
        [r"\lambda_k(t \mid x) = \lambda_k(t)\, e^{\alpha_k \cdot x}", *views.model_formulas(fitted)],
        f"from math import exp\n\n{fitted.python}",
    )


def _rows(fitted: Fitted) -> pd.DataFrame:
    """One for each mode and term, with the effect as a rate ratio over the term's step."""
    fit, bootstrap = fitted.fit, fitted.bootstrap
    tests, steady, free = effect_tests(fit), proportionality_test(fit), andersen_gill(fit)
    tests["adjusted"], steady["adjusted"] = holm(tests["pvalue"].to_numpy()), holm(steady["pvalue"].to_numpy())
    rows = []
    for mode, own in fit._modes.items():
        for contrast in contrasts(fit.fleet.windows, own.problem.columns):
            key, whole = (mode, contrast.term), (mode, contrast.covariate)
            logs = np.array([fit.estimates[key], *bootstrap.intervals.loc[key], free.loc[key, "estimate"]])
            ratios = np.exp((logs * contrast.step).clip(-600, 600))
            rows.append(
                {"mode": mode, **contrast._asdict(), **dict(zip(("x", "lower", "upper", "free"), ratios, strict=True))}
                | {"z": abs(logs[0]) / bootstrap.standard_errors[key], "p": tests.loc[whole, "pvalue"]}
                | {"adjusted": tests.loc[whole, "adjusted"], "steady": steady.loc[whole, "pvalue"]}
                | {"unsteady": steady.loc[whole, "adjusted"] < SIGNIFICANCE}
            )
    table = pd.DataFrame(rows)
    return table.assign(clear=(table["lower"] > 1) | (table["upper"] < 1))


def _what(mode: str) -> str:
    return "failures come" if mode == ALL else f"{mode} comes"


def _verdict(strongest: pd.DataFrame) -> str:
    clear = strongest[strongest["clear"]]
    if clear.empty:
        return f"No clear effect of {listing(strongest['covariate'].unique(), last='or')} shows in these failures."
    row = clear.iloc[0]
    return f"With {row['label']}, {_what(row['mode'])} {number(row['x'], 2)} times as often."


def _sentence(row: pd.Series) -> str:
    change = f"{abs(row['x'] - 1):.0%} {'more' if row['x'] > 1 else 'less'} often"
    change = change if row["x"] < 2 else f"{number(row['x'], 2)} times as often"
    doubt = "" if row["clear"] else " That could be chance."
    return f"With {row['label']}, {_what(row['mode'])} {change} (ratio {span(row['lower'], row['upper'])}).{doubt}"


def _figure(row: pd.Series) -> Figure:
    label = row["label"] if row["mode"] == ALL else f"{row['mode']}: {row['label']}"
    note = f"95%: {span(row['lower'], row['upper'])}" + ("" if np.isnan(row["p"]) else f", {p_value(row['p'])}")
    expression = f"exp({row['step']!r} * fit.estimates[{row['mode']!r}, {row['term']!r}])"
    return Figure(label, f"× {number(row['x'])}", note, row["x"], expression)


def _doubts(rows: pd.DataFrame) -> list[str]:
    def named(chosen: pd.Series) -> str:
        pairs = rows.loc[chosen, ["covariate", "mode"]].drop_duplicates().to_numpy()
        return listing(name if mode == ALL else f"{name} on {mode}" for name, mode in pairs)

    doubts = {
        "The effect of {} changes with age, so one ratio is only an average. Fit those groups apart.": rows["unsteady"],
        "With no form assumed, the effect of {} lies outside its interval here. Try another form of curve.": (
            (rows["free"] < rows["lower"]) | (rows["free"] > rows["upper"])
        ),
        "Among this many tests, an effect as clear as that of {} may well turn up by chance.": (
            rows["clear"] & (rows["adjusted"] >= SIGNIFICANCE) & (rows["adjusted"] > rows["p"])
        ),
    }
    return [doubt.format(named(chosen)) for doubt, chosen in doubts.items() if chosen.any()]


def _forest(study: Study, rows: pd.DataFrame) -> Chart:
    colours = views.mode_colours(study.fleet)
    rows = rows.assign(series=rows["mode"].map(views.mode_name))[["label", "series", "x", "lower", "upper"]]
    drawn = rows[rows["series"].isin(list(colours))]
    caption = "Right of the dashed line, failures come more often. An interval that crosses it could be chance."
    return forest(
        "Rate ratios, with 95% intervals", drawn if len(drawn) else rows, "Rate ratio", colours, caption=caption
    )


def _effect_table(rows: pd.DataFrame) -> Table:
    names = {
        "mode": "Mode",
        "label": "Condition",
        "x": "Rate ratio",
        "lower": "Lower",
        "upper": "Upper",
        "p": "Likelihood-ratio p",
        "free": "Andersen-Gill ratio",
        "steady": "Proportionality p",
    }
    frame = rows.assign(mode=rows["mode"].map(views.mode_name))[list(names)].rename(columns=names)
    caption = (
        "The Andersen-Gill ratio should be near ours. A small proportionality p says that the effect changes with age."
    )
    return Table("Effects and their checks", frame, caption)


def _life_table(lives: dict[str, list[Figure]], held: str) -> Table:
    rows = [
        {"Conditions": label, "Quantity": life.label, "Estimate": life.text, "Interval": life.note}
        for label, figures in lives.items()
        for life in figures
    ]
    return Table("Life under each condition", pd.DataFrame(rows), held)
