"""Which rate method to trust with data like the user's."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import listing, percent, rounded
from relcore.rates.trial import AVERAGE, SINGLE, try_rate_methods
from relcore.records.fleet import Fleet, arrays_of, grouping_column
from relcore.sections.charts.base import level_colours
from relcore.sections.charts.rows import forest
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study

QUESTION = "Which method should I trust with data like mine?"
DATA_SETS = (50, 300)
WORK = 20_000  # sources times data sets
CLOSE = 1.1
COLUMNS = {"bias": "Bias (%)", "error": "Error (%)", "coverage": "95% intervals that hold the truth (%)"}


@analysis
def rate_trial(study: Study) -> Section:
    fitted = RateFit(study)
    if not fitted.settings.trial:
        raise RelcoreError("The trial has not been run. Start it on the page of rates.")
    hbm = fitted.hbm
    exposure, rate = hbm.sources["exposure"].tolist(), rounded(hbm.rate, 3)
    spread = max(rounded(hbm.population.loc["variation", "median"], 2), 0.5)
    data_sets = int(np.clip(WORK // len(exposure), *DATA_SETS))
    options: dict[str, Any] = {"renewals": _renewals(fitted), "data_sets": data_sets, "rng": SEED}
    cases = {"Sources alike": 0.0, f"Sources differ by {percent(spread)}": spread}
    results = study.remember(
        ("trial", *fitted.key),
        lambda: {
            name: try_rate_methods(exposure, rate, cv, prior=fitted.prior, **options) for name, cv in cases.items()
        },
    )
    if not isinstance(fitted.data, Fleet):  # LSE needs times, which these data do not have.
        results = {name: result.drop("LSE", level="method", errors="ignore") for name, result in results.items()}
    alike, differing = results.values()
    table = pd.concat(results, names=["Case"]).reset_index()
    rows = table.assign(label=table["Case"] + ": " + table["target"], series=table["method"], x=100 * table["error"])
    rows = rows.assign(lower=rows["x"], upper=rows["x"])
    shown = table.assign(**{name: 100 * table[name] for name in COLUMNS})
    held = differing.loc[SINGLE, "coverage"]
    figures = [
        Figure(
            f"Error of {method} for a single source",
            percent(value),
            "of the mean rate, where sources differ",
            value,
            f"trial.loc[({SINGLE!r}, {method!r}), 'error']",
        )
        for method, value in differing.loc[SINGLE, "error"].items()
    ]
    return Section(
        QUESTION,
        f"If sources differ, trust {_winners(differing, SINGLE)} for a single source, and "
        f"{_winners(differing, AVERAGE)} for the fleet's average.",
        [
            f"If they are alike, the least error comes from {_winners(alike, SINGLE)} for a single source, and from "
            f"{_winners(alike, AVERAGE)} for the average.",
            "Where they differ, the intervals of the pooled MLE hold a single source's rate "
            f"{percent(held['MLE'])} of the time, and those of HBM "
            f"{percent(held['HBM'])}.",
            f"For the average, the intervals of MLE hold {percent(differing.loc[(AVERAGE, 'MLE'), 'coverage'])} of the "
            f"time, and those of HBM {percent(differing.loc[(AVERAGE, 'HBM'), 'coverage'])}.",
            "The paper ranks HBM first for the average, from one simulated data set. This is what many of them show.",
        ],
        figures,
        [
            forest(
                "The error of each method",
                rows,
                "Root mean square error (% of the mean rate)",
                level_colours(rows["series"].unique()),
                line=None,
                caption="Further left is better.",
            )
        ],
        [],
        [
            Table(
                "The trial",
                shown.rename(columns=COLUMNS | {"target": "For the", "method": "Method"}),
                digits=2,
                folded=True,
            )
        ],
        [
            f"{data_sets} data sets were simulated for each case, with your exposures and preventive renewals, and "
            "with the HBM rate as the true mean. Methods within 10% of the least error count as equal. For a single "
            "source, MLE and LSE stand for the pooled rate."
        ],
        code=f"{fitted.python}\nexposure = hbm.sources['exposure']\n"
        f"trial = rc.try_rate_methods(exposure, {rate!r}, {spread!r}, prior=prior, **{options})",
    )


def _winners(result: pd.DataFrame, target: str) -> str:
    errors = result.loc[target, "error"].sort_values()
    return listing(errors.index[errors <= CLOSE * errors.iloc[0]], last="or")


def _renewals(fitted: RateFit) -> list[int]:
    """From a column of the counts, or else as the units of each source that did not end in a failure, less one."""
    table, (data, _) = fitted.hbm._counts.table, fitted.part
    if isinstance(data, Fleet):
        arrays, source = arrays_of(data), data.windows[grouping_column(data, fitted.source)]
        sound = ~np.isin(arrays.unit, arrays.unit[arrays.window[arrays.replaces]])
        units = pd.Series(arrays.unit[sound]).groupby(source[sound].to_numpy()).nunique()
        return (table["source"].map(units).fillna(0) - 1).clip(0).astype(int).tolist()
    named = [
        name
        for name in table
        if name.lower().startswith(("prevent", "renewal", "pm")) and table[name].dtype.kind in "iuf"
    ]
    return table[named[0]].fillna(0).clip(0, 1000).astype(int).tolist() if named else [0] * len(table)
