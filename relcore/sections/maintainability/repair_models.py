"""Whether a classical distribution would do, and whether repairs differ for reasons not on record."""

import numpy as np

from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import listing, number, p_value, percent, span
from relcore.maintainability.distributions import FIT, Rival, ranking, rivals
from relcore.records.units import one
from relcore.sections.charts.base import BLUE, MODE_COLOURS
from relcore.sections.charts.plot import Plot
from relcore.sections.maintainability import repair_times as times
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "Would a simpler model do, and is something hidden?"
AS_GOOD = 2  # in BIC
COLUMNS = {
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


@analysis
def repair_models(study: Study) -> Section:
    fitted = repair_fit(study)
    fit, others = fitted.fit, fitted.remember("rivals", lambda: rivals(fitted.fit))
    table = fitted.remember("ranking", lambda: ranking(fit, others))
    best = next(rival for name in table.index for rival in others if rival.name == name)
    lead, name = (
        table.loc[best.name, "bic"] - table.loc[FIT, "bic"],
        best.name.replace("Expo", "expo").replace("Logn", "logn").replace("Norm", "norm"),
    )
    if lead > AS_GOOD:
        verdict = f"This fit does better than every classical distribution, of which the {name} comes closest."
    else:
        verdict = f"A plain {name} fits {'better' if lead < -AS_GOOD else 'as well'}, so it would do."
    ranked = "rc.compare_repair_models(fit)"
    figures = [
        Figure(
            "Widest gap to the data" + whose,
            percent(table.loc[row, "ks_distance"]),
            "of all repairs",
            table.loc[row, "ks_distance"],
            f"{ranked}.loc[{row!r}, 'ks_distance']",
        )
        for whose, row in ((": this fit", FIT), (f": {name}", best.name))
    ]
    frail = fitted if fit.frailty else fitted.varied(frailty="individual")
    hidden, code = [], fitted.python
    if frail.fit.frailty:
        test = frail.remember("frailty test", frail.fit.frailty_test)
        whose = "Assets" if frail.fit.frailty == "shared" else "Repairs"
        said = (
            "differ for reasons that the model does not hold"
            if test["pvalue"] < SIGNIFICANCE
            else "show no clear hidden differences"
        )
        hidden = [f"{whose} {said} (frailty: {p_value(test['pvalue'])})."]
        unused = [name for name in study.repairs.covariates if name not in [c.name for c in fit.covariates]]
        hidden += [f"It does not use {listing(unused)}."] * bool(test["pvalue"] < SIGNIFICANCE and unused)
        hidden += ["Try a frailty under “Model”."] * bool(test["pvalue"] < SIGNIFICANCE and not fit.frailty)
        note = f"95% profile: {span(test['lower'], test['upper'])}"
        figures.append(
            Figure(
                "Frailty variance",
                number(test["variance"], 2),
                note,
                test["variance"],
                "frail.frailty_test()['variance']",
            )
        )
        code += f"\nfrail = {'fit' if frail is fitted else f'rc.fit_maintainability(repairs, **{frail.options})'}"
    medians = table.loc[[best.name, FIT], ["median", "90%"]].map(lambda time: number(time, 2)).to_numpy()
    selection = fit.selection.reset_index().assign(support=lambda tried: (100 * tried["support"]).round(1))
    selection.columns = ["Processes", "Log-likelihood", "Parameters", "BIC", "Support (%)"]
    return Section(
        QUESTION,
        verdict,
        [
            f"The {name} puts the typical repair at {medians[0, 0]} and the 90% time at {medians[0, 1]} {fitted.unit}; "
            f"this fit at {medians[1, 0]} and {medians[1, 1]}.",
            " ".join(hidden),
        ],
        figures,
        [_rates(fitted, best)],
        [],
        [
            Table(
                "The models, best first",
                table.reset_index()[list(COLUMNS)].rename(columns=COLUMNS),
                f"Times are in {fitted.unit}. A lower BIC is better.",
            ),
            Table("How many processes", selection, folded=True),
        ],
        [
            "All models use the same rows and the same recording step; the classical ones take no covariates. The "
            "distance is the widest gap to Kaplan-Meier, and the correlation that between the two on Weibull paper.",
            "A frailty variance of 0 lies on a boundary, so its likelihood-ratio p-value is halved. A frailty and a "
            "long-tailed process can stand in for each other, which is why its interval is from the profile.",
        ],
        [r"\text{BIC} = k \ln n - 2 \ln L"],
        code,
    )


def _rates(fitted: RepairFit, best: Rival) -> Chart:
    fit, drawn = fitted.fit, times.drawn_times(fitted, 160)
    ours, theirs = fit.model.repair_rate(drawn, fit.mix), best.repair_rate(drawn)
    bulk = (drawn > fit.model.quantile(0.1, fit.mix)) & (drawn < fit.model.quantile(0.99, fit.mix))
    top = 1.3 * float(np.nanmax(np.r_[ours[bulk], theirs[bulk]], initial=0))
    colours = {FIT: BLUE, best.name: MODE_COLOURS[1]}
    plot = Plot(times.time_title(fitted), f"Repair rate (per {one(fitted.unit)})", colours, top=top, log_x=True)
    plot.line(FIT, drawn, ours, *fit.interval(lambda model: model.repair_rate(drawn, fit.mix)))
    plot.line(best.name, drawn, theirs)
    caption = "How fast the repairs that are still going get finished. The band is a 95% interval."
    return plot.chart("The repair rate, against the best classical fit", caption)
