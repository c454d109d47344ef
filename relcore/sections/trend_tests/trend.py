"""Whether failures are speeding up, and whether a power law fits."""

import numpy as np
import pandas as pd

from relcore.core.words import count, listing, number, p_value
from relcore.nhpp.fit import require_failures
from relcore.nhpp.goodness import FEWEST_SIMULATIONS
from relcore.rates.estimate import mle_rate
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet, arrays_of
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common.advice_views import what_advice_found
from relcore.sections.common.estimates import mtbf_figure
from relcore.sections.common.fleet_views import (
    MOST_BANDS,
    MOST_NAMED,
    age_plot,
    draw_mean_cumulative,
    drawn_modes,
    mode_colours,
    mode_name,
    with_age,
)
from relcore.sections.common.focus_views import only_lives_count
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import few_failures
from relcore.study.request import Request
from relcore.study.study import Study
from relcore.trend.common_shape import ShapeComparison, compare_shapes
from relcore.trend.curves import thinned, total_time_on_test
from relcore.trend.table import NO_CLEAR_TREND, SPEEDING_UP, UNTESTABLE, trend_table
from relcore.trend.verdict import TrendVerdict, power_law_fits, trend_verdict

QUESTION = "Are failures speeding up or slowing down?"
MOST_PARTS = 30  # Each part takes a simulation, and makes the allowance for many tests stricter.
MOST_DRAWN = 7  # More curves cannot be told apart by colour.
MOST_DOTS = 150  # More would merge into a line.
SIDES = {
    "two-sided": "two-sided",
    "increasing": "one-sided, for speeding up",
    "decreasing": "one-sided, for slowing down",
}
FIT_WORDS = {True: "may fit", False: "rejected", None: ""}
GROUP_WORDS = {"unit": "units", "asset": "assets"}
TEST_STATISTICS = ("Laplace U", "Robust U", "Cramér-von Mises C")
HEADINGS = {"Part": "Failures of", "CvM C": "Cramér-von Mises C", "CvM p": "Cramér-von Mises p"}
COLUMNS = {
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
METHOD = (
    "Laplace's U compares the ages of each unit's failures with the middle of its own observation period. "
    "Failures that replace the unit are compared with the fleet's total time on test. "
    "A failure that ends its own period is left out. "
    "MIL-HDBK-189 does the same on a log scale, and is the best test against a power law.",
    "Both assume that failures come independently. The robust test takes its spread from the data (between "
    "units from ten failing units up, else from the gaps, after Lewis and Robinson), so it decides the verdict. "
    "Where every failure ends a life, no unit can fail in bursts, and Laplace's test decides.",
    "Cramér-von Mises measures how far the failures lie from the best power law. Its p-value is simulated.",
    "The bands of the mean cumulative failures are robust ones from five units up, and else Poisson's. At most "
    f"{MOST_DRAWN} "
    "curves are drawn.",
)
FORMULAS = (
    r"U = \frac{\sum (t_i - \mu)}{\sqrt{\sum n\,\sigma^2}}",
    r"C = \frac{1}{12M} + \sum_{i=1}^{M} \left(z_i^{\,b} - \frac{2i-1}{2M}\right)^2",
)


def partitions(fleet: Fleet) -> list[str]:
    """The ways in which this fleet can be split. Assets are one only where some asset has had several units."""
    assets = arrays_of(fleet).asset.max() + 1
    if assets < fleet.units:
        return ["mode", "asset", "unit", *fleet.covariates]
    return ["mode", "unit", *fleet.covariates]


def tested(study: Study, by: str = "mode", alternative: str = "two-sided") -> pd.DataFrame:
    """The study's `trend_table`."""
    return study.result(Request(_trend_table, by, alternative))


def trends_by_mode(study: Study) -> pd.DataFrame:
    """Only the column "trend" of that table, which needs none of the simulations that take most of its time."""
    return study.result(Request(_trends_by_mode))


def _trends_by_mode(study: Study) -> pd.DataFrame:
    return trend_table(study.fleet, simulations=FEWEST_SIMULATIONS, most_parts=MOST_PARTS, rng=SEED)[["trend"]]


def _trend_table(study: Study, by: str, alternative: str) -> pd.DataFrame:
    return trend_table(study.fleet, by, alternative=alternative, most_parts=MOST_PARTS, rng=SEED)


@analysis
def trend(study: Study) -> Section:
    fleet = study.fleet
    require_failures(fleet)
    alternative = study.settings.alternative
    by = study.settings.trend_by if study.settings.trend_by in partitions(fleet) else "mode"
    table = _with_named_parts(tested(study, by, alternative), by)
    whole = table.iloc[0]
    verdict = trend_verdict(table)
    shapes = compare_shapes(fleet, by)

    details = [only_lives_count(study)]
    if len(table) > 1:
        details.append(_about_parts(verdict, by))
    details.append(_about_fit(verdict))
    if shapes and shapes.shapes_differ:
        details.append(f"The {GROUP_WORDS.get(shapes.by, 'groups')} do not all follow the same trend.")
    figures = [*_figures(whole, alternative), _mtbf(fleet)]
    return Section(
        question=QUESTION,
        verdict=_headline(verdict, fleet),
        details=[detail for detail in details if detail],
        figures=figures,
        headline=["MTBF", *TEST_STATISTICS],
        charts=[_mean_cumulative(fleet, by), _time_on_test(fleet)],
        cautions=[*what_advice_found(study), *fleet.cautions, *verdict.cautions, *few_failures(fleet)],
        tables=[_table(table, alternative, shapes)],
        method=METHOD,
        formulas=FORMULAS,
        code=_code(study, by, shapes),
    )


def _with_named_parts(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """A covariate's value says little alone, so it gets the covariate's name: "diameter 4"."""
    if by in ("mode", "unit", "asset"):
        return table
    whole_fleet, *values = table.index
    return table.set_axis([whole_fleet, *(f"{by} {value}" for value in values)])


def _headline(verdict: TrendVerdict, fleet: Fleet) -> str:
    if verdict.trend == UNTESTABLE:
        return "There are too few failures to tell."
    if verdict.trend != NO_CLEAR_TREND:
        course = "worse" if verdict.trend == SPEEDING_UP else "better"
        return f"Failures are {verdict.trend} {with_age(fleet)}: it is getting {course}."
    if verdict.speeding_up:
        return f"No clear trend overall, but failures are speeding up for {listing(verdict.speeding_up, MOST_NAMED)}."
    if verdict.low_power:
        return f"No clear trend. With {count(len(fleet.events), 'failure')} only a strong one would show."
    if verdict.power_law_fits is False:  # A steady rate is a power law.
        return "No clear trend up or down, but the rate is not steady either. Look for a step or for bursts."
    return "No clear trend: the failures fit a steady rate, though a slight change could go unseen."


def _about_parts(verdict: TrendVerdict, by: str) -> str:
    sentences = []
    if verdict.speeding_up and verdict.trend != NO_CLEAR_TREND:  # Otherwise the verdict names them.
        sentences.append(f"Speeding up: {listing(verdict.speeding_up)}.")
    if verdict.slowing_down:
        sentences.append(f"Slowing down: {listing(verdict.slowing_down)}.")
    if not verdict.speeding_up and not verdict.slowing_down:
        sentences.append(f"No single {by} shows a clear trend of its own.")
    return " ".join(sentences)


def _about_fit(verdict: TrendVerdict) -> str:
    if verdict.power_law_fits is None:
        return ""
    if verdict.power_law_fits:
        text = "One smooth curve, the power law (Crow-AMSAA), can describe these failures."
    else:
        text = "The usual curve, the power law (Crow-AMSAA), does not follow these failures: compare other forms."
    if verdict.power_law_rejected_for:
        text += f" It does not fit {listing(verdict.power_law_rejected_for)}."
    return text


def _mtbf(fleet: Fleet) -> Figure:
    caption = "Average MTBF of one item"
    return mtbf_figure(mle_rate(fleet), fleet.time_unit, variable="rc.mle_rate(fleet)", caption=caption)


def _figures(whole: pd.Series, alternative: str) -> list[Figure]:
    def figure(column: str, label: str, **words: str) -> Figure:
        return Figure(label=label, value=whole[column], expression=f"table[{column!r}].iloc[0]", **words)

    tests = {
        "laplace": ("Laplace U", "Laplace test (U)", "Above 0 is speeding up"),
        "robust": ("Robust U", "Robust trend test (U)", "Allows for bursts of failures"),
        "cvm": ("Cramér-von Mises C", "Cramér-von Mises test (C)", "A small p rejects the power law"),
    }
    figures = [figure("failures", "Failures", text=f"{whole['failures']:,}", note="")]
    for column, (label, caption, meaning) in tests.items():
        if np.isnan(whole[column]):
            continue
        sides = "" if column == "cvm" or alternative == "two-sided" else ", one-sided"
        note = f"{meaning} ({p_value(whole[f'{column}_p'])}{sides})"
        figures.append(figure(column, label, caption=caption, text=number(whole[column]), note=note))
    return figures


def _table(table: pd.DataFrame, alternative: str, shapes: ShapeComparison | None) -> Table:
    parts = len(table) - 1
    caption = (
        f"Trend p-values are {SIDES[alternative]}. A blank had too few failures. The shape here takes each unit's "
        "number of failures as given, so it can differ from that of the fitted model."
    )
    if parts > 1:
        caption += f" Each verdict allows for testing {parts} parts at once (Holm), as does Adjusted p."
    if parts >= MOST_PARTS:
        caption += f" These are the {MOST_PARTS} parts with the most failures."
    if shapes:
        caption += (
            f" The test of one shape for all {shapes.groups:,} with enough failures gives {p_value(shapes.pvalue)}."
        )
    fit = [FIT_WORDS[power_law_fits(pvalue)] for pvalue in table["cvm_adjusted_p"]]
    frame = table.assign(fit=fit).rename_axis("part").reset_index()
    return Table(
        title="The tests, part by part",
        frame=frame[list(COLUMNS)].rename(columns=COLUMNS),
        caption=caption,
        headings=HEADINGS,
    )


def _mean_cumulative(fleet: Fleet, by: str) -> Chart:
    y_title = "Failures so far, for one item"
    if by == "mode":
        with_bands = len(fleet.modes) <= MOST_BANDS
        plot = age_plot(fleet, y_title, mode_colours(fleet))
        for mode in drawn_modes(fleet):
            draw_mean_cumulative(plot, mode_name(mode), fleet, mode=mode, band=with_bands)
    else:
        groups = {f"{by} {level_name(label)}": group for label, group in fleet.groups(by, most=MOST_DRAWN).items()}
        with_bands = len(groups) <= MOST_BANDS
        plot = age_plot(fleet, y_title, level_colours(groups))
        for name, group in groups.items():
            draw_mean_cumulative(plot, name, group, mode=None, band=with_bands)
    caption = "A curve that bends upward is speeding up, and a straight one is steady."
    if with_bands:
        caption += " Bands are 95% intervals."
    return plot.chart("Mean cumulative failures", caption)


def _time_on_test(fleet: Fleet) -> Chart:
    colours = mode_colours(fleet) if len(fleet.modes) > 1 else {mode_name(fleet.modes[0]): BLUE}
    plot = Plot(
        "Share of the failures, youngest first (%)",
        "Share of the observed time",
        colours | {"Constant rate": GREY},
        share=True,
    )
    plot.line("Constant rate", [0, 100], [0, 1])
    for mode in drawn_modes(fleet):
        points = total_time_on_test(fleet, mode=mode)
        drawn = points.iloc[thinned(np.arange(len(points)), MOST_DOTS)]
        plot.dots(mode_name(mode), 100 * drawn["failures"], drawn["exposure"])
    return plot.chart("Total time on test", "Dots above the diagonal mean speeding up, and dots below it slowing down.")


def _code(study: Study, by: str, shapes: ShapeComparison | None) -> str:
    options = f"alternative={study.settings.alternative!r}, most_parts={MOST_PARTS}, rng={SEED}"
    lines = [
        study.python("fleet"),
        f"table = rc.trend_table(fleet, {by!r}, {options})",
        "verdict = rc.trend_verdict(table)",
    ]
    if shapes:
        lines.append(f"shapes = rc.common_shape_test(fleet, {shapes.by!r})")
    return "\n".join(lines)
