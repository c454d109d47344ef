"""Whether a classical distribution would do, and whether repairs differ for reasons not on record."""

import pandas as pd

from relcore.core.words import listing, number, p_value, percent, span
from relcore.maintainability.comparison import (
    THIS_FIT,
    ClassicalComparison,
    HiddenDifferences,
    best_classical_distribution,
    hidden_differences,
)
from relcore.sections.maintainability.curves import repair_rate_chart
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.repair_fit import RepairFit, as_keywords, repair_fit
from relcore.study.study import Study

QUESTION = "Would a simpler model do, and is something hidden?"
VERDICTS = {
    "worse": "This fit does better than every classical distribution, of which the {name} comes closest.",
    "as_good": "A plain {name} fits as well, so it would do.",
    "better": "A plain {name} fits better, so it would do.",
}
NAMES_IN_A_SENTENCE = {
    "Exponential": "exponential",
    "Exponential with a threshold": "exponential with a threshold",
    "Lognormal": "lognormal",
    "Normal": "normal",
    "Weibull": "Weibull",
    "Weibull with a threshold": "Weibull with a threshold",
}
MODEL_COLUMNS = {
    "model": "Model",
    "parameters": "Parameters",
    "log_likelihood": "Log-likelihood",
    "aic": "AIC",
    "bic": "BIC",
    "ks_distance": "Kolmogorov-Smirnov distance",
    "plot_correlation": "Plot correlation",
    "median": "Median",
    "90%": "90% time",
}
SELECTION_COLUMNS = {
    "components": "Processes",
    "log_likelihood": "Log-likelihood",
    "parameters": "Parameters",
    "bic": "BIC",
    "support": "Support (%)",
}
METHOD = [
    "All models use the same rows and the same recording step; the classical ones take no covariates. The "
    "distance is the widest gap to Kaplan-Meier, and the correlation that between the two on Weibull paper.",
    "A frailty variance of 0 lies on a boundary, so its likelihood-ratio p-value is halved. A frailty and a "
    "long-tailed process can stand in for each other, which is why its interval is from the profile.",
]


@analysis
def repair_models(study: Study) -> Section:
    fitted = repair_fit(study)
    classical = fitted.derived(best_classical_distribution)
    name = NAMES_IN_A_SENTENCE[classical.name]
    figures = [
        _gap_figure(classical.table, THIS_FIT, "this fit"),
        _gap_figure(classical.table, classical.name, name),
    ]
    code = [fitted.python, "classical = rc.best_classical_distribution(fit)"]

    hidden_in_words = ""
    frail = fitted.with_frailty()
    if frail.fit.frailty:  # With few repairs, the fit leaves the frailty out.
        hidden = frail.derived(hidden_differences)
        hidden_in_words = _hidden_in_words(fitted, hidden)
        figures.append(_variance_figure(hidden))
        if frail is fitted:
            code.append("frail = fit")
        else:
            code.append(f"frail = rc.fit_maintainability(repairs, {as_keywords(frail.options)})")

    return Section(
        question=QUESTION,
        verdict=VERDICTS[classical.standing].format(name=name),
        details=[_times_in_words(classical, name, fitted.unit), hidden_in_words],
        figures=figures,
        charts=[repair_rate_chart(fitted, classical)],
        tables=[_models_table(classical.table, fitted.unit), _selection_table(fitted)],
        method=METHOD,
        formulas=[r"\text{BIC} = k \ln n - 2 \ln L"],
        code="\n".join(code),
    )


def _times_in_words(classical: ClassicalComparison, name: str, unit: str) -> str:
    simple = classical.table.loc[classical.name]
    own = classical.table.loc[THIS_FIT]
    return (
        f"The {name} puts the typical repair at {number(simple['median'], 2)} and the 90% time at "
        f"{number(simple['90%'], 2)} {unit}; this fit at {number(own['median'], 2)} and {number(own['90%'], 2)}."
    )


def _hidden_in_words(fitted: RepairFit, hidden: HiddenDifferences) -> str:
    subject = "Assets" if fitted.fit.frailty == "shared" else "Repairs"
    evidence = f"(frailty: {p_value(hidden.pvalue)})"
    if not hidden.clear:
        return f"{subject} show no clear hidden differences {evidence}."
    sentences = [f"{subject} differ for reasons that the model does not hold {evidence}."]
    used = {covariate.name for covariate in fitted.fit.covariates}
    unused = [name for name in fitted.study.repairs.covariates if name not in used]
    if unused:
        sentences.append(f"It does not use {listing(unused)}.")
    if not fitted.fit.frailty:
        sentences.append("Try a frailty under “Model”.")
    return " ".join(sentences)


def _gap_figure(models: pd.DataFrame, row: str, name: str) -> Figure:
    distance = models.loc[row, "ks_distance"]
    return Figure(
        label=f"Widest gap to the data: {name}",
        text=percent(distance),
        note="of all repairs",
        value=distance,
        expression=f"classical.table.loc[{row!r}, 'ks_distance']",
    )


def _variance_figure(hidden: HiddenDifferences) -> Figure:
    return Figure(
        label="Frailty variance",
        text=number(hidden.variance, 2),
        note=f"95% profile: {span(hidden.lower, hidden.upper)}",
        value=hidden.variance,
        expression="frail.frailty_test()['variance']",
    )


def _models_table(models: pd.DataFrame, unit: str) -> Table:
    return Table(
        title="The models, best first",
        frame=models.reset_index()[list(MODEL_COLUMNS)].rename(columns=MODEL_COLUMNS),
        caption=f"Times are in {unit}. A lower BIC is better.",
    )


def _selection_table(fitted: RepairFit) -> Table:
    selection = fitted.fit.selection.reset_index()
    selection["support"] = (100 * selection["support"]).round(1)
    return Table("How many processes", selection.rename(columns=SELECTION_COLUMNS), folded=True)
