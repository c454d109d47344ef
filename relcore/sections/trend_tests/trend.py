"""Whether failures are speeding up, and whether a power law fits."""

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import count, listing, number, p_value
from relcore.nhpp.fit import require_failures
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet, arrays_of, grouping_column
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common.fleet_views import age_title, draw_mean_cumulative, drawn_modes, mode_colours, mode_name
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import few_failures
from relcore.study.study import Study
from relcore.trend.common_shape import common_shape_test
from relcore.trend.curves import thinned, total_time_on_test
from relcore.trend.table import trend_table

QUESTION = "Are failures speeding up or slowing down?"
MOST_PARTS = 30
MOST_DRAWN = 7
SIDES = {
    "two-sided": "two-sided",
    "increasing": "one-sided, for speeding up",
    "decreasing": "one-sided, for slowing down",
}


def partitions(fleet: Fleet) -> list[str]:
    """The ways in which this fleet can be split."""
    return ["mode", *(["asset"] if arrays_of(fleet).asset.max() + 1 < fleet.units else []), "unit", *fleet.covariates]


def tested(study: Study, by: str = "mode", alternative: str = "two-sided") -> pd.DataFrame:
    return study.remember(
        ("trend", by, alternative),
        lambda: trend_table(study.fleet, by, alternative=alternative, most_parts=MOST_PARTS, rng=SEED),
    )


@analysis
def trend(study: Study) -> Section:
    fleet, alternative = study.fleet, study.settings.alternative
    require_failures(fleet)
    by = study.settings.trend_by if study.settings.trend_by in partitions(fleet) else "mode"
    table = tested(study, by, alternative)
    whole, parts = table.iloc[0], table.iloc[1:]
    if by not in ("mode", "unit", "asset"):
        parts = parts.rename(index=lambda level: f"{by} {level}")
    call = f"rc.trend_table(fleet, {by!r}, alternative={alternative!r}, most_parts={MOST_PARTS}, rng={SEED})"
    return Section(
        QUESTION,
        _verdict(whole, fleet),
        [*_about_parts(parts), _about_fit(whole, parts), *_about_shapes(fleet, by)],
        _figures(whole, alternative),
        [_mean_cumulative(fleet, by), _time_on_test(fleet)],
        [*fleet.cautions, *_disagreements(whole), *few_failures(fleet)],
        [_table(pd.concat([table.iloc[:1], parts]), alternative)],
        [
            "Laplace's U compares the ages of each unit's failures with the middle of its own watch. Failures that "
            "replace the unit are compared with the fleet's total time on test. A failure that ends its own watch "
            "is left out. MIL-HDBK-189 does the same on a log scale, and is the best test against a power law.",
            "Both assume that failures come independently. The robust test takes its spread from the data (between "
            "units from ten failing units up, else from the gaps, after Lewis and Robinson), "
            "so it decides the verdict.",
            "Cramér-von Mises measures how far the failures lie from the best power law. Its p-value is simulated.",
        ],
        [
            r"U = \frac{\sum (t_i - \mu)}{\sqrt{\sum n\,\sigma^2}}",
            r"C = \frac{1}{12M} + \sum_{i=1}^{M} \left(z_i^{\,b} - \frac{2i-1}{2M}\right)^2",
        ],
        f"{study.python('fleet')}\ntable = {call}",
    )


def _verdict(whole: pd.Series, fleet: Fleet) -> str:
    if whole["trend"] == "too few failures":
        return "There are too few failures to tell."
    p = p_value(whole["adjusted_p"])
    if whole["trend"] != "no clear trend":
        return f"Failures are {whole['trend']} {'with age' if fleet.origin_known else 'over time'} ({p})."
    few = f" With {count(whole['failures'], 'failure')} only a strong one would show."
    return f"No clear trend ({p})." + (few if whole["failures"] < 50 else " That does not prove the rate constant.")


def _about_parts(parts: pd.DataFrame) -> list[str]:
    found = [
        f"{word.capitalize()}: {listing(parts.index[parts['trend'] == word])}."
        for word in ("speeding up", "slowing down")
        if (parts["trend"] == word).any()
    ]
    return [
        " ".join(found) or "No part shows a clear trend on its own, once the number of tests is allowed for."
    ] * bool(len(parts))


def _about_fit(whole: pd.Series, parts: pd.DataFrame) -> str:
    misfits = parts.index[parts["cvm_adjusted_p"] < SIGNIFICANCE]
    others = f" It is rejected for {listing(misfits)}." * bool(len(misfits))
    if np.isnan(whole["cvm_p"]):
        return "There are too few failures to test whether a power law fits."
    if whole["cvm_p"] < SIGNIFICANCE:
        return f"One power law does not fit the whole fleet ({p_value(whole['cvm_p'])}): compare other forms.{others}"
    return f"Nothing speaks against a power law for the whole fleet ({p_value(whole['cvm_p'])}).{others}"


