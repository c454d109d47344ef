"""The three rates of many components, and how near they come where the truth is known."""

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.rates.compare import ComponentRanking, prior_for_all_components, rank_components
from relcore.rates.priors import Prior
from relcore.records.scales import duration, rate_scale
from relcore.records.units import one
from relcore.sections.charts.rows import forest
from relcore.sections.rate_comparison.rate_charts import COLOURS, MOST_ROWS_DRAWN, rescaled
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study

QUESTION = "How do the components compare?"
RATIO_TITLE = "Estimated over true MTTF"


@analysis
def rate_components(study: Study) -> Section:
    fitted = RateFit(study)
    if len(fitted.parts) < 2:
        raise RelcoreError("There is one component only. Choose the column that names them.")
    prior, prior_cautions = prior_for_all_components(fitted.prior)
    table = fitted.comparison(prior)
    ranking = rank_components(table)
    return Section(
        question=QUESTION,
        verdict=_verdict(ranking, fitted),
        details=_about_errors(ranking),
        figures=_figures(ranking, fitted.unit),
        charts=_charts(table, fitted.unit),
        cautions=[*prior_cautions, *ranking.cautions],
        tables=_tables(table, fitted),
        method=["Each component is estimated on its own, as in tables 4 to 6 of Leoni and others (2021)."],
        code=_code(fitted, prior),
    )


def _verdict(ranking: ComponentRanking, fitted: RateFit) -> str:
    components = count(len(fitted.parts), "component")
    if ranking.worst is None:
        return f"None of {components} failed."
    return (
        f"Of {components}, {ranking.worst} fails most often: its MTBF is about "
        f"{duration(ranking.worst_mttf, fitted.unit)}."
    )


def _about_errors(ranking: ComponentRanking) -> list[str]:
    if ranking.closest is None:
        return []
    return [
        f"Against the true rates, {ranking.closest} comes closest here. One data set cannot rank the methods: "
        "the trial on simulated data repeats the comparison."
    ]


def _figures(ranking: ComponentRanking, unit: str) -> list[Figure]:
    return [
        Figure(
            label=f"Error in MTTF: {method}",
            caption=f"Typical error of {method} in the MTBF",
            text=duration(error, unit),
            note="against the true rates (root mean square)",
            value=error,
            expression=f"ranking.errors[{method!r}]",
        )
        for method, error in ranking.errors.items()
    ]


def _charts(table: pd.DataFrame, unit: str) -> list[Chart]:
    rates = _by_method(table, "rate")
    drawn = rates["HBM"].nlargest(MOST_ROWS_DRAWN).index
    rows = table.loc[drawn].rename_axis(["label", "series"]).reset_index()
    colours = {method: COLOURS[method] for method in rates}
    scale = rate_scale(rates["HBM"].median(), unit)
    rates_chart = forest(
        title="Each component's rate",
        rows=rescaled(rows.assign(x=rows["rate"]), scale),
        x_title=f"Failures {scale.name}",
        colours=colours,
        line=None,
        caption="Bars are 95% intervals.",
    )
    if "ratio" not in rows or not np.isfinite(rows["ratio"]).any():
        return [rates_chart]

    known = rows[np.isfinite(rows["ratio"])]
    ratios_chart = forest(
        title="The estimated MTBF as a multiple of the true one",
        rows=known.assign(x=known["ratio"], lower=known["ratio"], upper=known["ratio"]),
        x_title="Ratio",
        colours=colours,
        caption="The dashed line is the truth.",
    )
    return [rates_chart, ratios_chart]


def _tables(table: pd.DataFrame, fitted: RateFit) -> list[Table]:
    rates = _by_method(table, "rate")
    mttfs = _by_method(table, "mttf")
    frames = {f"Failure rates (per {one(fitted.unit)})": rates, f"MTTF ({fitted.unit})": mttfs}
    if fitted.true_rates:
        true_rates = pd.Series(fitted.true_rates)
        rates.insert(0, "True", true_rates)
        mttfs.insert(0, "True", 1 / true_rates)
        frames[RATIO_TITLE] = _by_method(table, "ratio").dropna(how="all")
    return [Table(title=title, frame=frame.rename_axis("Component").reset_index()) for title, frame in frames.items()]


def _by_method(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each component, and a column for each method."""
    return table[column].unstack(sort=False).rename_axis(columns=None)


def _code(fitted: RateFit, prior: Prior | None) -> str:
    options = f"by={fitted.source!r}, components={fitted.components!r}, true_rates={fitted.true_rates!r}"
    return (
        f"{fitted.python}\n"
        f"table = rc.compare_rates(data, {'prior' if prior else None}, {options})\n"
        "ranking = rc.rank_components(table)"
    )
