"""The three rates of many components, and how near they come where the truth is known."""

from typing import Any

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import count, listing, number
from relcore.rates.compare import compare_rates, mttf_rmse
from relcore.records.units import one
from relcore.sections.charts.rows import forest
from relcore.sections.rate_comparison.rates import COLOURS
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study

QUESTION = "How do the components compare?"
MOST_DRAWN = 30


@analysis
def rate_components(study: Study) -> Section:
    fitted = RateFit(study)
    if len(fitted.parts) < 2:
        raise RelcoreError("There is one component only. Choose the column that names them.")
    options: dict[str, Any] = {"by": fitted.source, "components": fitted.components, "true_rates": fitted.true_rates}
    prior = None if fitted.settings.prior == "handbook" else fitted.prior  # A handbook's figure is for one component.
    table = study.remember(repr((prior, options)), lambda: compare_rates(fitted.data, prior, **options))
    unit, rates = fitted.unit, _wide(table, "rate")
    worst, sound = rates["HBM"].nlargest(MOST_DRAWN), rates.index[rates["MLE"] == 0]
    failing = rates["HBM"].drop(sound)
    verdict = f"None of {count(len(rates), 'component')} failed."
    if len(failing):
        once = f"once in {number(1 / failing.max(), 2)} {unit}"
        verdict = f"Of {count(len(rates), 'component')}, {failing.idxmax()} fails most often: {once}."
    cautions = ["A handbook's figure is for one component, so this table uses the default prior."] * (
        prior != fitted.prior
    )
    cautions += [
        f"There was no failure of {listing(sound)}. Rely on the upper limit there: the HBM rate comes from the prior, "
        "and no ranking here counts it."
    ] * bool(len(sound))
    rows = table.loc[worst.index].rename_axis(["label", "series"]).reset_index()
    colours = {method: COLOURS[method] for method in rates}
    charts = [
        forest(
            "Each component's rate",
            rows.assign(x=rows["rate"]),
            f"Failures per {one(unit)}",
            colours,
            line=None,
            caption="Bars are 95% intervals.",
        )
    ]
    tables = {f"Failure rates (per {one(unit)})": rates, f"MTTF ({unit})": _wide(table, "mttf")}
    details, figures = [], []
    if truth := fitted.true_rates:
        for shown, true in zip(tables.values(), (pd.Series(truth), 1 / pd.Series(truth)), strict=True):
            shown.insert(0, "True", true)
        tables["Estimated over true MTTF"] = _wide(table, "ratio").dropna(how="all")
        known = rows[rows["ratio"] < float("inf")]
        dots = known.assign(x=known["ratio"], lower=known["ratio"], upper=known["ratio"])
        if len(dots):
            charts.append(
                forest("Estimated over true MTTF", dots, "Ratio", colours, caption="The dashed line is the truth.")
            )
        errors = mttf_rmse(table).dropna()
        code = "((table['mttf'] - table['true_mttf']).unstack().drop(sound)[{!r}] ** 2).mean() ** 0.5"
        figures = [
            Figure(
                f"Error in MTTF: {method}", f"{number(error)} {unit}", "root mean square", error, code.format(method)
            )
            for method, error in errors.items()
        ]
        details = [
            f"Against the true rates, {best} comes closest here. One data set cannot rank the methods: "
            "the trial below repeats the comparison."
            for best in errors.nsmallest(1).index
        ]
    return Section(
        QUESTION,
        verdict,
        details,
        figures,
        charts,
        cautions,
        [Table(title, shown.rename_axis("Component").reset_index()) for title, shown in tables.items()],
        ["Each component is estimated on its own, as in tables 4 to 6 of Leoni and others (2021)."],
        code=f"{fitted.python}\ntable = rc.compare_rates(data, {'prior' if prior else None}, **{options})"
        f"\nsound = {sound.tolist()}",
    )


def _wide(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return table[column].unstack(sort=False).rename_axis(columns=None)