def _about_shapes(fleet: Fleet, by: str) -> list[str]:
    by = "unit" if by == "mode" or fleet.windows[grouping_column(fleet, by)].nunique() > 200 else by
    try:
        test = common_shape_test(fleet, by)
    except RelcoreError:
        return []
    compared = f"The {(test.degrees_of_freedom or 0) + 1:,} {by + 's' if by in ('unit', 'asset') else 'groups'}"
    finding = "do not share one shape" if test.pvalue < SIGNIFICANCE else "may well share one shape"
    return [f"{compared} with enough failures to compare {finding} ({p_value(test.pvalue)})."]


def _disagreements(whole: pd.Series) -> list[str]:
    laplace, robust, handbook = (whole[f"{name}_p"] < SIGNIFICANCE for name in ("laplace", "robust", "mil_hdbk"))
    notes = []
    if laplace != robust and not np.isnan(whole["robust_p"]):
        notes.append(
            "Laplace's test sees a trend and the robust test does not. Failures come in clusters, or units follow "
            "different patterns, and Laplace mistakes that for evidence. Trust the robust test."
            if laplace
            else "The robust test sees a trend and Laplace's does not. The failures scatter less than Laplace's "
            "test assumes, which makes it too cautious here."
        )
    if handbook != laplace:
        notes.append(
            "Laplace's test and MIL-HDBK-189 disagree. MIL-HDBK-189 weighs the youngest ages most, and Laplace all "
            "ages alike, so any trend is weak or lies in one part of life. See where the curve bends."
        )
    return notes


def _figures(whole: pd.Series, alternative: str) -> list[Figure]:
    def figure(label: str, column: str, meaning: str) -> Figure:
        note = f"{p_value(whole[f'{column}_p'])}, {meaning}"
        return Figure(label, number(whole[column]), note, whole[column], f"table[{column!r}].iloc[0]")

    tests = [
        ("Laplace U", "laplace", f"{SIDES[alternative]}. Above 0 is speeding up."),
        ("Robust U", "robust", "allowing for clusters."),
        ("Cramér-von Mises C", "cvm", "where a small p rejects the power law."),
    ]
    failures = Figure("Failures", f"{whole['failures']:,}", "", whole["failures"], "table['failures'].iloc[0]")
    return [failures, *(figure(*test) for test in tests if not np.isnan(whole[test[1]]))]


def _table(table: pd.DataFrame, alternative: str) -> Table:
    fit = np.select(
        [table["cvm_adjusted_p"].isna(), table["cvm_adjusted_p"] < SIGNIFICANCE], ["", "rejected"], "may fit"
    )
    names = {
        "part": "Part",
        "failures": "Failures",
        "trend": "Trend",
        "fit": "Power law",
        "laplace": "Laplace U",
        "laplace_p": "Laplace p",
        "cvm": "CvM C",
        "cvm_p": "CvM p",
        "shape": "Shape",
        "mil_hdbk_p": "MIL-HDBK p",
        "robust_p": "Robust p",
        "adjusted_p": "Adjusted p",
    }
    caption = (
        f"Trend p-values are {SIDES[alternative]}. A blank had too few failures. The shape here takes each unit's "
        "number of failures as given, so it can differ from that of the fitted model."
        + f" Each verdict allows for testing {len(table) - 1} parts at once (Holm), as does Adjusted p."
        * (len(table) > 2)
        + f" These are the {MOST_PARTS} parts with the most failures." * (len(table) > MOST_PARTS)
    )
    frame = table.assign(fit=fit).rename_axis("part").reset_index()
    return Table("The tests, part by part", frame[list(names)].rename(columns=names), caption)


def _mean_cumulative(fleet: Fleet, by: str) -> Chart:
    parts: dict[str, tuple[Fleet, str | None]]
    if by == "mode":
        parts, colours = {mode_name(mode): (fleet, mode) for mode in drawn_modes(fleet)}, mode_colours(fleet)
    else:
        groups = fleet.groups(by, most=MOST_DRAWN).items()
        parts = {f"{by} {level_name(label)}": (group, None) for label, group in groups}
        colours = level_colours(parts)
    plot = Plot(age_title(fleet), "Mean failures of one item", colours)
    for series, (part, mode) in parts.items():
        draw_mean_cumulative(plot, series, part, mode)
    caption = (
        "A curve that bends upward is speeding up, and a straight one is steady. Bands are 95% intervals: robust "
        f"ones from five units up, else Poisson's. At most {MOST_DRAWN} parts are drawn."
    )
    return plot.chart("Mean cumulative failures", caption)


def _time_on_test(fleet: Fleet) -> Chart:
    colours = mode_colours(fleet) if len(fleet.modes) > 1 else {mode_name(fleet.modes[0]): BLUE}
    plot = Plot(
        "Share of the failures, youngest first (%)",
        "Share of the time under watch",
        colours | {"Constant rate": GREY},
        share=True,
    )
    plot.line("Constant rate", [0, 100], [0, 1])
    for mode in drawn_modes(fleet):
        table = total_time_on_test(fleet, mode=mode)
        table = table.iloc[thinned(np.arange(len(table)), 150)]
        plot.dots(mode_name(mode), 100 * table["failures"], table["exposure"])
    return plot.chart("Total time on test", "Dots above the diagonal mean speeding up, and dots below it slowing down.")
