"""Which rate method to trust with data like the user's."""

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import listing, percent
from relcore.rates.matched_trial import AS_GOOD, RateTrial
from relcore.rates.trial import AVERAGE, SINGLE
from relcore.sections.charts.base import level_colours
from relcore.sections.charts.rows import forest
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study

QUESTION = "Which method should I trust with data like mine?"
SHARES = {"bias": "Bias (%)", "error": "Error (%)", "coverage": "95% intervals that hold the truth (%)"}


@analysis
def rate_trial(study: Study) -> Section:
    fitted = RateFit(study)
    if not fitted.settings.trial:
        raise RelcoreError("The trial has not been run. Start it on the page of rates.")
    trial = fitted.trial
    results = _in_per_cent(trial)
    return Section(
        question=QUESTION,
        verdict=_verdict(trial),
        details=_details(trial),
        figures=_figures(trial),
        charts=[_chart(results)],
        tables=[
            Table(
                title="The trial",
                frame=results.rename(columns=SHARES | {"target": "For the", "method": "Method"}),
                digits=2,
                folded=True,
            )
        ],
        method=[
            f"{trial.data_sets} data sets were simulated for each case, with your exposures and preventive renewals, "
            f"and with the HBM rate as the true mean. Methods within {AS_GOOD - 1:.0%} of the least error count as "
            "equal. For a single source, MLE and LSE stand for the pooled rate.",
            "The paper ranks HBM first for the average, from one simulated data set. This is what many of them show.",
        ],
        code=fitted.python_calling("trial", "rate_trial", f"rng={SEED}"),
    )


def _verdict(trial: RateTrial) -> str:
    for_single = listing(trial.best(SINGLE), last="or")
    for_average = listing(trial.best(AVERAGE), last="or")
    return f"If sources differ, trust {for_single} for a single source, and {for_average} for the fleet's average."


def _details(trial: RateTrial) -> list[str]:
    for_single = listing(trial.best(SINGLE, sources_differ=False), last="or")
    for_average = listing(trial.best(AVERAGE, sources_differ=False), last="or")
    single_held = trial.differing.loc[SINGLE, "coverage"]
    average_held = trial.differing.loc[AVERAGE, "coverage"]
    return [
        f"If they are alike, the least error comes from {for_single} for a single source, and from {for_average} for "
        "the average.",
        f"Where they differ, the 95% intervals of HBM hold a single source's true rate {percent(single_held['HBM'])} "
        f"of the time and the average {percent(average_held['HBM'])}. Those of MLE manage "
        f"{percent(single_held['MLE'])} and {percent(average_held['MLE'])}.",
    ]


def _figures(trial: RateTrial) -> list[Figure]:
    return [
        Figure(
            label=f"Error of {method} for a single source",
            text=percent(error),
            note="of the mean rate, where sources differ",
            value=error,
            expression=f"trial.differing.loc[({SINGLE!r}, {method!r}), 'error']",
        )
        for method, error in trial.differing.loc[SINGLE, "error"].items()
    ]


def _in_per_cent(trial: RateTrial) -> pd.DataFrame:
    """Both cases in one flat table."""
    cases = {"Sources alike": trial.alike, f"Sources differ by {percent(trial.variation)}": trial.differing}
    return (100 * pd.concat(cases, names=["Case"])).reset_index()


def _chart(results: pd.DataFrame) -> Chart:
    errors = results["error"]
    rows = results.assign(
        label=results["Case"] + ": " + results["target"], series=results["method"], x=errors, lower=errors, upper=errors
    )
    return forest(
        title="The error of each method",
        rows=rows,
        x_title="Typical error (% of the mean rate)",
        colours=level_colours(rows["series"].unique()),
        line=None,
        caption="Further left is better.",
    )
