"""Whether failures are speeding up, and whether a power law fits."""

import numpy as np
import pandas as pd

from relcore.core.words import count, listing, number, p_value
from relcore.nhpp.fit import require_failures
from relcore.records.covariates import level_name
from relcore.records.fleet import Fleet, arrays_of
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common.fleet_views import age_title, draw_mean_cumulative, drawn_modes, mode_colours, mode_name
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import few_failures
from relcore.study.request import Request
from relcore.study.study import Study
from relcore.trend.common_shape import ShapeComparison, compare_shapes
from relcore.trend.curves import thinned, total_time_on_test
from relcore.trend.table import NO_CLEAR_TREND, UNTESTABLE, trend_table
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
    "Laplace's U compares the ages of each unit's failures with the middle of its own watch. Failures that "
    "replace the unit are compared with the fleet's total time on test. A failure that ends its own watch "
    "is left out. MIL-HDBK-189 does the same on a log scale, and is the best test against a power law.",
    "Both assume that failures come independently. The robust test takes its spread from the data (between "
    "units from ten failing units up, else from the gaps, after Lewis and Robinson), so it decides the verdict.",
    "Cramér-von Mises measures how far the failures lie from the best power law. Its p-value is simulated.",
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

    details = []
    if len(table) > 1:
        details.append(_about_parts(verdict))
    details.append(_about_fit(verdict, whole))
    if shapes:
        details.append(_about_shapes(shapes))
    return Section(
        question=QUESTION,
        verdict=_headline(verdict, fleet),
        details=details,
        figures=_figures(whole, alternative),
        charts=[_mean_cumulative(fleet, by), _time_on_test(fleet)],
        cautions=[*fleet.cautions, *verdict.cautions, *few_failures(fleet)],
        tables=[_table(table, alternative)],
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
    p = p_value(verdict.pvalue)
    if verdict.trend != NO_CLEAR_TREND:
        return f"Failures are {verdict.trend} {'with age' if fleet.origin_known else 'over time'} ({p})."
    if verdict.low_power:
        return f"No clear trend ({p}). With {count(len(fleet.events), 'failure')} only a strong one would show."
    return f"No clear trend ({p}). That does not prove the rate constant."


def _about_parts(verdict: TrendVerdict) -> str:
    sentences = []
    if verdict.speeding_up:
        sentences.append(f"Speeding up: {listing(verdict.speeding_up)}.")
    if verdict.slowing_down:
        sentences.append(f"Slowing down: {listing(verdict.slowing_down)}.")
    return " ".join(sentences) or "No part shows a clear trend on its own, once the number of tests is allowed for."


def _about_fit(verdict: TrendVerdict, whole: pd.Series) -> str:
    if verdict.power_law_fits is None:
        return "There are too few failures to test whether a power law fits."
    p = p_value(whole["cvm_p"])
    if verdict.power_law_fits:
        text = f"Nothing speaks against a power law for the whole fleet ({p})."
    else:
        text = f"One power law does not fit the whole fleet ({p}): compare other forms."
    if verdict.power_law_rejected_for:
        text += f" It is rejected for {listing(verdict.power_law_rejected_for)}."
    return text


def _about_shapes(shapes: ShapeComparison) -> str:
    groups = f"{shapes.groups:,} {GROUP_WORDS.get(shapes.by, 'groups')}"
    finding = "do not share one shape" if shapes.shapes_differ else "may well share one shape"
    return f"The {groups} with enough failures to compare {finding} ({p_value(shapes.pvalue)})."


def _figures(whole: pd.Series, alternative: str) -> list[Figure]:
    def figure(column: str, label: str, text: str, note: str) -> Figure:
        return Figure(label=label, text=text, note=note, value=whole[column], expression=f"table[{column!r}].iloc[0]")

    tests = {
        "laplace": ("Laplace U", f"{SIDES[alternative]}. Above 0 is speeding up."),
        "robust": ("Robust U", "allowing for clusters."),
        "cvm": ("Cramér-von Mises C", "where a small p rejects the power law."),
    }
    figures = [figure("failures", label="Failures", text=f"{whole['failures']:,}", note="")]
    for column, (label, meaning) in tests.items():
        if not np.isnan(whole[column]):
            note = f"{p_value(whole[f'{column}_p'])}, {meaning}"
            figures.append(figure(column, label=label, text=number(whole[column]), note=note))
    return figures


def _table(table: pd.DataFrame, alternative: str) -> Table:
    parts = len(table) - 1
    caption = (
        f"Trend p-values are {SIDES[alternative]}. A blank had too few failures. The shape here takes each unit's "
        "number of failures as given, so it can differ from that of the fitted model."
    )
    if parts > 1:
        caption += f" Each verdict allows for testing {parts} parts at once (Holm), as does Adjusted p."
    if parts >= MOST_PARTS:
        caption += f" These are the {MOST_PARTS} parts with the most failures."
    fit = [FIT_WORDS[power_law_fits(pvalue)] for pvalue in table["cvm_adjusted_p"]]
    frame = table.assign(fit=fit).rename_axis("part").reset_index()
    return Table(title="The tests, part by part", frame=frame[list(COLUMNS)].rename(columns=COLUMNS), caption=caption)


def _mean_cumulative(fleet: Fleet, by: str) -> Chart:
    y_title = "Mean failures of one item"
    if by == "mode":
        plot = Plot(age_title(fleet), y_title, mode_colours(fleet))
        for mode in drawn_modes(fleet):
            draw_mean_cumulative(plot, mode_name(mode), fleet, mode=mode)
    else:
        groups = {f"{by} {level_name(label)}": group for label, group in fleet.groups(by, most=MOST_DRAWN).items()}
        plot = Plot(age_title(fleet), y_title, level_colours(groups))
        for name, group in groups.items():
            draw_mean_cumulative(plot, name, group, mode=None)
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
