"""Which conditions go with longer repairs, and two sets of them side by side."""

import numpy as np
import pandas as pd

from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import listing, number, percent, span
from relcore.maintainability.model import RepairModel
from relcore.records.covariates import outside_range
from relcore.sections.charts.base import BLUE, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.charts.rows import forest
from relcore.sections.common.contrasts import Contrast, conditions_in_words, contrasts
from relcore.sections.maintainability import repair_times as times
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.conditions import chosen_conditions
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study
from relcore.trend.table import holm

QUESTION = "Which conditions go with longer repairs?"
SIDE_BY_SIDE = "How do two sets of conditions compare?"
MOST_SAID = 6


@analysis
def repair_effects(study: Study) -> Section:
    fitted = _with_covariates(study)
    if not fitted.fit._problem.columns:
        raise RelcoreError("The model has strata but no covariate. Compare their levels side by side, below.")
    rows = fitted.remember("effects", lambda: _rows(fitted))
    strongest = rows.sort_values("z", ascending=False, kind="stable")
    clear = strongest[strongest["clear"]]
    unsteady = rows["covariate"][rows["unsteady"]].unique()
    names = {"label": "Condition", "x": "Ratio of typical times", "lower": "Lower", "upper": "Upper"}
    names |= {"rate": "Ratio of repair rates", "p": "Likelihood-ratio p", "steady": "Proportionality p"}
    caption = "Right of the dashed line, repairs take longer. An interval that crosses it could be chance."
    return Section(
        QUESTION,
        _sentence(clear.iloc[0]) + "."
        if len(clear)
        else f"No clear effect of {listing(rows['covariate'].unique(), last='or')} shows in these repairs.",
        [
            *(
                f"{_sentence(row)} (ratio {span(row['lower'], row['upper'])})."
                + " That could be chance." * (not row["clear"])
                for _, row in strongest.head(MOST_SAID).iterrows()
            ),
            "An effect is an association, not proof of a cause: hard jobs draw more crews.",
        ],
        [
            Figure(
                row["label"], f"× {number(row['x'])}", f"95%: {span(row['lower'], row['upper'])}", row["x"], row["code"]
            )
            for _, row in strongest.head(4).iterrows()
        ],
        [
            forest(
                "The typical repair time, as a ratio", rows, "Ratio of median times", {"Ratio": BLUE}, caption=caption
            )
        ],
        [
            f"The effect of {listing(unsteady)} differs between short and long repairs, so one ratio is only an "
            "average. Give each of its levels its own baseline, under “Model”."
        ]
        * bool(len(unsteady)),
        [Table("Effects and their checks", rows[list(names)].rename(columns=names), folded=True)],
        [
            *times.method(fitted),
            "A covariate multiplies the repair rate at every time. The ratio of median times is taken with the other "
            "conditions at their usual values. The check of proportionality lets the effect differ before and after "
            "the median duration.",
        ],
        times.FORMULAS,
        fitted.python,
    )


@analysis
def side_by_side(study: Study) -> Section:
    fitted = _with_covariates(study)
    fit, (first, second), drawn = fitted.fit, fitted.conditions(), times.drawn_times(fitted)
    differing = [name for name in first if first[name] != second[name]] or list(first)
    sets = {
        f"{side}: {conditions_in_words({n: at[n] for n in differing})}": at
        for side, at in zip("AB", (first, second), strict=True)
    }
    figures = {label: times.time_figures(fitted, at, repr(at)) for label, at in sets.items()}
    plot = Plot(times.time_title(fitted), "Repairs done", level_colours(sets), share=True, log_x=True)
    for label, at in sets.items():
        band = fit.interval(lambda model, at=at: model.probability(drawn, at), share=True)  # type: ignore[misc]
        plot.line(label, drawn, fit.probability(drawn, at), *band)
    (a, _, a_meets, _), (b, _, b_meets, _) = figures.values()
    table = pd.DataFrame({label: {f.label: f"{f.text} ({f.note})" for f in own} for label, own in figures.items()})
    return Section(
        SIDE_BY_SIDE,
        f"A typical repair takes {times.time_in_words(fitted, a.value, 2)} under A, and "
        f"{times.time_in_words(fitted, b.value, 2)} under B.",
        [
            " ".join(f"{label}." for label in sets),
            f"The deadline is met by {a_meets.text} of repairs under A, and {b_meets.text} under B.",
        ],
        [
            Figure(f"{side}: {f.label}", f.text, f.note, f.value, f.expression)
            for side, f in zip("ABAB", (a, b, a_meets, b_meets), strict=True)
        ],
        [plot.chart("The share of repairs done, under each set of conditions", "Bands are 95% intervals.")],
        [caution for at in (first, second) for caution in outside_range(fit.covariates, at)],
        [Table("Side by side", table.rename_axis("Quantity").reset_index(), folded=True)],
        times.method(fitted),
        code=fitted.python,
    )


def _with_covariates(study: Study) -> RepairFit:
    if not study.repairs.covariates:
        raise MissingDataError(
            f"{study.title} holds no conditions. It takes a column that describes each repair, such as its shift.",
            "repairs",
        )
    fitted = repair_fit(study)
    if not fitted.fit.covariates:
        raise RelcoreError("No covariate is in the model. Choose one at the top; a caution says why any was left out.")
    return fitted


def _rows(fitted: RepairFit) -> pd.DataFrame:
    fit, table = fitted.fit, fitted.fit.repairs.table
    tests, steady = fit.effect_tests(), fit.proportionality_test()
    steady["adjusted"] = holm(steady["pvalue"].to_numpy())
    usual, covariates = chosen_conditions(table, fit.covariates, {}), {c.name: c for c in fit.covariates}

    def row(contrast: Contrast) -> dict[str, object]:
        name, covariate = contrast.covariate, covariates[contrast.covariate]
        values: tuple[float | str, float | str]
        if covariate.levels:
            values = covariate.levels[0], covariate.levels[1 + covariate.terms.index(contrast.term)]
        else:
            start = min(usual[name], covariate.highest - contrast.step)
            values = start, start + contrast.step
        before, after = (usual | {name: value} for value in values)

        def ratio(model: RepairModel) -> float:
            return model.median(after) / model.median(before)

        lower, upper = fit.interval(ratio)
        return {
            **contrast._asdict(),
            "x": ratio(fit.model),
            "lower": float(lower),
            "upper": float(upper),
            "series": "Ratio",
            "rate": np.exp(fit.model.effects[contrast.term] * contrast.step),
            "p": tests.loc[name, "pvalue"],
            "steady": steady.loc[name, "pvalue"],
            "unsteady": steady.loc[name, "adjusted"] < SIGNIFICANCE,
            "code": f"model.median({after}) / model.median({before})",
        }

    rows = pd.DataFrame(map(row, contrasts(table, fit._problem.columns)))
    strength = np.abs(np.log(rows["x"])) / np.log(rows["upper"] / rows["lower"])
    return rows.assign(z=strength, clear=(rows["lower"] > 1) | (rows["upper"] < 1))


def _sentence(row: pd.Series) -> str:
    change = f"about {percent(abs(row['x'] - 1))} {'longer' if row['x'] > 1 else 'less time'}"
    return f"With {row['label']}, repairs take {change if row['x'] < 2 else number(row['x'], 2) + ' times as long'}"
